package scoring

import (
	"bytes"
	"encoding/binary"
	"slices"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/groupby"
	"phrasepipe/common/sys/vocab"
)

// tally is the second pass. Each distinct rule becomes a record of
//
//	source, count, target, pairing, links, other links, target's totals, orientations
//
// with the source as its key. The other links are for lex(f|e), if they differ.
func (j *job) tally(byTarget, bySource *groupby.Store) error {
	var talliers []*tallier
	err := byTarget.Drain(func() func(*groupby.Piece) error {
		t := &tallier{job: j, out: bySource.NewWriter(), weigher: weigher{lexicon: j.Lexicon}}
		talliers = append(talliers, t)
		return t.tallyPiece
	})
	for _, t := range talliers {
		j.census.merge(&t.census)
	}
	return err
}

type tallier struct {
	job    *job
	out    *groupby.Writer
	census census
	pieceTables

	weigher     weigher
	scratch     []byte
	left, right []uint16
}

// pieceTables hold the distinct things of one piece, numbered by their keys.
type pieceTables struct {
	ruleKeys, targetKeys, variantKeys vocab.Vocab

	rules        []talliedRule
	orientations []orientationCounts // for each rule, if needed
	targets      []totals
	// Most rules are seen with one set of links. Any further set is a variant,
	// whose key is the rule's number and the links.
	firstLinks []byte
	variants   []variant
}

type talliedRule struct {
	count, firstCount    count
	target               vocab.ID
	targetLength         uint32
	linksStart, linksEnd uint32 // in firstLinks
	variant              int32  // the head of a list, or -1
}

type variant struct {
	count count
	next  int32
}

func (t *tallier) tallyPiece(piece *groupby.Piece) error {
	if err := piece.Consume(t.add); err != nil {
		return err
	}
	for i := range t.rules {
		r := &t.rules[i]
		t.targets[r.target].add(r.count)
		t.census.add(r.count)
	}
	for id := range vocab.ID(len(t.rules)) {
		if err := t.emit(id); err != nil {
			return err
		}
	}
	t.reset(8 * t.job.pool.PieceSize)
	return nil
}

// reset keeps the tables' memory, unless one frequent target made it large.
func (p *pieceTables) reset(usualSize int) {
	if p.ruleKeys.Footprint() > usualSize {
		*p = pieceTables{}
	}
	p.ruleKeys.Reset()
	p.targetKeys.Reset()
	p.variantKeys.Reset()
	p.rules, p.orientations, p.targets = p.rules[:0], p.orientations[:0], p.targets[:0]
	p.firstLinks, p.variants = p.firstLinks[:0], p.variants[:0]
}

func (t *tallier) add(record []byte, targetLength int) error {
	f := fields{record, targetLength}
	f.bytes()
	id := t.ruleKeys.Add(record[:f.at])
	links, seen := f.bytes(), f.count()
	if int(id) == len(t.rules) {
		t.addRule(record[:targetLength], links)
	}
	r := &t.rules[id]
	if r.count += seen; bytes.Equal(links, t.firstLinks[r.linksStart:r.linksEnd]) {
		r.firstCount += seen
	} else {
		t.addVariant(id, links, seen)
	}
	if t.job.orientations {
		t.orientations[id][0][record[f.at]] += seen
		t.orientations[id][1][record[f.at+1]] += seen
	}
	return nil
}

func (t *tallier) addRule(target, links []byte) {
	r := talliedRule{target: t.targetKeys.Add(target), targetLength: uint32(len(target)), variant: -1}
	if int(r.target) == len(t.targets) {
		t.targets = append(t.targets, totals{})
	}
	r.linksStart, r.linksEnd = uint32(len(t.firstLinks)), uint32(len(t.firstLinks)+len(links))
	t.rules, t.firstLinks = append(t.rules, r), append(t.firstLinks, links...)
	if t.job.orientations {
		t.orientations = append(t.orientations, orientationCounts{})
	}
}

func (t *tallier) addVariant(id vocab.ID, links []byte, seen count) {
	t.scratch = append(binary.LittleEndian.AppendUint32(t.scratch[:0], id), links...)
	index := t.variantKeys.Add(t.scratch)
	if int(index) == len(t.variants) {
		t.variants = append(t.variants, variant{next: t.rules[id].variant})
		t.rules[id].variant = int32(index)
	}
	t.variants[index].count += seen
}

func (t *tallier) emit(id vocab.ID) error {
	r, key := &t.rules[id], t.ruleKeys.Bytes(id)
	target, rest := key[:r.targetLength], fields{key, int(r.targetLength)}
	source, order := splitPairing(rest.bytes())
	forward, backward := t.chooseLinks(r, source, target)

	record := appendCount(append(t.scratch[:0], source...), r.count)
	record = appendBytes(append(append(record, target...), order...), forward)
	if bytes.Equal(forward, backward) {
		record = append(record, 0)
	} else {
		record = appendBytes(append(record, 1), backward)
	}
	record = t.targets[r.target].append(record, t.job.Smoothing)
	if t.job.orientations {
		for _, direction := range t.orientations[id] {
			for _, c := range direction[:t.job.outcomes] {
				record = appendCount(record, c)
			}
		}
	}
	t.scratch = record
	return t.out.Add(record, len(source))
}

// splitPairing cuts the varint off the end of a side, whose last byte is codeEnd.
func splitPairing(both []byte) (side, order []byte) {
	end := len(both) - 1
	for both[end-1] != codeEnd {
		end--
	}
	return both[:end], both[end:]
}

// chooseLinks picks, among the sets of links that a rule was seen with, one for
// lex(e|f) and one for lex(f|e): the most frequent, or in a left-to-right
// grammar the one that gives the greatest weight (NTT 2006, equation 8).
func (t *tallier) chooseLinks(r *talliedRule, source, target []byte) (forward, backward links) {
	first := links(t.firstLinks[r.linksStart:r.linksEnd])
	if r.variant < 0 {
		return first, first
	}
	merits := func(_ links, seen count) [2]float64 { return [2]float64{float64(seen), float64(seen)} }
	if t.job.grammar == rule.LeftToRight {
		t.weigher.source.decode(&fields{record: source})
		t.weigher.target.decode(&fields{record: target})
		merits = func(l links, _ count) (weights [2]float64) {
			weights[0], weights[1] = t.weigher.lexicalWeights(l)
			return weights
		}
	}
	chosen, best := [2]links{first, first}, merits(first, r.firstCount)
	for i := r.variant; i >= 0; i = t.variants[i].next {
		other := links(t.variantKeys.Bytes(vocab.ID(i))[4:])
		for direction, merit := range merits(other, t.variants[i].count) {
			if merit > best[direction] || merit == best[direction] && t.winsTie(other, chosen[direction], 1-direction) {
				chosen[direction], best[direction] = other, merit
			}
		}
	}
	return chosen[0], chosen[1]
}

// winsTie breaks ties as Moses does. It lists, for each word of the predicted
// side (0 is the source), the positions linked to it; the greater list wins.
func (t *tallier) winsTie(a, b links, predicted int) bool {
	t.left, t.right = a.sortedBy(t.left[:0], predicted), b.sortedBy(t.right[:0], predicted)
	for i := range min(len(t.left), len(t.right)) {
		if x, y := t.left[i], t.right[i]; x>>8 != y>>8 {
			return x < y // the other list has no more links for this word
		} else if x != y {
			return x > y
		}
	}
	return len(t.left) > len(t.right)
}

// sortedBy appends each link as a number whose high byte is its position on the
// given side (0 is the source), in ascending order.
func (l links) sortedBy(dst []uint16, side int) []uint16 {
	for i := 0; i < len(l); i += 2 {
		dst = append(dst, uint16(l[i+side])<<8|uint16(l[i+1-side]))
	}
	slices.Sort(dst)
	return dst
}

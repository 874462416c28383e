package scoring

import (
	"math"
	"slices"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/vocab"
)

// digits is the precision of a table, as in Moses.
const digits = 6

// format is how a table is spelt.
type format struct {
	moses, labelled          bool
	separator, lineEnd       string
	appendWord               func(dst, word []byte) []byte
	sourceWords, targetWords spellings
}

func (j *job) newFormat() *format {
	f := &format{separator: "\t", lineEnd: "\n", appendWord: rule.AppendWord}
	if j.Moses {
		f = &format{moses: true, labelled: j.grammar != rule.Phrase, separator: " ||| ", lineEnd: " ||| |||\n", appendWord: rule.AppendMosesWord}
	}
	f.sourceWords, f.targetWords = f.spell(j.Lexicon.Source), f.spell(j.Lexicon.Target)
	return f
}

// spellings are the words of a vocabulary, escaped, each followed by a space.
type spellings struct {
	text   []byte
	starts []int
}

func (f *format) spell(words *vocab.Vocab) spellings {
	s := spellings{starts: make([]int, 1, words.Len()+1)}
	for id := range vocab.ID(words.Len()) {
		s.text = append(f.appendWord(s.text, words.Bytes(id)), ' ')
		s.starts = append(s.starts, len(s.text))
	}
	return s
}

// printer is one worker's means of writing a format.
type printer struct {
	*format
	// numbers remembers recent spellings: most counts and ratios recur.
	numbers    [1 << numberCacheBits]speltNumber
	sorted     []uint16
	allLinks   links
	sourceGaps []byte
}

const numberCacheBits = 10

type speltNumber struct {
	value  float64
	length int
	text   [16]byte
}

// appendSide writes a side and the separator after it.
func (p *printer) appendSide(dst []byte, s *side, words *spellings, order pairing) []byte {
	gaps, speltOut := 0, s.speltOut
	for _, id := range s.ids {
		switch {
		case id < gapID:
			dst = append(dst, words.text[words.starts[id]:words.starts[id+1]]...)
		case id == bitext.Unknown:
			dst, speltOut = append(p.appendWord(dst, speltOut[0]), ' '), speltOut[1:]
		case p.moses:
			dst = append(dst, rule.MosesGap+" "...)
		default:
			dst = append(rule.AppendGap(dst, order.at(gaps)), ' ')
			gaps++
		}
	}
	if p.labelled {
		dst = append(dst, rule.MosesLabel+" "...)
	}
	return p.appendSeparator(dst[:len(dst)-1])
}

func (p *printer) appendSeparator(dst []byte) []byte {
	if !p.moses {
		return append(dst, '\t')
	}
	return append(dst, p.separator...)
}

// appendColumns writes the scores, links and counts, and ends the line.
func (p *printer) appendColumns(dst []byte, scores []float64, r *scoredRule) []byte {
	dst = p.appendSeparator(p.appendNumbers(dst, scores...))
	dst = p.appendSeparator(p.appendLinks(dst, r))
	dst = p.appendNumbers(dst, r.targetTotals.count.float(), r.sourceTotals.count.float(), r.count.float())
	return append(dst, p.lineEnd...)
}

func (p *printer) appendNumbers(dst []byte, values ...float64) []byte {
	for _, value := range values {
		slot := &p.numbers[math.Float64bits(value)*0x9e3779b97f4a7c15>>(64-numberCacheBits)]
		start := len(dst)
		dst = slices.Grow(dst, 2*len(slot.text))
		if slot.value == value && slot.length > 0 {
			*(*[16]byte)(dst[start : start+16]) = slot.text
			dst = dst[:start+slot.length]
		} else if dst = append(number.Append(dst, value, digits), ' '); len(dst)-start <= len(slot.text) {
			*slot = speltNumber{value, len(dst) - start, [16]byte(dst[start : start+16])}
		}
	}
	return dst[:len(dst)-1]
}

// appendLinks writes links by source, except that Moses's phrase tables have
// them by target.
func (p *printer) appendLinks(dst []byte, r *scoredRule) []byte {
	start := len(dst)
	switch {
	case !p.moses:
		for i := 0; i+1 < len(r.links); i += 2 {
			dst = rule.AppendLink(dst, r.links[i], r.links[i+1])
		}
	case p.labelled:
		p.sorted = p.withGapLinks(r).sortedBy(p.sorted[:0], 0)
		for _, link := range p.sorted {
			dst = rule.AppendLink(dst, byte(link>>8), byte(link))
		}
	default:
		p.sorted = r.links.sortedBy(p.sorted[:0], 1)
		for _, link := range p.sorted {
			dst = rule.AppendLink(dst, byte(link), byte(link>>8))
		}
	}
	return dst[:max(start, len(dst)-1)]
}

// withGapLinks adds the links by which Moses pairs the gaps.
func (p *printer) withGapLinks(r *scoredRule) links {
	p.allLinks, p.sourceGaps = append(p.allLinks[:0], r.links...), p.sourceGaps[:0]
	for position, id := range r.source.ids {
		if id == gapID {
			p.sourceGaps = append(p.sourceGaps, byte(position))
		}
	}
	gaps := 0
	for position, id := range r.target.ids {
		if id == gapID {
			p.allLinks = append(p.allLinks, p.sourceGaps[r.pairing.at(gaps)-1], byte(position))
			gaps++
		}
	}
	return p.allLinks
}

package hmm

import (
	"phrasepipe/common/align/links"
	"phrasepipe/common/format/corpus"
)

// Method is a way to get links from the posteriors: one of these three, or the
// name of a links.Heuristic that merges Forward and Reverse.
type Method string

const (
	// Posterior keeps the links whose mean posterior in the two directions exceeds
	// a threshold (Liang et al. 2006).
	Posterior Method = "posterior"
	// Forward gives each target word its likeliest link, or none.
	Forward Method = "forward"
	// Reverse does the same for each source word.
	Reverse Method = "reverse"
)

// Decoding says which links to give.
type Decoding struct {
	Method Method
	// These two concern Posterior alone. Under a half, one direction alone can make
	// a link, so a word can have several.
	Threshold float32
	Attach    bool // link stray function words as the words after them are
}

// decoder turns posteriors into links.
type decoder struct {
	inference
	Decoding
	merger           links.Merger
	forward, reverse []corpus.Link
	partner          [2][]int32 // the first word that each word is linked to
}

const unaligned = -1

// appendLinks aligns the current pair.
func (d *decoder) appendLinks(dst []corpus.Link, m *Model) []corpus.Link {
	d.runHMMs(m, nil, nil)
	switch d.Method {
	case Posterior:
		start := len(dst)
		if dst = d.appendLikely(dst); d.Attach {
			dst = d.attach(dst, start, m)
		}
		return dst
	case Forward:
		return d.appendBest(dst, target)
	case Reverse:
		return d.appendBest(dst, source)
	}
	d.forward, d.reverse = d.appendBest(d.forward[:0], target), d.appendBest(d.reverse[:0], source)
	d.merger.Heuristic = links.Heuristic(d.Method)
	return d.merger.Merge(dst, d.forward, d.reverse)
}

func (d *decoder) appendLikely(dst []corpus.Link) []corpus.Link {
	for i := range d.pair[source] {
		for j := range d.pair[target] {
			if d.forwardAt(i, j)+d.reverseAt(i, j) > 2*d.Threshold {
				dst = append(dst, corpus.Link{Source: int32(i), Target: int32(j)})
			}
		}
	}
	return dst
}

// linkFrom joins a position of one side to one of the other.
func linkFrom(side int, position, other int32) corpus.Link {
	if side == source {
		return corpus.Link{Source: position, Target: other}
	}
	return corpus.Link{Source: other, Target: position}
}

// appendBest links each word of a side, unless the empty word is likelier.
func (d *decoder) appendBest(dst []corpus.Link, side int) []corpus.Link {
	n := len(d.pair[1-side])
	for j := range d.pair[side] {
		row, best, null := d.hmms[side].posterior[j*n:][:n], 0, float32(1)
		for i, p := range row {
			if null -= p; p > row[best] {
				best = i
			}
		}
		if row[best] > null {
			dst = append(dst, linkFrom(side, int32(j), int32(best)))
		}
	}
	return dst
}

// attach adds to the links from start on. An article or preposition that the other
// language does without belongs to the content word after it: "members" is "los
// miembros". The HMMs cannot find such links, as only one direction can hold them.
func (d *decoder) attach(dst []corpus.Link, start int, m *Model) []corpus.Link {
	for side, words := range d.pair {
		d.partner[side] = resized(d.partner[side], len(words))
		for i := range words {
			d.partner[side][i] = unaligned
		}
	}
	for k := len(dst) - 1; k >= start; k-- {
		d.partner[source][dst[k].Source], d.partner[target][dst[k].Target] = dst[k].Target, dst[k].Source
	}
	for side, words := range d.pair {
		partner, back := d.partner[side], d.partner[1-side]
		for i := range len(words) - 1 {
			head := partner[i+1]
			stray := partner[i] == unaligned && m.sides[side].leansRight[words[i].class] == 1
			// An unaligned word before the head's partner is more likely the counterpart.
			if !stray || head == unaligned || head > 0 && back[head-1] == unaligned {
				continue
			}
			if d.isContent(side, i+1) && d.isContent(1-side, int(head)) && !d.isContent(side, i) {
				dst = append(dst, linkFrom(side, int32(i), head))
			}
		}
	}
	return dst
}

func (d *decoder) isContent(side, position int) bool {
	return d.terms[side][position].rarity[wholeWord] > contentRarity
}

package strict

import (
	"math"
	"slices"

	"phrasepipe/common/sys/vocab"
)

// partners is a small dictionary: for each term of a side, the few terms of the
// other side that mostly come with it.
type partners struct {
	terms   vocab.KeySet
	entries []entry // by term
}

// entry counts how many of the sentences that were tried had each partner, and no better one.
type entry struct {
	partners [3]uint64
	counts   [3]int16
	tried    int16
}

// leastTogether is how often two terms must have met to be partners.
const leastTogether = 2

// look says whether a sentence has a partner, and how much it would tell if it had
// none: -log(1 - their rate). If the pair was counted, with the side whole, that is
// undone. A cut copy would otherwise lack partners that only its original taught.
func (e entry) look(in, whole *sentence) (found bool, surprise float32) {
	if whole != nil {
		e.tried--
		if rank := slices.IndexFunc(e.partners[:], whole.has); rank >= 0 {
			e.counts[rank]--
		}
	}
	covered := 0.0
	for rank, count := range e.counts {
		if count >= leastTogether {
			found, covered = found || in.has(e.partners[rank]), covered+float64(count-1)
		}
	}
	return found, float32(-math.Log1p(-covered / float64(e.tried+1)))
}

// termIndex lists the terms of each sampled sentence of a side, and the sentences of each term.
type termIndex struct {
	terms             vocab.KeySet
	ofSentence        [][]uint32
	sentences         [][]uint32
	characters, folds []int // by sentence
}

func (x *termIndex) add(s *sentence) {
	terms := s.terms
	x.characters, x.folds = append(x.characters, s.characters), append(x.folds, foldOf(s))
	ids := make([]uint32, len(terms))
	for i, term := range terms {
		var isNew bool
		if ids[i], isNew = x.terms.Add(term); isNew {
			x.sentences = append(x.sentences, nil)
		}
		x.sentences[ids[i]] = append(x.sentences[ids[i]], uint32(len(x.ofSentence)))
	}
	x.ofSentence = append(x.ofSentence, ids)
}

// learnPartners takes the best partner by the Dice coefficient, then the best in the
// sentences that lack that one, and so on.
func learnPartners(from, to *termIndex) *partners {
	const mostSentences, leastDice = 300, 0.05
	p := &partners{terms: from.terms, entries: make([]entry, len(from.sentences))}
	together := make([]int32, len(to.sentences))
	var met, left []uint32
	for term, all := range from.sentences {
		left = left[:0]
		for i := range min(len(all), mostSentences) {
			left = append(left, all[i*len(all)/min(len(all), mostSentences)])
		}
		tried, e := len(left), &p.entries[term]
		e.tried = int16(tried)
		for rank := 0; rank < len(e.partners) && len(left) >= leastTogether; rank++ {
			met = met[:0]
			for _, sentence := range left {
				for _, other := range to.ofSentence[sentence] {
					if together[other]++; together[other] == leastTogether {
						met = append(met, other)
					}
				}
			}
			best, bestDice := uint32(0), leastDice
			for _, other := range met {
				count := float64(together[other]-1) * float64(len(all)) / float64(tried)
				if dice := 2 * count / float64(len(all)+len(to.sentences[other])); dice > bestDice {
					best, bestDice = other, dice
				}
			}
			count := together[best]
			for _, sentence := range left {
				for _, other := range to.ofSentence[sentence] {
					together[other] = 0
				}
			}
			if bestDice == leastDice {
				break
			}
			e.partners[rank], e.counts[rank] = to.terms.Keys()[best], int16(count)
			left = slices.DeleteFunc(left, func(sentence uint32) bool { return slices.Contains(to.ofSentence[sentence], best) })
		}
	}
	return p
}

// coverage is what one side lacks of the partners of the other side's terms.
type coverage struct {
	expected, missing, worst float32
	// missingLate weighs each term by its position, and tail is what is missing after the last that is found.
	missingLate, tail float32
	// foundLate weighs the found terms likewise, and reach is the position of the last, from 0 to 1.
	foundLate, reach float32
}

// cover takes whole as look does.
func (p *partners) cover(from, to, whole *sentence) (c coverage) {
	for position, term := range from.terms {
		id, known := p.terms.Find(term)
		if !known {
			continue
		}
		found, surprise := p.entries[id].look(to, whole)
		place := float32(position+1) / float32(len(from.terms))
		if c.expected += surprise; found {
			c.tail, c.foundLate, c.reach = 0, c.foundLate+surprise*place, place
		} else {
			c.missing, c.missingLate = c.missing+surprise, c.missingLate+surprise*place
			c.worst, c.tail = max(c.worst, surprise), c.tail+surprise
		}
	}
	return c
}

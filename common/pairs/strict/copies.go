package strict

import "math"

// copyModel knows how often each word of a side stands on the other side too. Names
// and code do, and so do many words of two close languages.
type copyModel struct {
	*sample
	rare [2]float64 // the rate for words that the sample has once
}

func learnCopies(s *sample) copyModel {
	m := copyModel{sample: s}
	for side := range m.rare {
		copied, all := 1.0, 5.0
		for _, use := range s.sides[side].uses {
			if use.all == 1 {
				copied, all = copied+float64(use.shared), all+1
			}
		}
		m.rare[side] = copied / all
	}
	return m
}

// isNearCopy reports whether most of both sides is the same, in words that are
// translated as a rule.
func (m copyModel) isNearCopy(p *pair, sampled bool) bool {
	if p[0].key == p[1].key {
		return true
	}
	const kept = 0.8 // the chance that a near copy has a word of its original
	if !isMostlyShared(&p[0]) || !isMostlyShared(&p[1]) {
		return false
	}
	needed := float64(copyOdds)
	if countUnshared(&p[0]) <= 1 && countUnshared(&p[1]) <= 1 && len(p[0].words) >= 4 {
		needed /= 2
	}
	for side := range p {
		logOdds := 0.0
		for _, w := range p[side].words {
			if rate := m.rate(side, w, sampled); w.shared {
				logOdds += math.Log(kept / min(rate, kept))
			} else {
				logOdds += math.Log((1 - kept) / (1 - min(rate, kept)))
			}
		}
		if logOdds > needed {
			return true
		}
	}
	return false
}

// isMostlyShared holds if the other side has half of the letters, or all words but one.
func isMostlyShared(s *sentence) bool {
	shared, all := 0, 0
	for _, w := range s.words {
		if all += len(w.spelling); w.shared {
			shared += len(w.spelling)
		}
	}
	return shared > 0 && 2*shared >= all || len(s.words) > 2 && countUnshared(s) <= 1
}

func countUnshared(s *sentence) (count int) {
	for _, w := range s.words {
		if !w.shared {
			count++
		}
	}
	return count
}

func (m copyModel) rate(side int, w word, sampled bool) float64 {
	use := m.use(side, w)
	shared, all := float64(use.shared), float64(use.all)
	if sampled {
		if all--; w.shared {
			shared--
		}
	}
	return (max(shared, 0) + m.rare[side]) / (max(all, 0) + 1)
}

package metric

import "cmp"

// The limits of sacreBLEU's TER, which scores depend on.
const (
	maxShiftLength     = 10
	maxShiftDistance   = 50
	maxShiftCandidates = 1000
)

// shifter counts the edits of TER (Snover et al. 2006): it moves blocks of the
// hypothesis, greedily, for as long as that lowers the edit distance.
type shifter struct {
	lattice    editLattice
	words      []symbol // the hypothesis as shifted so far
	reference  []symbol
	window     []symbol
	candidates int

	// The cheapest edit path: where each reference word falls in the hypothesis,
	// and which words it does not match.
	aligned                         []int
	wrongHypothesis, wrongReference []bool
}

// shift moves length words from a position to another, and lowers the edit
// distance by gain.
type shift struct{ gain, length, from, to int }

func (s shift) betterThan(other shift) bool {
	return cmp.Or(s.gain-other.gain, s.length-other.length, other.from-s.from, other.to-s.to) > 0
}

func (s *shifter) edits(hypothesis, reference []symbol) int {
	if len(hypothesis) == 0 || len(reference) == 0 {
		return len(hypothesis) + len(reference)
	}
	s.words, s.reference, s.candidates = append(s.words[:0], hypothesis...), reference, 0
	s.lattice.reset(len(hypothesis), reference)
	for shifts := 0; ; shifts++ {
		distance := s.lattice.fill(s.words)
		s.trace()
		best := s.bestShift(distance)
		if best.gain <= 0 || s.candidates >= maxShiftCandidates {
			return shifts + distance
		}
		copy(s.words[s.apply(best):], s.window)
	}
}

// trace follows the cheapest path back. On a tie it prefers a match or
// substitution, then an extra hypothesis word, as tercom does.
func (s *shifter) trace() {
	i, j := len(s.words), len(s.reference)
	s.aligned, s.wrongHypothesis, s.wrongReference = resize(s.aligned, j), resize(s.wrongHypothesis, i), resize(s.wrongReference, j)
	for cost := s.lattice.costTo; i > 0 || j > 0; {
		switch {
		case i > 0 && j > 0 && cost(i, j) == cost(i-1, j-1)+mismatch(s.words[i-1], s.reference[j-1]):
			i, j = i-1, j-1
			wrong := s.words[i] != s.reference[j]
			s.aligned[j], s.wrongHypothesis[i], s.wrongReference[j] = i, wrong, wrong
		case j == 0 || i > 0 && cost(i, j) == cost(i-1, j)+1:
			i--
			s.wrongHypothesis[i] = true
		default:
			j--
			s.aligned[j], s.wrongReference[j] = i-1, true
		}
	}
}

// bestShift tries each block that also occurs nearby in the reference and has an
// error in both places.
func (s *shifter) bestShift(distance int) (best shift) {
	for from, word := range s.words {
		for at := max(0, from-maxShiftDistance); at < min(len(s.reference), from+maxShiftDistance+1); at++ {
			if s.reference[at] != word {
				continue
			}
			wrongHere, wrongThere := false, false
			limit := min(maxShiftLength, len(s.words)-from, len(s.reference)-at)
			for n := 0; n < limit && s.words[from+n] == s.reference[at+n]; n++ {
				wrongHere, wrongThere = wrongHere || s.wrongHypothesis[from+n], wrongThere || s.wrongReference[at+n]
				if inside := from <= s.aligned[at] && s.aligned[at] <= from+n; inside || !wrongHere || !wrongThere {
					continue
				}
				if s.tryBlock(&best, from, n+1, at, distance); s.candidates >= maxShiftCandidates {
					return best
				}
			}
		}
	}
	return best
}

// tryBlock tries the places that correspond to the block's place in the reference.
func (s *shifter) tryBlock(best *shift, from, length, at, distance int) {
	previous := -1
	for j := at - 1; j < at+length; j++ {
		candidate := shift{length: length, from: from}
		if j >= 0 {
			candidate.to = s.aligned[j] + 1
		}
		if candidate.to == previous {
			continue
		}
		previous = candidate.to
		s.candidates++
		start := s.apply(candidate)
		if candidate.gain = distance - s.lattice.distanceWith(start, s.window); candidate.betterThan(*best) {
			*best = candidate
		}
	}
}

// apply puts in window the words that a shift changes, and returns where they start.
func (s *shifter) apply(move shift) int {
	end := move.from + move.length
	block := s.words[move.from:end]
	if move.to < move.from {
		s.window = append(append(s.window[:0], block...), s.words[move.to:move.from]...)
		return move.to
	}
	if move.to <= end { // a place within the block counts from its end
		move.to = min(len(s.words), move.to+move.length)
	}
	s.window = append(append(s.window[:0], s.words[end:move.to]...), block...)
	return move.from
}

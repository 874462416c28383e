package rerank

import (
	"cmp"
	"slices"
	"sort"
)

const svmEpochs = 10

// svm is a Ranking SVM of the best hypotheses against the rest (2008, section
// 3.1), trained by Pegasos.
func (s split) svm(setting Setting) ([][]float64, error) {
	var hinge hingeLoss
	epochs, err := s.descend(setting, svmEpochs, func(e *example, scores []float64) []float64 { return hinge.descent(e.gains, scores) })
	if err != nil {
		return nil, err
	}
	return epochs[len(epochs)-1:], nil
}

type hingeLoss struct {
	best         []int
	beaten       []float64
	coefficients []float64
}

// descent is the negative subgradient of the mean hinge loss over the pairs of a
// best hypothesis and another, as a coefficient for each hypothesis.
func (h *hingeLoss) descent(gains []float32, scores []float64) []float64 {
	top := slices.Max(gains)
	h.best, h.coefficients = h.best[:0], zeroed(h.coefficients, len(scores))
	for hyp, gain := range gains {
		if gain == top {
			h.best = append(h.best, hyp)
		}
	}
	// In order of score, the best hypotheses that violate a margin are a prefix.
	slices.SortFunc(h.best, func(a, b int) int { return cmp.Or(cmp.Compare(scores[a], scores[b]), a-b) })
	h.beaten = zeroed(h.beaten, len(h.best)+1)
	pairs := float64(len(h.best) * (len(gains) - len(h.best)))
	for hyp, gain := range gains {
		if gain != top {
			violators := sort.Search(len(h.best), func(i int) bool { return scores[h.best[i]]-scores[hyp] >= 1 })
			h.coefficients[hyp] = -float64(violators) / pairs
			h.beaten[violators] += 1 / pairs
		}
	}
	share := 0.0
	for i, hyp := range slices.Backward(h.best) {
		share += h.beaten[i+1]
		h.coefficients[hyp] = share
	}
	return h.coefficients
}

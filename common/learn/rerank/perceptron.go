package rerank

import (
	"cmp"
	"slices"
)

const (
	perceptronEpochs = 7
	// perceptronDepth is how many of the leading hypotheses are compared with all
	// those below them. It keeps long lists linear, and lists of 100 exact.
	perceptronDepth = 100
)

// perceptron is the ranking voted perceptron (2006, figure 2; 2007, algorithm 2),
// with a voter from each epoch. The steps of an epoch add up to the mean update of a
// pair, divided by the regularization.
func (s split) perceptron(setting Setting) (voters [][]float64, err error) {
	weights, work := s.decoderWeights(1), workspace{denseOnly: !setting.Sparse}
	rate := 1 / (setting.Regularization * float64(s.nonEmpty))
	var ranker pairRanker
	for range perceptronEpochs {
		err := s.each(func(e *example) {
			work.addFeatures(weights, e, ranker.updates(e, work.score(e, weights), rate))
		})
		if err != nil {
			return nil, err
		}
		voters = append(voters, slices.Clone(weights))
	}
	return voters, nil
}

type pairRanker struct {
	ranking      []int
	coefficients []float64
}

// updates sums equation 5 of 2007 over the pairs in the wrong order, as a
// coefficient for each hypothesis. With edits, a better hypothesis must also have
// no more word errors (2006, line 7 of figure 2).
func (r *pairRanker) updates(e *example, scores []float64, rate float64) []float64 {
	r.ranking, r.coefficients = r.ranking[:0], zeroed(r.coefficients, len(scores))
	for hyp := range scores {
		r.ranking = append(r.ranking, hyp)
	}
	slices.SortFunc(r.ranking, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a-b) })
	leaders := r.ranking[:min(len(scores), perceptronDepth)]
	rate /= float64(len(leaders) * len(scores))
	for i, above := range leaders {
		for _, below := range r.ranking[i+1:] {
			loss := float64(e.gains[below] - e.gains[above])
			if loss > 0 && (len(e.edits) == 0 || e.edits[below] <= e.edits[above]) {
				r.coefficients[below] += rate * loss
				r.coefficients[above] -= rate * loss
			}
		}
	}
	return r.coefficients
}

package rerank

import (
	"cmp"
	"slices"
)

const (
	perceptronEpochs = 7
	// perceptronDepth is how many of the leading hypotheses are compared with all
	// those below them. Only the top of a list decides, and long lists stay linear.
	perceptronDepth = 10
	// perceptronMargin is the lead that a better hypothesis needs, per unit of gain.
	perceptronMargin = 0.3
)

// perceptron is the ranking voted perceptron (2006, figure 2; 2007, algorithm 2),
// with a voter from each epoch.
func (s split) perceptron(setting Setting) (voters [][]float64, err error) {
	return s.descend(setting, perceptronEpochs, new(pairRanker).updates)
}

type pairRanker struct {
	ranking      []int
	coefficients []float64
}

// updates averages equation 5 of 2007 over the pairs whose better hypothesis does
// not lead by its margin, as a coefficient for each hypothesis. With edits, a better
// hypothesis must also have no more word errors (2006, line 7 of figure 2).
func (r *pairRanker) updates(e *example, scores []float64) []float64 {
	r.ranking, r.coefficients = r.ranking[:0], zeroed(r.coefficients, len(scores))
	for hyp := range scores {
		r.ranking = append(r.ranking, hyp)
	}
	slices.SortFunc(r.ranking, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a-b) })
	leaders := r.ranking[:min(len(scores), perceptronDepth)]
	share := 2 / float64(len(leaders)*len(scores))
	for i, above := range leaders {
		for _, below := range r.ranking[i+1:] {
			better, worse := below, above
			if e.gains[better] < e.gains[worse] {
				better, worse = worse, better
			}
			loss := float64(e.gains[better] - e.gains[worse])
			if scores[better]-scores[worse] < perceptronMargin*loss && (len(e.edits) == 0 || e.edits[better] <= e.edits[worse]) {
				r.coefficients[better] += share * loss
				r.coefficients[worse] -= share * loss
			}
		}
	}
	return r.coefficients
}

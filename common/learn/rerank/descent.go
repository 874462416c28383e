package rerank

import (
	"math"
	"slices"
)

// sparseRate is how much more freely a sparse feature that is seen once may move
// than a dense one, at the same regularization.
const sparseRate = 30

// updater gives the direction in which a list wants the weights to move, as a
// coefficient for each hypothesis's features.
type updater func(e *example, scores []float64) []float64

// descend is the loop that the perceptron and the SVM share: Pegasos
// (Shalev-Shwartz et al. 2007) with one list a step, pulling toward the decoder's
// order instead of zero. It returns the weights after each epoch.
//
// With steps of 1/(λt), the weights after step t are the decoder's plus the sum of
// the updates so far over λt, so only that sum is kept. Counting t from one epoch
// bounds the first steps, as Pegasos's projection would.
func (s split) descend(setting Setting, epochs int, update updater) (voters [][]float64, err error) {
	sum, rates := make([]float64, s.keys.Len()), s.rates(setting)
	work, lists := workspace{denseOnly: !setting.Sparse}, s.size()
	step := lists
	for range epochs {
		err := s.each(func(e *example) {
			scores := work.score(e, sum)
			for hyp := range scores {
				scores[hyp] = scores[hyp]*lists/step + e.value(hyp, scoreFeature)
			}
			work.addFeatures(sum, e, update(e, scores), rates)
			step++
		})
		if err != nil {
			return nil, err
		}
		weights := slices.Clone(sum)
		for feature := range weights {
			weights[feature] *= lists / step
		}
		weights[scoreFeature] = 1
		voters = append(voters, weights)
	}
	return voters, nil
}

// rates are 1/λ for each feature. The decoder's score keeps its weight, which
// sets the scale of the others.
//
// A sparse feature's rate falls with the square root of the lists that it occurs
// in, as in AdaGrad, so that rare ones can matter before common ones overshoot.
// Features that always fire together, such as a word's pairs with every source
// word, share one feature's rate.
func (d *data) rates(setting Setting) []float64 {
	rates := make([]float64, d.keys.Len())
	for feature, seen := range d.occurrences {
		if setting.Sparse && seen.lists > 0 {
			rates[feature] = sparseRate / setting.SparseRegularization * math.Sqrt(float64(seen.lists)) / float64(seen.company)
		}
	}
	for feature := range d.dense {
		rates[feature] = 1 / setting.Regularization
	}
	rates[scoreFeature] = 0
	return rates
}

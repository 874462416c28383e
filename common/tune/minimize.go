package tune

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// lossFunc returns the loss at weights and adds its gradient to a zeroed one.
type lossFunc func(weights, gradient []float64) (float64, error)

// penalties multiply half the squares of the weights: the dense ones in units of
// their feature's spread, the sparse ones as they are.
type penalties struct{ dense, sparse float64 }

const (
	maxEvaluations = 150
	lbfgsMemory    = 8
	// lossTolerance is the progress per sentence, over three steps, that ends a search.
	lossTolerance = 2e-5
)

// minimize runs L-BFGS on loss plus the penalties, and returns the best weights
// that it met. It searches in units that make the curvatures alike.
func (p *problem) minimize(start []float64, penalty penalties, loss lossFunc) ([]float64, error) {
	sentences := float64(len(p.sentences))
	units := slices.Repeat([]float64{math.Sqrt(sentences / 20 / (penalty.sparse + 1))}, len(start))
	strengths := slices.Repeat([]float64{penalty.sparse}, len(start))
	for i, spread := range p.denseSpreads() {
		units[i], strengths[i] = 1/spread, penalty.dense*spread*spread
	}
	var last struct {
		at, gradient []float64
		value        float64
	}
	last.gradient = make([]float64, len(start))
	weights, best, least := make([]float64, len(start)), slices.Clone(start), math.Inf(1)
	var failure error
	evaluate := func(x []float64) float64 {
		if slices.Equal(x, last.at) {
			return last.value
		}
		for i, unit := range units {
			weights[i] = x[i] * unit
		}
		clear(last.gradient)
		value, err := loss(weights, last.gradient)
		for i, weight := range weights {
			value += strengths[i] * weight * weight / 2
			last.gradient[i] = (last.gradient[i] + strengths[i]*weight) * units[i] / sentences
		}
		if failure = cmp.Or(failure, err); value < least {
			least = value
			copy(best, weights)
		}
		last.at, last.value = append(last.at[:0], x...), value/sentences
		return last.value
	}
	x := make([]float64, len(start))
	for i, unit := range units {
		x[i] = start[i] / unit
	}
	// A line search that fails at a kink of the metric has still found the best point.
	_, _ = optimize.Minimize(
		optimize.Problem{Func: evaluate, Grad: func(gradient, x []float64) { evaluate(x); copy(gradient, last.gradient) }},
		x,
		&optimize.Settings{FuncEvaluations: maxEvaluations, Converger: &optimize.FunctionConverge{Absolute: lossTolerance, Iterations: 3}},
		&optimize.LBFGS{Store: lbfgsMemory})
	return best, failure
}

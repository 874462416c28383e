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

// objective is a loss plus penalties, in units that make the curvatures alike. It
// remembers its last evaluation and its best.
type objective struct {
	loss             lossFunc
	units, strengths []float64
	sentences        float64

	at, weights, gradient []float64
	value                 float64

	best  []float64
	least float64
	err   error
}

// minimize runs L-BFGS from each start, and returns the best weights that it met.
func (p *problem) minimize(starts [][]float64, penalty penalties, loss lossFunc) ([]float64, error) {
	size, sentences := len(p.start), float64(len(p.sentences))
	o := objective{
		loss: loss, sentences: sentences, best: slices.Clone(starts[0]), least: math.Inf(1),
		units:     slices.Repeat([]float64{math.Sqrt(sentences / 20 / (penalty.sparse + 1))}, size),
		strengths: slices.Repeat([]float64{penalty.sparse}, size),
		weights:   make([]float64, size), gradient: make([]float64, size),
	}
	for i, spread := range p.denseSpreads() {
		o.units[i], o.strengths[i] = 1/spread, penalty.dense*spread*spread
	}
	for _, start := range starts {
		x := make([]float64, size)
		for i, unit := range o.units {
			x[i] = start[i] / unit
		}
		// A line search that fails at a kink of the metric has still found the best point.
		_, _ = optimize.Minimize(
			optimize.Problem{Func: o.evaluate, Grad: o.differentiate}, x,
			&optimize.Settings{FuncEvaluations: maxEvaluations, Converger: &optimize.FunctionConverge{Absolute: lossTolerance, Iterations: 3}},
			&optimize.LBFGS{Store: lbfgsMemory})
	}
	return o.best, o.err
}

func (o *objective) evaluate(x []float64) float64 {
	if slices.Equal(x, o.at) {
		return o.value
	}
	for i, unit := range o.units {
		o.weights[i] = x[i] * unit
	}
	clear(o.gradient)
	value, err := o.loss(o.weights, o.gradient)
	for i, weight := range o.weights {
		value += o.strengths[i] * weight * weight / 2
		o.gradient[i] = (o.gradient[i] + o.strengths[i]*weight) * o.units[i] / o.sentences
	}
	if value < o.least {
		o.least = value
		copy(o.best, o.weights)
	}
	o.at, o.value, o.err = append(o.at[:0], x...), value/o.sentences, cmp.Or(o.err, err)
	return o.value
}

func (o *objective) differentiate(gradient, x []float64) {
	o.evaluate(x)
	copy(gradient, o.gradient)
}

// Package lbfgs minimizes a smooth loss plus a pull toward given weights. It
// serves minimum-risk training and PRO.
package lbfgs

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// Loss returns the loss at weights, and adds its gradient to a zeroed one.
type Loss func(weights, gradient []float64) (float64, error)

// Variable is a weight that may move. It costs Pull/2 × (weight − centre)².
type Variable struct {
	Index int
	Pull  float64
	// Unit is a typical step. The search is quickest when a step of one unit
	// matters about as much in every variable.
	Unit float64
}

// Search is a problem to minimize.
type Search struct {
	// Centre holds every weight. Those that are no Variable stay as they are.
	Centre    []float64
	Variables []Variable
	// Sentences is how many terms the loss adds up.
	Sentences   int
	Evaluations int
	// Tolerance is the progress per sentence, over three steps, that ends the search.
	Tolerance float64
}

const memory = 8

// Minimize searches from each start, and returns the best weights that it met.
func (s Search) Minimize(loss Loss, starts ...[]float64) ([]float64, error) {
	o := objective{
		Search: s, loss: loss, weights: slices.Clone(s.Centre), best: slices.Clone(s.Centre), least: math.Inf(1),
		gradient: make([]float64, len(s.Centre)), slopes: make([]float64, len(s.Variables)),
	}
	for _, start := range starts {
		x := make([]float64, len(s.Variables))
		for i, v := range s.Variables {
			x[i] = (start[v.Index] - s.Centre[v.Index]) / v.Unit
		}
		// A line search that fails at a kink of the metric has still found the best point.
		_, _ = optimize.Minimize(
			optimize.Problem{Func: o.evaluate, Grad: o.differentiate}, x,
			&optimize.Settings{FuncEvaluations: s.Evaluations, Converger: &optimize.FunctionConverge{Absolute: s.Tolerance, Iterations: 3}},
			&optimize.LBFGS{Store: memory, Linesearcher: &optimize.MoreThuente{DecreaseFactor: 1e-4}})
	}
	return o.best, o.err
}

// objective is the penalized loss per sentence, as a function of each variable's
// distance from the centre in its units. It remembers its last evaluation and its best.
type objective struct {
	Search
	loss Loss

	at, weights, gradient, slopes []float64
	value                         float64

	best  []float64
	least float64
	err   error
}

func (o *objective) evaluate(x []float64) float64 {
	if slices.Equal(x, o.at) {
		return o.value
	}
	for i, v := range o.Variables {
		o.weights[v.Index] = o.Centre[v.Index] + x[i]*v.Unit
	}
	clear(o.gradient)
	value, err := o.loss(o.weights, o.gradient)
	for i, v := range o.Variables {
		distance := x[i] * v.Unit
		value += v.Pull * distance * distance / 2
		o.slopes[i] = (o.gradient[v.Index] + v.Pull*distance) * v.Unit / float64(o.Sentences)
	}
	if value < o.least {
		o.least = value
		copy(o.best, o.weights)
	}
	o.at, o.value, o.err = append(o.at[:0], x...), value/float64(o.Sentences), cmp.Or(o.err, err)
	return o.value
}

func (o *objective) differentiate(slopes, x []float64) {
	o.evaluate(x)
	copy(slopes, o.slopes)
}

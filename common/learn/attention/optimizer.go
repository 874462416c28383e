package attention

import (
	"math"
	"slices"

	"phrasepipe/common/sys/hugepages"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/simd"
)

// Adam's rates, as multiples of Muon's.
const (
	embeddingRate = 0.75
	biasRate      = 1
)

// optimizer moves the layers' matrices by Muon (Jordan et al. 2024), which learns
// from far fewer passes than Adam (Kingma and Ba 2015), and the rest by Adam.
type optimizer struct {
	*network
	means, squares []float32 // of recent gradients
	average        []float32 // of recent weights
	steps          int
	jobs           []job
	scratch        []pass // for each worker
}

// job is some weights that are updated together.
type job struct {
	tensor
	isMatrix    bool
	rate, decay float64 // as multiples of a step's
}

func newOptimizer(n *network, threads int) *optimizer {
	o := &optimizer{network: n, means: hugepages.Make[float32](len(n.weights)), squares: hugepages.Make[float32](len(n.weights)), average: slices.Clone(n.weights)}
	for _, t := range n.tensors {
		switch {
		case slices.ContainsFunc(n.linears, func(l *linear) bool { return l.tensor == t }):
			o.jobs = append(o.jobs, job{t, true, math.Sqrt(max(1, float64(t.cols)/float64(t.rows))), 1})
		case t == n.embeddings || t == n.tags:
			const rows = 256
			for row := 0; row < t.rows; row += rows {
				o.jobs = append(o.jobs, job{tensor{t.offset + row*t.cols, min(rows, t.rows-row), t.cols}, false, embeddingRate, embeddingRate})
			}
		default:
			o.jobs = append(o.jobs, job{t, false, biasRate, 0})
		}
	}
	o.scratch = make([]pass, max(1, min(threads, len(o.jobs))))
	return o
}

// step follows the sum of the gradients, and clears them. decay is the share by
// which weights shrink (Loshchilov and Hutter 2019).
func (o *optimizer) step(gradients [][]float32, rate, decay float64) error {
	o.steps++
	// The average is of about the last twenty-fifth of the steps so far.
	fresh := min(1, 25/float64(o.steps))
	return parallel.For(len(o.scratch), len(o.jobs), func(worker, i int) error {
		j := o.jobs[i]
		gradient, weights, average := j.in(gradients[0]), j.in(o.weights).Data, j.in(o.average).Data
		for _, other := range gradients[1:] {
			simd.AddScaled(gradient.Data, 1, j.in(other).Data)
			clear(j.in(other).Data)
		}
		if j.isMatrix {
			o.muon(j, gradient, &o.scratch[worker])
		} else {
			o.adam(j, gradient.Data)
		}
		simd.Scale(weights, float32(1-decay*j.decay), weights)
		simd.AddScaled(weights, float32(-rate*j.rate), gradient.Data)
		clear(gradient.Data)
		simd.Scale(average, float32(1-fresh), average)
		simd.AddScaled(average, float32(fresh), weights)
		return nil
	})
}

// adam turns a gradient into the direction to move against.
func (o *optimizer) adam(j job, gradient []float32) {
	// tiny keeps the running means of unused weights from becoming subnormal.
	const meanKept, squareKept, tiny = 0.9, 0.99, 1e-12
	means, squares := j.in(o.means).Data, j.in(o.squares).Data
	unbias := float32(math.Sqrt(1-math.Pow(squareKept, float64(o.steps))) / (1 - math.Pow(meanKept, float64(o.steps))))
	for i, g := range gradient {
		mean, square := meanKept*means[i]+(1-meanKept)*g+tiny*tiny, squareKept*squares[i]+(1-squareKept)*g*g+tiny
		means[i], squares[i], gradient[i] = mean, square, unbias*mean/float32(math.Sqrt(float64(square)))
	}
}

// muon adds Nesterov's momentum to a gradient, and brings its singular values near 1.
func (o *optimizer) muon(j job, gradient simd.Matrix, scratch *pass) {
	const momentum = 0.9
	means := j.in(o.means).Data
	simd.Scale(means, momentum, means)
	simd.AddScaled(means, 1, gradient.Data)
	simd.AddScaled(gradient.Data, momentum, means)
	orthogonalize(gradient, scratch)
}

const newtonSchulzRounds = 4

// orthogonalize repeats x = ax + b(xxᵀ)x + c(xxᵀ)²x, which keeps the singular vectors.
func orthogonalize(m simd.Matrix, scratch *pass) {
	const a, b, c = 3.4445, -4.7750, 2.0315
	scratch.used = 0
	side, wide := min(m.Rows, m.Cols), m.Cols > m.Rows
	room, gram, factor := scratch.matrix(m.Rows, m.Cols).Data, scratch.matrix(side, side), scratch.matrix(side, side)
	x, next := m, scratch.matrix(m.Rows, m.Cols)
	// unit scales a matrix to a norm of 1, and returns what it multiplied it by.
	unit := func(values []float32) float32 {
		scale := float32(1 / math.Sqrt(float64(simd.Dot(values, values))+1e-20))
		simd.Scale(values, scale, values)
		return scale
	}
	unit(x.Data)
	for round := range newtonSchulzRounds {
		if wide {
			simd.Product(gram, x, x.PackTransposed(room), simd.Set)
		} else {
			simd.Product(gram, x, x.Pack(room), simd.TransposeLeft)
		}
		if round == 0 { // the Gram matrix's norm is a tighter bound, which saves a round
			simd.Scale(x.Data, float32(math.Sqrt(float64(unit(gram.Data)))), x.Data)
		}
		simd.Scale(factor.Data, b/c, gram.Data)
		simd.Product(factor, gram, gram.Pack(room), simd.Add)
		simd.Scale(factor.Data, c, factor.Data)
		for i := range side {
			factor.Row(i)[i] += a
		}
		if wide {
			simd.Product(next, factor, x.Pack(room), simd.Set)
		} else {
			simd.Product(next, x, factor.Pack(room), simd.Set)
		}
		x, next = next, x
	}
	copy(m.Data, x.Data)
}

package attention

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"phrasepipe/common/sys/simd"
)

// Each tensor's gradient must agree with central differences of the loss, along
// itself and along random directions, with dropout and links, on both kernels.
func TestGradients(t *testing.T) {
	defer func(was bool) { simd.Vectorized = was }(simd.Vectorized)
	for _, simd.Vectorized = range slices.Compact([]bool{simd.Vectorized, false}) {
		size, length := shape{64, 96, 2, 2, 5, 14, 23}, 19 // several heads, layers and panels
		if !simd.Vectorized {
			size, length = shape{32, 32, 1, 1, 5, 14, 23}, 4
		}
		checkGradients(t, size, length)
	}
}

func randomExample(random *rand.Rand, s shape, lengths ...int) *example {
	var e example
	for l, length := range lengths {
		from, to := s.outputs(language(l))
		for range length {
			link := int32(random.IntN(lengths[1-l]))
			e.sides[l] = append(e.sides[l], piece(from+random.IntN(to-from)))
			e.linked[l] = append(e.linked[l], extent{link, link + int32(random.IntN(3))})
		}
	}
	return &e
}

func randomNetwork(random *rand.Rand, s shape) *network {
	n := newNetwork(s)
	for i := range n.weights {
		n.weights[i] = float32(random.NormFloat64() / math.Sqrt(float64(s.width)))
	}
	n.prepare(false)
	return n
}

func checkGradients(t *testing.T, s shape, length int) {
	random := rand.New(rand.NewPCG(1, 1))
	n := randomNetwork(random, s)
	examples, pool := []*example{randomExample(random, s, length, 3), randomExample(random, s, 1, length)}, newMaskPool(random, 0.1, s.width)
	p, b := pass{network: n, guidance: 0.5}, batch{}
	loss := func(gradients []float32) (sum float64) {
		n.prepare(gradients != nil)
		p.gradients, p.noise = gradients, noise{rand.New(rand.NewPCG(2, 2)), 0.1, pool}
		for _, output := range []language{source, target} {
			b.fill(piece(s.targetStart), examples, output)
			for _, log := range p.predict(nil, &b) {
				sum -= log
			}
			sum += p.linkLoss
			p.backward()
		}
		return sum
	}
	gradients := make([]float32, len(n.weights))
	loss(gradients)
	for i, tensor := range n.tensors {
		weights, gradient := tensor.in(n.weights).Data, tensor.in(gradients).Data
		norm := math.Sqrt(float64(simd.Dot(gradient, gradient)))
		original, direction := slices.Clone(weights), slices.Clone(gradient)
		for trial := range 3 {
			const step = 0.01
			simd.Scale(direction, float32(1/math.Sqrt(float64(simd.Dot(direction, direction)))), direction)
			var slope float64
			for _, sign := range []float64{1, -1} {
				simd.AddScaled(weights, float32(sign*step), direction)
				slope += sign * loss(nil) / (2 * step)
				copy(weights, original)
			}
			// A random direction has only a small part of the gradient.
			tolerance := 0.002 + 0.01*norm
			if trial > 0 {
				tolerance = 0.002 + 0.01*norm/math.Sqrt(float64(len(weights)))
			}
			if want := float64(simd.Dot(direction, gradient)); !(math.Abs(slope-want) <= tolerance) {
				t.Errorf("tensor %d (%d × %d), direction %d, assembly %v: the slope is %v, but the gradient gives %v", i, tensor.rows, tensor.cols, trial, simd.Vectorized, slope, want)
			}
			for j := range direction {
				direction[j] = float32(random.NormFloat64())
			}
		}
	}
}

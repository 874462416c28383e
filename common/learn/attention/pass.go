package attention

import (
	"math"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/sys/hugepages"
	"phrasepipe/common/sys/simd"
)

// pass takes batches through a network, on one goroutine. In learning, each step
// leaves on the tape the way to its gradients, which are then run last first.
type pass struct {
	*network
	gradients []float32 // nil unless it is learning
	tape      []func()
	noise     noise
	guidance  float32 // the weight of the loss on word links
	linkLoss  float64

	memory []float32
	used   int
}

// matrix is scratch space with any content. It lasts until used is set back.
func (p *pass) matrix(rows, cols int) simd.Matrix {
	size := simd.Padded(rows * cols)
	if p.used+size > len(p.memory) {
		p.memory = hugepages.Make[float32](2 * (p.used + size)) // earlier matrices keep the old block
	}
	p.used += size
	return simd.Shape(p.memory[p.used-size:], rows, cols)
}

func (p *pass) zeros(rows, cols int) simd.Matrix {
	m := p.matrix(rows, cols)
	clear(m.Data)
	return m
}

func (p *pass) learning() bool { return p.gradients != nil }

// record ends a step that began when mark was in use. Only learning keeps its matrices.
func (p *pass) record(mark int, backward func()) {
	if p.learning() {
		p.tape = append(p.tape, backward)
	} else {
		p.used = mark
	}
}

// backward adds the batch's gradients to p.gradients.
func (p *pass) backward() {
	mark := p.used
	for _, step := range slices.Backward(p.tape) {
		step()
		p.used = mark
	}
}

// states are rows that each step adds to, with the loss's gradient at the same step.
type states struct{ values, gradient simd.Matrix }

func (p *pass) newStates(values simd.Matrix) states {
	if !p.learning() {
		return states{values: values}
	}
	return states{values, p.zeros(values.Rows, values.Cols)}
}

// encode starts on a batch, and returns what the decoder attends to.
func (p *pass) encode(b *batch) states {
	p.used, p.tape, p.linkLoss = 0, p.tape[:0], 0
	x := p.embed(b.encoded)
	for _, l := range p.encoder {
		p.attend(x, nil, attention{query: l.query, keyValue: l.keyValue, mix: l.mix, distances: l.distances, spans: b.whole})
		p.feedForward(x, l)
	}
	return p.normalized(x)
}

// forward returns the vector that each decoded row compares with the embeddings.
func (p *pass) forward(b *batch) states {
	encoded := p.encode(b)
	y := p.embed(b.decoded)
	for i, l := range p.decoder {
		p.attend(y, nil, attention{query: l.query, keyValue: l.keyValue, mix: l.mix, distances: l.distances, spans: b.prefixes, causal: true})
		cross := attention{query: l.crossQuery, keyValue: l.crossKeyValue, mix: l.crossMix, spans: b.crossing}
		if i == len(p.decoder)-1 {
			cross.linked = b.linked
		}
		p.attend(y, &encoded, cross)
		p.feedForward(y, l)
	}
	decoded, out := p.normalized(y), p.newStates(p.matrix(y.values.Rows, p.width))
	for _, s := range b.sections {
		in, exit := decoded.values.RowRange(s.from, s.to), p.exits[s.number]
		simd.Product(out.values.RowRange(s.from, s.to), in, exit.forward, simd.Set)
		p.record(p.used, func() {
			p.timesBackward(decoded.gradient.RowRange(s.from, s.to), simd.Set, in, exit, out.gradient.RowRange(s.from, s.to))
		})
	}
	return out
}

// embed gives half of a row to the distance from each end of the sentence.
func (p *pass) embed(inputs []input) states {
	x := p.newStates(p.zeros(len(inputs), p.width))
	scale, hidden := float32(math.Sqrt(float64(p.width))), p.noise.hiddenPieces(len(inputs))
	// each visits the rows of all that make up each input.
	each := func(all []float32, visit func(i int, row []float32)) {
		for i, in := range inputs {
			visit(i, p.tags.in(all).Row(in.tag))
			if hidden == nil || !hidden[i] {
				visit(i, p.embeddings.in(all).Row(int(in.piece)))
			}
		}
	}
	each(p.weights, func(i int, row []float32) { simd.AddScaled(x.values.Row(i), scale, row) })
	for i, in := range inputs {
		for half, position := range [...]int{in.fromStart, in.fromEnd} {
			if position != nowhere {
				simd.AddScaled(x.values.Row(i)[half*p.width/2:][:p.width/2], 0.7, p.positions.Row(position))
			}
		}
	}
	masks := p.noise.masks()
	masks.apply(x.values, x.values)
	p.record(p.used, func() {
		masks.apply(x.gradient, x.gradient)
		each(p.gradients, func(i int, row []float32) { simd.AddScaled(row, scale, x.gradient.Row(i)) })
	})
	return x
}

// normalize scales each row to a root mean square of 1 (Zhang and Sennrich 2019).
// The function that it returns takes the result's gradient back to x's.
func (p *pass) normalize(x states) (simd.Matrix, func(gradient simd.Matrix)) {
	const epsilon = 1e-6
	out, scales, width := p.matrix(x.values.Rows, p.width), p.matrix(1, x.values.Rows).Data, float32(p.width)
	for i := range scales {
		row := x.values.Row(i)
		scales[i] = 1 / float32(math.Sqrt(float64(simd.Dot(row, row)/width+epsilon)))
		simd.Scale(out.Row(i), scales[i], row)
	}
	return out, func(gradient simd.Matrix) {
		for i, scale := range scales {
			simd.AddScaled(x.gradient.Row(i), scale, gradient.Row(i))
			simd.AddScaled(x.gradient.Row(i), -scale*simd.Dot(gradient.Row(i), out.Row(i))/width, out.Row(i))
		}
	}
}

func (p *pass) normalized(x states) states {
	values, backward := p.normalize(x)
	out := p.newStates(values)
	p.record(p.used, func() { backward(out.gradient) })
	return out
}

func (p *pass) times(in simd.Matrix, l *linear) simd.Matrix {
	out := p.matrix(in.Rows, l.cols)
	simd.Product(out, in, l.forward, simd.Set)
	return out
}

// timesBackward takes the gradient of in × l back to l, and to in.
func (p *pass) timesBackward(inGradient simd.Matrix, mode simd.Mode, in simd.Matrix, l *linear, gradient simd.Matrix) {
	mark := p.used
	simd.Product(inGradient, gradient, l.backward, mode)
	simd.Product(l.in(p.gradients), in, gradient.Pack(p.matrix(gradient.Rows, gradient.Cols).Data), simd.Add|simd.TransposeLeft)
	p.used = mark
}

// addTimes adds in × l to x, with dropout. The function that it returns gives in's gradient.
func (p *pass) addTimes(x states, in simd.Matrix, l *linear) func() simd.Matrix {
	masks, mark := p.noise.masks(), p.used
	if masks.pool == nil {
		simd.Product(x.values, in, l.forward, simd.Add)
	} else {
		change := p.times(in, l)
		masks.apply(change, change)
		simd.AddScaled(x.values.Data, 1, change.Data)
	}
	p.used = mark
	return func() simd.Matrix {
		inGradient, gradient := p.matrix(in.Rows, in.Cols), x.gradient
		if masks.pool != nil {
			gradient = p.matrix(gradient.Rows, gradient.Cols)
			masks.apply(gradient, x.gradient)
		}
		p.timesBackward(inGradient, simd.Set, in, l, gradient)
		return inGradient
	}
}

// feedForward squares its rectified units (So et al. 2021).
func (p *pass) feedForward(x states, l layer) {
	mark := p.used
	in, normalizeBackward := p.normalize(x)
	units, squares := p.times(in, l.expand), p.matrix(in.Rows, p.inner)
	if !p.learning() {
		squares = units
	}
	for i := range units.Rows {
		simd.Rectify(units.Row(i), units.Row(i))
		simd.Multiply(squares.Row(i), 1, units.Row(i), units.Row(i))
	}
	addBackward := p.addTimes(x, squares, l.contract)
	p.record(mark, func() {
		gradient, inGradient := addBackward(), p.matrix(in.Rows, in.Cols)
		simd.Multiply(gradient.Data, 2, gradient.Data, units.Data)
		p.timesBackward(inGradient, simd.Set, in, l.expand, gradient)
		normalizeBackward(inGradient)
	})
}

// noise is dropout (Srivastava et al. 2014). The zero value drops nothing.
type noise struct {
	random    *rand.Rand
	pieceRate float32
	pool      []float32 // a row's mask is a random stretch of this
}

const maskStarts = 1 << 12

func newMaskPool(random *rand.Rand, rate float64, width int) []float32 {
	if rate == 0 {
		return nil
	}
	pool := make([]float32, maskStarts+width)
	for i := range pool {
		if random.Float64() >= rate {
			pool[i] = float32(1 / (1 - rate))
		}
	}
	return pool
}

func (n noise) hiddenPieces(count int) (hidden []bool) {
	if n.pieceRate > 0 {
		hidden = make([]bool, count)
		for i := range hidden {
			hidden[i] = n.random.Float32() < n.pieceRate
		}
	}
	return hidden
}

// masks are the same each time that they are applied.
type masks struct {
	pool []float32
	seed uint64
}

func (n noise) masks() masks {
	if n.pool == nil {
		return masks{}
	}
	return masks{n.pool, n.random.Uint64()}
}

func (m masks) apply(dst, values simd.Matrix) {
	if m.pool == nil {
		return
	}
	starts := rand.NewPCG(m.seed, 0)
	for i := range dst.Rows {
		simd.Multiply(dst.Row(i), 1, values.Row(i), m.pool[starts.Uint64()%maskStarts:])
	}
}

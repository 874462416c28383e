package attention

import (
	"math"
	"math/rand/v2"

	"phrasepipe/common/sys/hugepages"
	"phrasepipe/common/sys/simd"
)

// HeadSize is the width of one head of attention. A network's width is a multiple of it.
const HeadSize = 32

// reach is the longest distance that has a bias of its own (Raffel et al. 2020).
const reach = 8

// language is a side of a pair.
type language int

const (
	source language = iota
	target
)

func (l language) other() language { return 1 - l }

// task is one way to predict a sentence from its translation.
type task struct {
	output      language
	rightToLeft bool
	number      int
}

// tasks are in the order of the scores.
var tasks = [...]task{{target, false, 0}, {target, true, 1}, {source, false, 2}}

// shape is the size of a network.
type shape struct {
	width, inner                 int
	encoderLayers, decoderLayers int
	// The source's pieces are [0, sourceEnd), and the target's [targetStart, pieces).
	targetStart, sourceEnd, pieces int
}

// outputs is the range of pieces that a language has.
func (s shape) outputs(l language) (from, to int) {
	if l == source {
		return 0, s.sourceEnd
	}
	return s.targetStart, s.pieces
}

// tensor is a matrix's place among the weights, or among their gradients.
type tensor struct{ offset, rows, cols int }

func (t tensor) in(all []float32) simd.Matrix { return simd.Shape(all[t.offset:], t.rows, t.cols) }

// linear is a tensor that rows are multiplied by, with copies laid out for that.
type linear struct {
	tensor
	forward, backward simd.Factor
}

// layer has the weights of one step of the encoder, or with the cross ones, of the decoder.
type layer struct {
	query, keyValue, mix                *linear
	distances                           tensor // a row of biases for each head
	crossQuery, crossKeyValue, crossMix *linear
	expand, contract                    *linear
}

// network is a Transformer (Vaswani et al. 2017) that normalizes before each
// step, and has one table of pieces for its inputs and outputs (Press and Wolf 2017).
type network struct {
	shape
	weights []float32
	tensors []tensor
	linears []*linear

	embeddings       tensor
	tags             tensor // a row for each task's decoder, then each language's encoder
	biases           [2]tensor
	encoder, decoder []layer
	exits            [len(tasks)]*linear

	outputFactors [2]linear // each language's embeddings
	packed        [2][]float32
	positions     simd.Matrix
}

func newNetwork(s shape) *network {
	n, size := &network{shape: s}, 0
	newTensor := func(rows, cols int) tensor {
		n.tensors, size = append(n.tensors, tensor{size, rows, cols}), size+simd.Padded(rows*cols)
		return n.tensors[len(n.tensors)-1]
	}
	newLinear := func(rows, cols int) *linear {
		n.linears = append(n.linears, &linear{tensor: newTensor(rows, cols)})
		return n.linears[len(n.linears)-1]
	}
	d := s.width
	n.embeddings, n.tags = newTensor(s.pieces+simd.Panel, d), newTensor(len(tasks)+2, d)
	for l := range n.biases {
		from, to := s.outputs(language(l))
		n.biases[l] = newTensor(1, to-from)
		n.outputFactors[l].tensor = tensor{n.embeddings.offset + from*d, simd.Padded(to - from), d}
	}
	for i := range s.encoderLayers + s.decoderLayers {
		l := layer{
			query: newLinear(d, d), keyValue: newLinear(d, 2*d), mix: newLinear(d, d), distances: newTensor(d/HeadSize, 2*reach+1),
			expand: newLinear(d, s.inner), contract: newLinear(s.inner, d),
		}
		if i < s.encoderLayers {
			n.encoder = append(n.encoder, l)
			continue
		}
		l.crossQuery, l.crossKeyValue, l.crossMix = newLinear(d, d), newLinear(d, 2*d), newLinear(d, d)
		n.decoder = append(n.decoder, l)
	}
	for t := range n.exits {
		n.exits[t] = newLinear(d, d)
	}
	n.weights, n.positions = hugepages.Make[float32](size), sinusoids(d/2)
	return n
}

// sinusoids has a row for each distance from an end of a sentence.
func sinusoids(width int) simd.Matrix {
	const slowest = 200
	table := simd.Shape(make([]float32, (MaxPieces+1)*width), MaxPieces+1, width)
	for position := range table.Rows {
		for i := 0; i < width; i += 2 {
			sin, cos := math.Sincos(float64(position) * math.Pow(slowest, -float64(i)/float64(width)))
			table.Row(position)[i], table.Row(position)[i+1] = float32(sin), float32(cos)
		}
	}
	return table
}

// randomize starts each layer as the identity, and its heads as looking at their neighbours.
func (n *network) randomize(random *rand.Rand) {
	fill := func(t tensor, deviation float64) {
		for i := range t.rows * t.cols {
			n.weights[t.offset+i] = float32(deviation * random.NormFloat64())
		}
	}
	unit := 1 / math.Sqrt(float64(n.width))
	fill(n.embeddings, 0.7*unit)
	fill(n.tags, unit/2)
	for _, l := range n.linears {
		fill(l.tensor, unit)
	}
	for i, l := range append(n.encoder[:len(n.encoder):len(n.encoder)], n.decoder...) {
		for _, last := range []*linear{l.mix, l.crossMix, l.contract} {
			if last != nil {
				clear(last.in(n.weights).Data)
			}
		}
		for head := range l.distances.rows {
			centre, slope := -1, [...]float64{1.5, 1.5, 0.4, 0.1}[head%4]
			if head%4 == 1 && i < len(n.encoder) {
				centre = 1
			} else if head%4 == 1 {
				centre = -2
			}
			for distance := -reach; distance <= reach; distance++ {
				l.distances.in(n.weights).Row(head)[reach+distance] = float32(-slope * math.Abs(float64(distance-centre)))
			}
		}
	}
}

// prepare lays the weights out for products, after they have changed.
func (n *network) prepare(forLearning bool) {
	size := len(n.weights) + n.outputFactors[source].rows*n.width + n.outputFactors[target].rows*n.width
	if n.packed[0] == nil {
		n.packed[0] = hugepages.Make[float32](size)
	}
	if n.packed[1] == nil && forLearning {
		n.packed[1] = hugepages.Make[float32](size)
	}
	for _, l := range n.linears {
		l.forward = l.in(n.weights).Pack(n.packed[0][l.offset:])
		if forLearning {
			l.backward = l.in(n.weights).PackTransposed(n.packed[1][l.offset:])
		}
	}
	offset := len(n.weights)
	for i := range n.outputFactors {
		l := &n.outputFactors[i]
		l.forward = l.in(n.weights).PackTransposed(n.packed[0][offset:])
		if forLearning {
			l.backward = l.in(n.weights).Pack(n.packed[1][offset:])
		}
		offset += l.rows * l.cols
	}
}

// Package attention scores translations with a small Transformer over subwords.
// One network predicts the target from the source, from each end, and the source
// from the target. It is trained on the CPU, in a set amount of work.
package attention

import (
	"io"
	"math"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/vocab"
	"phrasepipe/common/text/subword"
)

// Format is the kind of file that Write makes.
var Format = modelfile.Format{Kind: "attention-model", Version: 1}

// Limits on the size of a model.
const (
	MaxWidth  = 512
	MaxLayers = 8
)

// Model is a network and its subwords. Any number of goroutines may use it, each
// through a Scorer of its own.
type Model struct {
	pieces  *vocab.Vocab
	network *network
}

// The end and the unknown piece are the first that both languages have.
func (m *Model) end() piece { return piece(m.network.targetStart) }

func (m *Model) cutter(l language) subword.Cutter {
	from, to := m.network.outputs(l)
	return subword.Cutter{Pieces: m.pieces, From: piece(from), To: piece(to), Unknown: m.end() + 1}
}

// Write saves the model. A weight is 16 bits, in units of its tensor's scale.
func (m *Model) Write(w io.Writer) error {
	n := m.network
	weights, scales := make([]int16, len(n.weights)), make([]float32, len(n.tensors))
	for i, t := range n.tensors {
		largest := float32(1e-9)
		for _, weight := range t.in(n.weights).Data {
			largest = max(largest, weight, -weight)
		}
		scales[i] = largest / math.MaxInt16
		for j, weight := range t.in(n.weights).Data {
			weights[t.offset+j] = int16(math.Round(float64(weight / scales[i])))
		}
	}
	var sizes []uint32
	for _, size := range []int{n.width, n.inner, n.encoderLayers, n.decoderLayers, n.targetStart, n.sourceEnd} {
		sizes = append(sizes, uint32(size))
	}
	return Format.Write(w, append(m.pieces.Sections("pieces"),
		modelfile.Array("sizes", sizes), modelfile.Array("scales", scales), modelfile.Array("weights", weights))...)
}

// Open reads the model at path.
func Open(path string) (*Model, error) {
	file, err := Format.Open(path)
	if err != nil {
		return nil, err
	}
	return load(file)
}

func load(file *modelfile.File) (*Model, error) {
	pieces, sizes := vocab.Load(file, "pieces"), modelfile.Get[uint32](file, "sizes")
	scales, weights := modelfile.Get[float32](file, "scales"), modelfile.Get[int16](file, "weights")
	if !file.Check(len(sizes) == 6, "bad sizes") {
		return nil, file.Err()
	}
	s := shape{int(sizes[0]), int(sizes[1]), int(sizes[2]), int(sizes[3]), int(sizes[4]), int(sizes[5]), pieces.Len()}
	if !file.Check(s.valid() && s.pieces*s.width < len(weights), "bad sizes") {
		return nil, file.Err()
	}
	n := newNetwork(s)
	if !file.Check(len(weights) == len(n.weights) && len(scales) == len(n.tensors), "bad network") {
		return nil, file.Err()
	}
	for i, t := range n.tensors {
		file.Check(scales[i] > 0 && scales[i] < 1, "bad scale")
		for j := t.offset; j < t.offset+t.rows*t.cols; j++ {
			n.weights[j] = scales[i] * float32(weights[j])
		}
	}
	n.prepare(false)
	return &Model{pieces, n}, file.Err()
}

func (s shape) valid() bool {
	within := func(n, limit int) bool { return 0 < n && n <= limit }
	return within(s.width, MaxWidth) && s.width%HeadSize == 0 && within(s.inner, 4*s.width) && s.inner%HeadSize == 0 &&
		within(s.encoderLayers, MaxLayers) && within(s.decoderLayers, MaxLayers) &&
		within(s.sourceEnd, s.pieces) && within(s.targetStart+1, s.sourceEnd-1)
}

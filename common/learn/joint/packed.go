package joint

import (
	"encoding/binary"
	"math"
	"slices"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/simd"
)

// packedRows is a table of weights in which each row has as many bits as it earns: from
// eight for a common word down to none. Row i is data[starts[i]:starts[i+1]], which is the
// high half of its step as a float and then its levels.
type packedRows struct {
	starts []uint32
	data   []byte
}

const stepSize = 2

// precisions are the best even quantizers of a normal distribution (Max 1960): the step in
// standard deviations, and the share of the variance that is lost.
var precisions = []struct {
	bits       int
	step, loss float64
}{{0, 0, 1}, {1, 1.596, 0.363}, {2, 0.996, 0.119}, {4, 0.335, 0.0115}, {8, 0.04, 0.0001}}

// bitPrice is the mean squared error, in what an event adds to a hidden unit, that one
// more bit for each weight of a row must save.
const bitPrice = 2e-8

func paddedWidth(hidden int) int { return (hidden + simd.PackedBlock - 1) &^ (simd.PackedBlock - 1) }

// packRows weighs each row's error by its use, which is its mean squared weight in an event.
func packRows(weights []float32, hidden int, use []float64) packedRows {
	p, padded := packedRows{starts: []uint32{0}}, make([]float32, paddedWidth(hidden))
	for i := range use {
		copy(padded, weights[i*hidden:][:hidden])
		variance := float64(simd.Dot(padded, padded)) / float64(hidden)
		best := precisions[0]
		for _, next := range precisions[1:] {
			if use[i]*variance*(best.loss-next.loss) > bitPrice*float64(next.bits-best.bits) {
				best = next
			}
		}
		if best.bits > 0 {
			step := float32(best.step * math.Sqrt(variance))
			if best.bits == 8 { // there is room for the outliers
				step = max(slices.Max(padded), -slices.Min(padded)) / 126
			}
			high := uint16(math.Float32bits(step) >> 16)
			p.data = simd.Pack(binary.LittleEndian.AppendUint16(p.data, high), padded, best.bits, math.Float32frombits(uint32(high)<<16))
		}
		p.starts = append(p.starts, uint32(len(p.data)))
	}
	return p
}

// add adds a multiple of a row to dst, which has the padded width.
func (p *packedRows) add(dst []float32, factor float32, row int) {
	if data := p.data[p.starts[row]:p.starts[row+1]]; len(data) > 0 {
		step := math.Float32frombits(uint32(binary.LittleEndian.Uint16(data)) << 16)
		simd.AddPacked(dst, factor*step, data[stepSize:], int(uint32(8*(len(data)-stepSize))/uint32(len(dst))))
	}
}

// sections has each row's bits in place of its start.
func (p *packedRows) sections(name string, hidden int) []modelfile.Section {
	bits := make([]uint8, len(p.starts)-1)
	for row := range bits {
		bits[row] = uint8(8 * (max(int(p.starts[row+1]-p.starts[row]), stepSize) - stepSize) / paddedWidth(hidden))
	}
	return []modelfile.Section{modelfile.Array(name+".bits", bits), modelfile.Array(name+".rows", p.data)}
}

func loadRows(file *modelfile.File, name string, rows, hidden int) packedRows {
	p, end, sound := packedRows{make([]uint32, 1, rows+1), modelfile.Get[byte](file, name+".rows")}, 0, true
	for _, bits := range modelfile.Get[uint8](file, name+".bits") {
		if sound = sound && bits <= 8 && bits&(bits-1) == 0; bits > 0 {
			end += stepSize + int(bits)*paddedWidth(hidden)/8
		}
		p.starts = append(p.starts, uint32(end))
	}
	file.Check(sound && len(p.starts) == rows+1 && end == len(p.data), "bad network")
	return p
}

// pack replaces a trained network's weights by packed ones.
func (n *network) pack(t *trainingSet) {
	const mostPairs = 200_000
	inputUse, outputUse := make([]float64, n.inputRows()), make([]float64, n.outputRows())
	var p pair
	var events []event
	var terms []term
	total := 0.0
	for i := 0; i < t.size(); i += t.size()/mostPairs + 1 {
		t.load(&p, i)
		events = n.events(events[:0], &p)
		for _, e := range events {
			terms = n.appendHistory(n.appendWindow(terms[:0], p.source, e.anchor), &e)
			terms = n.appendBag(terms, p.source, bagStart(p.source, e.anchor))
			for _, term := range terms {
				inputUse[term.row] += float64(term.weight * term.weight)
			}
			outputUse[e.output]++
			total++
		}
	}
	// A wrong word must score low as surely as a right one scores high, however rare it is.
	const leastOutputUse = 1e-4
	for row := range inputUse {
		inputUse[row] /= total
	}
	for row := range outputUse {
		outputUse[row] = outputUse[row]/total + leastOutputUse
	}
	n.packedInputs, n.packedOutputs = packRows(n.inputs, n.hidden, inputUse), packRows(n.outputs, n.hidden, outputUse)
	n.inputs, n.outputs = nil, nil
}

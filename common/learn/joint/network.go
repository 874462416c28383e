package joint

import (
	"math"

	"phrasepipe/common/sys/simd"
)

// maxBag bounds the source words that stand for the whole sentence.
const maxBag = 64

// shape is the size of a network's parts.
type shape struct {
	task
	hidden, sourceWords, targetWords int
}

// The rows of the input table are a bias, the history's words by slot, and if the
// task is anchored, the window's words by slot and the words of the bag.
func (s shape) historyRow(slot int, w word) int { return 1 + slot*s.targetWords + int(w) }
func (s shape) windowRow(slot int, w word) int {
	return s.historyRow(s.history, 0) + slot*s.sourceWords + int(w)
}
func (s shape) bagRow(w word) int { return s.windowRow(windowSize, w) }

func (s shape) inputRows() int {
	if s.anchored {
		return s.bagRow(0) + s.sourceWords
	}
	return s.windowRow(0, 0)
}

func (s shape) outputRows() int {
	return [...]int{targetWords: s.targetWords, sourceWords: s.sourceWords, jumps: jumpClasses}[s.outputs]
}

// network has one rectified hidden layer, to which each input adds a row. It is
// trained to be normalized, so that one output's score is its log probability.
type network struct {
	shape
	inputs, outputs, biases []float32
	// After training, these stand for the inputs and the outputs.
	packedInputs, packedOutputs packedRows
}

func (n *network) isPacked() bool { return n.inputs == nil }

// width is that of the vectors that the network works on.
func (n *network) width() int {
	if n.isPacked() {
		return paddedWidth(n.hidden)
	}
	return n.hidden
}

func (n *network) input(row int) []float32 { return n.inputs[row*n.hidden : (row+1)*n.hidden] }
func (n *network) output(w word) []float32 { return n.outputs[int(w)*n.hidden : (int(w)+1)*n.hidden] }

// term is an input's row with its weight.
type term struct {
	row    int
	weight float32
}

func (s shape) appendHistory(dst []term, e *event) []term {
	for slot, w := range e.history[:s.history] {
		dst = append(dst, term{s.historyRow(slot, w), 1})
	}
	return dst
}

// appendWindow appends the bias and the source words around the anchor.
func (s shape) appendWindow(dst []term, source []word, anchor int32) []term {
	if dst = append(dst, term{0, 1}); !s.anchored {
		return dst
	}
	for slot := range windowSize {
		dst = append(dst, term{s.windowRow(slot, at(source, int(anchor)-reach+slot)), 1})
	}
	return dst
}

// bagStart is where an anchor's bag begins; it is 0 unless the sentence is long.
func bagStart(source []word, anchor int32) int {
	return max(0, min(int(anchor)-maxBag/2, len(source)-maxBag))
}

func (s shape) appendBag(dst []term, source []word, first int) []term {
	if !s.anchored {
		return dst
	}
	bag := source[first:min(len(source), first+maxBag)]
	weight := float32(1 / math.Sqrt(float64(len(bag))))
	for _, w := range bag {
		dst = append(dst, term{s.bagRow(w), weight})
	}
	return dst
}

func (n *network) addTerms(hidden []float32, terms []term) {
	for _, t := range terms {
		if n.isPacked() {
			n.packedInputs.add(hidden, t.weight, t.row)
		} else {
			simd.AddScaled(hidden, t.weight, n.input(t.row))
		}
	}
}

func (n *network) score(hidden []float32, w word) float32 {
	return simd.Dot(hidden, n.output(w)) + n.biases[w]
}

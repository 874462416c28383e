package joint

import (
	"math"

	"gonum.org/v1/gonum/blas/gonum"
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

// appendSource appends the inputs that depend on the anchor alone.
func (s shape) appendSource(dst []term, source []word, anchor int32) []term {
	if dst = append(dst, term{0, 1}); !s.anchored {
		return dst
	}
	for slot := range windowSize {
		dst = append(dst, term{s.windowRow(slot, at(source, int(anchor)-reach+slot)), 1})
	}
	first := max(0, min(int(anchor)-maxBag/2, len(source)-maxBag))
	bag := source[first:min(len(source), first+maxBag)]
	weight := float32(1 / math.Sqrt(float64(len(bag))))
	for _, w := range bag {
		dst = append(dst, term{s.bagRow(w), weight})
	}
	return dst
}

func (n *network) addTerms(hidden []float32, terms []term) {
	for _, t := range terms {
		addScaled(hidden, t.weight, n.input(t.row))
	}
}

// rectify clears the negative values, without a branch to mispredict.
func rectify(values []float32) {
	for i, value := range values {
		bits := math.Float32bits(value)
		values[i] = math.Float32frombits(bits &^ uint32(int32(bits)>>31))
	}
}

func (n *network) score(hidden []float32, w word) float32 {
	return dot(hidden, n.output(w)) + n.biases[w]
}

func dot(a, b []float32) float32 { return gonum.Implementation{}.Sdot(len(a), a, 1, b, 1) }

func addScaled(dst []float32, factor float32, values []float32) {
	gonum.Implementation{}.Saxpy(len(dst), factor, values, 1, dst, 1)
}

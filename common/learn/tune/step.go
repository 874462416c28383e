package tune

import (
	"cmp"
	"math"
	"slices"
)

// size measures weights by the dense ones, each counted in its feature's spread.
func size(weights, spreads []float64) (sum float64) {
	for i, spread := range spreads {
		sum += weights[i] * spread * weights[i] * spread
	}
	return math.Sqrt(sum)
}

// limitStep returns the point on the way from the start to tuned that is at most
// maxStep from the start, relative to the start's size, and whether that
// falls short of tuned.
//
// A k-best list holds only what the weights that made it liked. Far from those
// weights the decoder finds translations that no list foresaw, and they are
// usually nonsense.
func (p *problem) limitStep(tuned []float64, maxStep float64, scaleIsFree, firstLists bool) (weights []float64, limited bool) {
	spreads := p.denseSpreads()
	from, to := size(p.start, spreads), size(tuned, spreads)
	if from == 0 || to == 0 {
		return tuned, false
	}
	step := slices.Clone(tuned)
	if scaleIsFree {
		scale(step, from/to)
	}
	addScaled(step, -1, p.start)
	if distance := size(step, spreads); distance > maxStep*from {
		limited = true
		scale(step, maxStep*from/distance)
	}
	if firstLists {
		p.foreseeLength(step, spreads)
	}
	addScaled(step, 1, p.start)
	return step, limited
}

// foreseeLength corrects a step for the length that the first lists cannot show.
//
// A list holds few of a long sentence's variants, so the length of its best
// candidate soon stops following the weights, while the decoder's goes on. A
// tuner that wants 4% more words then asks for weights that give 10% more. Short
// steps are foreseen well, so their effect on length is extended in a straight line.
func (p *problem) foreseeLength(step, spreads []float64) {
	const (
		probeSize = 0.03 // of the start's
		minWords  = 30   // that a probe must add, for its slope to be more than noise
	)
	axis := p.lengthAxis()
	if axis < 0 || size(step, spreads) == 0 {
		return
	}
	lengthAt := func(share float64, direction []float64) float64 {
		weights := slices.Clone(p.start)
		addScaled(weights, share, direction)
		return p.total(p.choose(weights))[p.metric.WordsIndex()]
	}
	probe := func(direction []float64) (words, slope float64) {
		share := probeSize * size(p.start, spreads) / size(direction, spreads)
		words = lengthAt(share, direction) - lengthAt(-share, direction)
		return words, words / (2 * share)
	}
	unit := make([]float64, len(step))
	unit[axis] = 1
	if words, perUnit := probe(unit); math.Abs(words) >= minWords {
		_, foreseen := probe(step)
		step[axis] += (lengthAt(1, step) - lengthAt(0, step) - foreseen) / perUnit
	}
}

// mendLength moves the weight that governs length, if the chosen candidates are
// too long or too short. PRO needs that most: it judges each sentence alone, so
// it never sees the length of the whole.
func (p *problem) mendLength(weights []float64) {
	axis := p.lengthAxis()
	if axis < 0 || p.metric.Excess(p.total(p.choose(weights))) == 0 {
		return
	}
	search := p.newLineSearch(nil)
	direction := make([]float64, p.dense)
	direction[axis] = 1
	for i := range p.sentences {
		p.score(p.sentences[i].part(search.scores), &p.sentences[i], weights)
	}
	step, gain := search.best(search.slopesAlong(direction), cmp.Or(sumOfSizes(weights[:p.dense]), 1))
	if gain > p.gain(weights) {
		weights[axis] += step
	}
}

// lengthAxis is the dense feature that counts words, as a word penalty does, or
// -1. It is found by its correlation with length, since names vary between toolkits.
func (p *problem) lengthAxis() int {
	const minCorrelation = 0.9
	words := p.metric.WordsIndex()
	products, squares, lengthSquares := make([]float64, p.dense), make([]float64, p.dense), 0.0
	for i := range p.sentences {
		s := &p.sentences[i]
		for c := range s.base { // features are held as differences from the first candidate's
			length := float64(p.statsOf(s, c)[words] - p.statsOf(s, 0)[words])
			lengthSquares += length * length
			for k, value := range p.denseOf(s, c) {
				products[k] += length * float64(value)
				squares[k] += float64(value) * float64(value)
			}
		}
	}
	axis, strongest := -1, minCorrelation
	for k, product := range products {
		if correlation := math.Abs(product) / math.Sqrt(squares[k]*lengthSquares); correlation > strongest {
			axis, strongest = k, correlation
		}
	}
	return axis
}

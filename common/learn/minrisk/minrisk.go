// Package minrisk is the objective of minimum-risk training: the metric of the
// statistics expected under a softmax of each list's scores (Smith and Eisner
// 2006; Rosti et al. 2011). That is MERT's objective made smooth. The decoder's
// tuner and the reranker both minimize it.
package minrisk

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"phrasepipe/common/eval/metric"
)

// Lists are the candidates of each sentence. Their stats are the metric's, in a
// row for each candidate.
type Lists interface {
	// Score visits each list with its candidates' scores under weights. It may
	// visit several lists at once.
	Score(weights []float64, visit func(sentence int, scores []float64, stats []float32)) error
	// AddFeatures adds to sum each candidate's features times its coefficient.
	// It asks for the coefficients of one list at a time.
	AddFeatures(sum []float64, coefficients func(sentence int, stats []float32) []float64) error
}

// Options describe an objective.
type Options struct {
	Metric    metric.Metric
	Sentences int // more than any sentence's number
	// Unit is the change in the metric that counts as a loss of 1.
	Unit float64
	// DocumentSize is the sentences in each of the random documents over which
	// the metric is averaged. Their lengths vary as those of new text will, which
	// rounds off the corner of the brevity penalty.
	DocumentSize int
	Seed         uint64
}

// HeldOutNoise is the temperature at which to Expect when judging held-out lists,
// in units of the spread of a list's scores. It shares near ties.
//
// The decoder was usually tuned on those lists, and wins its near ties there by a
// luck that new text will not repeat. Against its exact choices, a learner that
// would gain seems to lose. Sharing ties also steadies the comparison of settings.
// With much more noise, a length that suits the samples no longer suits the winners.
const HeldOutNoise = 0.1

const (
	// minDocuments is reached by dealing the sentences out several times.
	minDocuments = 32
	// negligible is the log odds against the best candidate below which one is ignored.
	negligible = -12
)

// Objective is a loss to minimize.
type Objective struct {
	Options
	lists  Lists
	deals  [][]int32 // for each deal, the document of each sentence
	totals []metric.Stats
	slopes []metric.Stats // of the loss, by each document's statistics

	expected      []metric.Stats
	probabilities [][]float32
	coefficients  []float64
}

// New makes the objective of some lists.
func New(lists Lists, options Options) *Objective {
	o := &Objective{
		Options: options, lists: lists,
		expected: metric.NewTable(options.Metric, options.Sentences), probabilities: make([][]float32, options.Sentences),
	}
	random, perDeal := rand.New(rand.NewPCG(options.Seed, 0)), max(1, options.Sentences/options.DocumentSize)
	documents := 0
	for documents == 0 || perDeal > 1 && documents < minDocuments {
		deal := make([]int32, options.Sentences)
		for sentence, place := range random.Perm(len(deal)) {
			deal[sentence] = int32(documents + place%perDeal)
		}
		o.deals, documents = append(o.deals, deal), documents+perDeal
	}
	o.totals, o.slopes = metric.NewTable(o.Metric, documents), metric.NewTable(o.Metric, documents)
	return o
}

// Fix counts a sentence that has no list, with the given statistics.
func (o *Objective) Fix(sentence int, stats metric.Stats) { copy(o.expected[sentence], stats) }

// Loss returns the loss at weights, and adds its gradient to the given one.
func (o *Objective) Loss(weights, gradient []float64) (float64, error) {
	if err := o.lists.Score(weights, o.expect); err != nil {
		return 0, err
	}
	for _, total := range o.totals {
		clear(total)
	}
	for _, deal := range o.deals {
		for sentence, document := range deal {
			o.totals[document].Add(o.expected[sentence])
		}
	}
	loss, factor := 0.0, -1/(o.Unit*float64(len(o.totals)))
	for document, total := range o.totals {
		loss += factor * metric.Gain(o.Metric, total)
		differentiate(o.slopes[document], o.Metric, total)
		floats.Scale(factor, o.slopes[document])
	}
	return loss, o.lists.AddFeatures(gradient, o.attribute)
}

// expect sets a sentence's probabilities and expected statistics.
func (o *Objective) expect(sentence int, scores []float64, stats []float32) {
	o.probabilities[sentence] = Expect(o.expected[sentence], scores, 1, stats, o.probabilities[sentence])
}

// Expect overwrites dst with the statistics expected under a softmax of the scores
// over a temperature. It returns the probabilities, in buffer if they fit.
func Expect(dst metric.Stats, scores []float64, temperature float64, stats, buffer []float32) (probabilities []float32) {
	clear(dst)
	probabilities = slices.Grow(buffer[:0], len(scores))[:len(scores)]
	highest, sum := slices.Max(scores), 0.0
	for c, score := range scores {
		probabilities[c] = 0
		if odds := (score - highest) / temperature; odds > negligible {
			p := math.Exp(odds)
			probabilities[c], sum = float32(p), sum+p
			for k, value := range stats[c*len(dst):][:len(dst)] {
				dst[k] += p * float64(value)
			}
		}
	}
	for c := range probabilities {
		probabilities[c] /= float32(sum)
	}
	floats.Scale(1/sum, dst)
	return probabilities
}

// attribute gives the derivative of the loss by each candidate's score:
// p(c) × slope · (stats(c) − expected stats).
func (o *Objective) attribute(sentence int, stats []float32) []float64 {
	slope := make(metric.Stats, o.Metric.Size())
	for _, deal := range o.deals {
		slope.Add(o.slopes[deal[sentence]])
	}
	mean := floats.Dot(slope, o.expected[sentence])
	o.coefficients = o.coefficients[:0]
	for c, p := range o.probabilities[sentence] {
		change := -mean
		if p != 0 {
			for k, value := range stats[c*len(slope):][:len(slope)] {
				change += slope[k] * float64(value)
			}
		}
		o.coefficients = append(o.coefficients, float64(p)*change)
	}
	return o.coefficients
}

// differentiate fills slope with the gradient of the gain at total. Finite
// differences serve for any metric.
func differentiate(slope metric.Stats, m metric.Metric, total metric.Stats) {
	const relativeStep = 1e-5
	for k, value := range total {
		step := relativeStep * value
		if slope[k] = 0; !(step > 0) { // no likely candidate has any, and metrics jump at zero
			continue
		}
		total[k] = value + step
		above := metric.Gain(m, total)
		total[k] = value - step
		slope[k] = (above - metric.Gain(m, total)) / (2 * step)
		total[k] = value
	}
}

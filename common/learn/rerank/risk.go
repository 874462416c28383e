package rerank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"phrasepipe/common/eval/metric"
)

const (
	// riskSharpness is the decoder score's weight at the start, per standard deviation.
	riskSharpness = 1.5
	// riskSparseScale divides a sparse weight before it is penalized: each is
	// seen far less often than a dense one.
	riskSparseScale = 0.3
	riskEvaluations = 40
	// riskShardSize is the sentences in each of the documents whose scores are
	// averaged. Their lengths vary as those of new text will, which rounds off the
	// corner of the brevity penalty.
	riskShardSize = 100
	// negligible is the log odds against the best hypothesis below which one is ignored.
	negligible = -10
)

// risk maximizes the metric of the expected statistics under a softmax of the
// scores (Smith and Eisner 2006), less an L2 penalty. Unlike the learners that
// compare hypotheses one list at a time, it sees the length of the whole document.
func (s split) risk(setting Setting) ([][]float64, error) {
	r := newExpectation(s, setting)
	x := make([]float64, len(r.free))
	// A line search that fails has still found its best point.
	_, _ = optimize.Minimize(optimize.Problem{Func: r.loss, Grad: r.gradient}, x,
		&optimize.Settings{FuncEvaluations: riskEvaluations, Converger: &optimize.FunctionConverge{Absolute: 1e-4, Iterations: 3}},
		&optimize.LBFGS{Store: 10, Linesearcher: &optimize.MoreThuente{DecreaseFactor: 1e-4}})
	return [][]float64{r.best}, r.err
}

// expectation is the objective of risk. Its variables are the distances of the
// free weights from the decoder's, and its values are per sentence.
type expectation struct {
	split
	work    workspace
	penalty float64
	free    []uint32
	scales  []float64 // of each variable

	at, weights, best []float64
	least             float64
	softmax           [][]float64    // from the latest loss, for the sentences whose lists are in memory
	expected, totals  []metric.Stats // by sentence; by shard
	err               error
}

func newExpectation(s split, setting Setting) *expectation {
	sentences := len(s.firstStats)
	r := &expectation{
		split: s, work: workspace{denseOnly: !setting.Sparse}, penalty: setting.Regularization / float64(sentences),
		weights: s.decoderWeights(riskSharpness), best: s.decoderWeights(riskSharpness), least: math.Inf(1),
		expected: metric.NewTable(s.Metric, sentences), totals: metric.NewTable(s.Metric, max(1, sentences/riskShardSize)),
	}
	r.softmax = make([][]float64, len(s.examples.held))
	for feature := range uint32(s.keys.Len()) {
		if s.dense[feature] != nil {
			r.free, r.scales = append(r.free, feature), append(r.scales, 1)
		} else if setting.Sparse {
			r.free, r.scales = append(r.free, feature), append(r.scales, riskSparseScale)
		}
	}
	for sentence, stats := range s.firstStats { // an empty list has no example to set them
		copy(r.expected[sentence], stats)
	}
	return r
}

func (r *expectation) pass(visit func(*example)) {
	if r.err == nil {
		r.err = r.each(visit)
	}
}

// probabilities is the softmax of a list's scores.
func (r *expectation) probabilities(e *example) []float64 {
	p := r.work.score(e, r.weights)
	highest, sum := p[argmax(p)], 0.0
	for hyp, score := range p {
		if p[hyp] = 0; score-highest > negligible {
			p[hyp] = math.Exp(score - highest)
			sum += p[hyp]
		}
	}
	floats.Scale(1/sum, p)
	return p
}

func (r *expectation) loss(x []float64) float64 {
	r.at = append(r.at[:0], x...)
	for i, feature := range r.free {
		r.weights[feature] = x[i] * r.scales[i]
	}
	r.weights[scoreFeature] += riskSharpness
	r.pass(func(e *example) {
		expected := r.expected[e.sentence]
		clear(expected)
		probabilities := r.probabilities(e)
		if e.sentence < len(r.softmax) {
			r.softmax[e.sentence] = append(r.softmax[e.sentence][:0], probabilities...)
		}
		for hyp, p := range probabilities {
			if p > 0 {
				for k, value := range row(e.stats, len(expected), hyp) {
					expected[k] += p * float64(value)
				}
			}
		}
	})
	loss := r.penalty*floats.Dot(x, x)/2 - r.meanGain()
	if loss < r.least {
		r.least = loss
		copy(r.best, r.weights)
	}
	return loss
}

func (r *expectation) meanGain() (gain float64) {
	for _, total := range r.totals {
		clear(total)
	}
	for sentence, stats := range r.expected {
		if r.trains(sentence) {
			r.totals[sentence%len(r.totals)].Add(stats)
		}
	}
	for _, total := range r.totals {
		gain += metric.Gain(r.Metric, total)
	}
	return gain / (r.gainUnit * float64(len(r.totals)))
}

// gradient applies the chain rule: a hypothesis's score moves the expected
// statistics by its probability times its own statistics' distance from them.
func (r *expectation) gradient(gradient, x []float64) {
	if !slices.Equal(x, r.at) {
		r.loss(x)
	}
	var coefficients []float64
	slopes, sum := r.slopes(), make([]float64, len(r.weights))
	r.pass(func(e *example) {
		slope := slopes[e.sentence%len(slopes)]
		mean := floats.Dot(slope, r.expected[e.sentence])
		if e.sentence < len(r.softmax) {
			coefficients = append(coefficients[:0], r.softmax[e.sentence]...)
		} else {
			coefficients = append(coefficients[:0], r.probabilities(e)...)
		}
		for hyp, p := range coefficients {
			if p > 0 {
				gain := -mean
				for k, value := range row(e.stats, len(slope), hyp) {
					gain += slope[k] * float64(value)
				}
				coefficients[hyp] = p * gain
			}
		}
		r.work.addFeatures(sum, e, coefficients)
	})
	for i, feature := range r.free {
		gradient[i] = r.penalty*x[i] - sum[feature]*r.scales[i]
	}
}

// slopes are the derivatives of the mean gain by each shard's statistics. Finite
// differences serve for any metric.
func (r *expectation) slopes() []metric.Stats {
	slopes := metric.NewTable(r.Metric, len(r.totals))
	for shard, total := range r.totals {
		for k, value := range total {
			if step := 1e-4 * value; step > 0 {
				total[k] = value + step
				above := metric.Gain(r.Metric, total)
				total[k] = value - step
				slopes[shard][k] = (above - metric.Gain(r.Metric, total)) / (2 * step * r.gainUnit * float64(len(r.totals)))
				total[k] = value
			}
		}
	}
	return slopes
}

package tune

import (
	"math"
	"slices"

	"phrasepipe/common/eval/metric"
)

// Penalties on the squared weights at --regularization 1.
const (
	riskDensePenalty  = 5
	riskSparsePenalty = 4
)

const (
	// resamples is how many reweightings of the sentences the metric is averaged over.
	resamples = 32
	// startSpread is that of the model scores at which the search starts.
	startSpread = 3
	// negligible is the log odds against the best candidate below which one is ignored.
	negligible = -14
)

// minRisk maximizes the metric of the expected statistics under the model's own
// distribution over each list (Smith and Eisner 2006; Rosti et al. 2011). That is
// MERT's objective made smooth: the penalty on the weights keeps the
// distribution soft, so that no single sentence can pull the optimum its way.
func (p *problem) minRisk(options Options) ([]float64, error) {
	firstChoices := make([]int, len(p.sentences))
	gains, err := p.bedGains(firstChoices)
	if err != nil {
		return nil, err
	}
	r := risk{
		problem: p, unit: p.spreadOf(gains), shares: gains, counts: p.resample(options),
		expected: metric.NewTable(p.metric, len(p.sentences)),
	}
	// Only the ranking of the starting weights means anything, not their scale.
	sharpness := startSpread / p.spread(func(s *sentence, c int) float64 {
		return dot(p.start, p.denseOf(s, c)) + s.sparse.at(c).Dot(p.start)
	})
	starts := [][]float64{slices.Clone(p.start)}
	scale(starts[0], sharpness)
	// Weights that have gained nothing may put all probability on nonsense, where
	// there is no gradient. The uniform distribution always has one.
	if p.gain(p.start) <= metric.Gain(p.metric, p.total(firstChoices)) {
		starts = append(starts, make([]float64, len(p.start)))
	}
	p.scaleBases(sharpness)
	defer p.scaleBases(1 / sharpness)
	penalty := penalties{riskDensePenalty * options.Regularization, riskSparsePenalty * options.Regularization}
	weights, err := p.minimize(starts, penalty, r.loss)
	scale(weights, 1/sharpness)
	return weights, err
}

func (p *problem) scaleBases(factor float64) {
	for i := range p.sentences {
		scale(p.sentences[i].base, factor)
	}
}

// resample draws a count for each sentence in each resample, in mirrored pairs
// that average 1. The mean metric over them is what to expect of other text of
// this size; unlike BLEU itself, it has no sharp corner at the reference length.
func (p *problem) resample(options Options) [][resamples]float64 {
	const deviation = 0.95 // a bootstrap's is 1, but no resample may be empty
	random := options.random(0)
	counts := make([][resamples]float64, len(p.sentences))
	for i := range counts {
		for b := 0; b < resamples; b += 2 {
			shift := deviation * float64(2*random.IntN(2)-1)
			counts[i][b], counts[i][b+1] = 1+shift, 1-shift
		}
	}
	return counts
}

type risk struct {
	*problem
	unit     float64 // of gain
	counts   [][resamples]float64
	expected []metric.Stats
	shares   []float64 // each candidate's probability, then its factor in the gradient
}

func (r *risk) loss(weights, gradient []float64) (float64, error) {
	if err := r.eachSentence(func(i int, s *sentence) { r.expect(i, s, weights) }); err != nil {
		return 0, err
	}
	loss, slopes := 0.0, metric.NewTable(r.metric, resamples)
	total, factor := make(metric.Stats, r.statsSize), -1/(r.unit*resamples)
	for b, slope := range slopes {
		clear(total)
		for i, stats := range r.expected {
			addScaled(total, r.counts[i][b], stats)
		}
		loss += factor * metric.Gain(r.metric, total)
		differentiate(slope, r.metric, total)
		scale(slope, factor)
	}
	err := r.eachSentence(func(i int, s *sentence) { r.attribute(i, s, slopes) })
	for i := range r.sentences {
		s := &r.sentences[i]
		for c, share := range s.part(r.shares) {
			if share != 0 {
				addScaled(gradient, share, r.denseOf(s, c))
				s.sparse.at(c).AddTo(gradient, share)
			}
		}
	}
	return loss, err
}

// expect sets a sentence's probabilities and expected statistics.
func (r *risk) expect(i int, s *sentence, weights []float64) {
	shares := s.part(r.shares)
	r.score(shares, s, weights)
	highest, sum := shares[argmax(shares)], 0.0
	clear(r.expected[i])
	for c, score := range shares {
		if shares[c] = 0; score-highest > negligible {
			shares[c] = math.Exp(score - highest)
			sum += shares[c]
			addScaled(r.expected[i], shares[c], r.statsOf(s, c))
		}
	}
	scale(shares, 1/sum)
	scale(r.expected[i], 1/sum)
}

// attribute turns each probability into the derivative of the loss by that
// candidate's score: p(c) × slope · (stats(c) − expected stats).
func (r *risk) attribute(i int, s *sentence, slopes []metric.Stats) {
	slope := make([]float64, r.statsSize)
	for b, count := range r.counts[i] {
		addScaled(slope, count, slopes[b])
	}
	mean := 0.0
	for k, value := range r.expected[i] {
		mean += slope[k] * value
	}
	shares := s.part(r.shares)
	for c, share := range shares {
		if share != 0 {
			shares[c] = share * (dot(slope, r.statsOf(s, c)) - mean)
		}
	}
}

// differentiate fills slope with the gradient of the gain at total. Finite
// differences serve for any metric.
func differentiate(slope metric.Stats, m metric.Metric, total metric.Stats) {
	const relativeStep = 1e-5
	for k, value := range total {
		if value == 0 { // no likely candidate has any, and metrics jump at zero
			continue
		}
		step := relativeStep * value
		total[k] = value + step
		above := metric.Gain(m, total)
		total[k] = value - step
		slope[k] = (above - metric.Gain(m, total)) / (2 * step)
		total[k] = value
	}
}

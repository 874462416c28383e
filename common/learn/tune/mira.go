package tune

import (
	"math"

	"phrasepipe/common/eval/metric"
)

// miraStep is the C of the update at --regularization 1.
const miraStep = 0.003

// mira is batch k-best MIRA (Cherry and Foster 2012). For each sentence in turn
// it separates the candidate that is both likely and good (hope) from the one
// that is likely and bad (fear). The averaged weights of the best epoch win.
//
// Candidates are scored in a bed of the averaged weights' own choices, as in
// Watanabe et al. (2007), so that the length of the whole output is what counts.
func (p *problem) mira(options Options) ([]float64, error) {
	learner, random := NewLearner(p.start), options.random(0)
	choices := p.choose(p.start)
	best, bestGain := p.start, math.Inf(-1)
	var scores []float64
	var sum accumulator
	constraints := make([]Constraint, 1)
	for range options.Epochs {
		gains, err := p.bedGains(choices)
		if err != nil {
			return nil, err
		}
		scale(gains, 1/p.spreadOf(gains))
		for _, i := range random.Perm(len(p.sentences)) {
			s := &p.sentences[i]
			scores = resize(scores, len(s.base))
			p.score(scores, s, learner.Weights)
			own := s.part(gains)
			hope, fear := hopeAndFear(scores, own)
			constraints[0] = Constraint{
				Difference: p.difference(constraints[0].Difference[:0], s, hope, fear, &sum),
				Loss:       own[hope] - own[fear] - (s.base[hope] - s.base[fear]),
			}
			learner.Update(constraints, miraStep/options.Regularization)
		}
		average := learner.Average()
		choices = p.choose(average)
		if gain := metric.Gain(p.metric, p.total(choices)); gain > bestGain {
			best, bestGain = average, gain
		}
	}
	return best, nil
}

func hopeAndFear(scores, gains []float64) (hope, fear int) {
	for c, score := range scores {
		if score+gains[c] > scores[hope]+gains[hope] {
			hope = c
		}
		if score-gains[c] > scores[fear]-gains[fear] {
			fear = c
		}
	}
	return hope, fear
}

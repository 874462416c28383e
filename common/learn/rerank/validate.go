package rerank

import (
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/sys/parallel"
)

const gainResamples = 1000

// ladder is the regularizations that a search steps down.
var ladder = []float64{1000, 300, 100, 30, 10, 3, 1, 0.3, 0.1}

// lengthBonuses are the corrections tried for the weight of a hypothesis's length,
// in units of the spread of a list's scores. Learners choose shorter
// translations of new sentences than of those that they have fitted, and
// the brevity penalty would take all that they gain.
var lengthBonuses = []float64{-0.5, -0.3, -0.2, -0.12, -0.05, 0, 0.05, 0.1, 0.16, 0.23, 0.32, 0.45, 0.65, 1}

// crossValidate scores settings on the whole dev set, every sentence chosen by a
// model that did not see it.
func (d *data) crossValidate() ([]Trial, error) {
	var trials []Trial
	for _, sparse := range []bool{false, true} {
		if sparse && d.keys.Len() == len(d.dense) {
			break
		}
		for _, learner := range d.Learners {
			more, err := d.tryRegularizations(Setting{Learner: learner, Sparse: sparse})
			if err != nil {
				return nil, err
			}
			trials = append(trials, more...)
		}
	}
	tables := [][]metric.Stats{d.decoderChoices()}
	for _, trial := range trials {
		tables = append(tables, trial.chosen)
	}
	samples, err := metric.Bootstrap{Resamples: gainResamples, Seed: d.Seed, Threads: d.Threads}.Resample(d.Metric, tables...)
	for t := range trials {
		trials[t].Confidence = d.shareBetter(samples[1+t], samples[0])
	}
	return trials, err
}

// tryRegularizations tries those that were asked for, or else ever weaker ones
// until the held-out score falls.
func (d *data) tryRegularizations(setting Setting) (trials []Trial, err error) {
	regularizations := d.Regularizations
	if len(regularizations) == 0 {
		start := learners[setting.Learner].dense
		if setting.Sparse {
			start = learners[setting.Learner].sparse
		}
		regularizations = ladder[slices.Index(ladder, start):]
	}
	for i, regularization := range regularizations {
		setting.Regularization = regularization
		trial, err := d.try(setting)
		if err != nil {
			return nil, err
		}
		trials = append(trials, trial)
		// A tie is progress only while the model is still too timid to change anything.
		if i > 0 && len(d.Regularizations) == 0 && trial.gain <= trials[i-1].gain && (trial.gain != 0 || trials[i-1].gain != 0) {
			break
		}
	}
	return trials, nil
}

// try cross-validates a setting. Each fold takes the length bonus that
// does best on the other folds, so the bonus too is judged on unseen sentences.
func (d *data) try(setting Setting) (Trial, error) {
	byBonus := make([][]metric.Stats, len(lengthBonuses))
	for b := range byBonus {
		byBonus[b] = d.decoderChoices()
	}
	// A core that the folds leave idle trains the model that is needed if this setting wins.
	var voters [][]float64
	err := parallel.For(d.Threads, d.folds+min(1, d.folds%max(1, d.Threads)), func(_, fold int) (err error) {
		if fold < d.folds {
			return split{d, fold}.chooseHeldOut(byBonus, setting)
		}
		voters, err = learners[setting.Learner].train(split{d, noFold}, setting)
		return err
	})
	if err != nil {
		return Trial{}, err
	}
	bonusOf := make([]int, d.folds)
	for fold := range bonusOf {
		bonusOf[fold] = split{d, fold}.bestBonus(byBonus)
	}
	chosen := make([]metric.Stats, d.devSize)
	for sentence, fold := range d.fold {
		chosen[sentence] = byBonus[bonusOf[fold]][sentence]
	}
	trial := Trial{Setting: setting, Score: d.score(chosen), gain: d.gain(chosen), chosen: chosen}
	trial.LengthBonus = lengthBonuses[split{d, noFold}.bestBonus(byBonus)]
	if m, ok := d.Metric.(metric.Reportable); ok {
		trial.Details = m.Details(metric.Sum(m, chosen))
	}
	if d.leader == nil || trial.gain > d.leader.gain {
		d.leader = &leader{trial.gain, voters}
	}
	return trial, nil
}

// leader is the first of the best trials so far.
type leader struct {
	gain   float64
	voters [][]float64 // trained on all lists, or nil
}

// chooseHeldOut trains, and fills in the held-out sentences for each length bonus.
func (s split) chooseHeldOut(byBonus [][]metric.Stats, setting Setting) error {
	voters, err := learners[setting.Learner].train(s, setting)
	if err != nil {
		return err
	}
	spread, err := s.scoreSpread(voters)
	if err != nil {
		return err
	}
	bonuses := make([]float64, len(lengthBonuses))
	for b, bonus := range lengthBonuses {
		bonuses[b] = bonus * spread
	}
	work := workspace{denseOnly: !setting.Sparse}
	return s.eachDev(func(e *example) {
		if !s.trains(e.sentence) {
			for b, hyp := range work.choose(e, voters, bonuses) {
				e.statsInto(byBonus[b][e.sentence], hyp)
			}
		}
	})
}

// scoreSpread is the usual standard deviation of the last voter's scores in a list.
func (d *data) scoreSpread(voters [][]float64) (float64, error) {
	var work workspace
	var spreads []float64
	err := d.eachDev(func(e *example) {
		if spread := deviation(work.score(e, voters[len(voters)-1]), 1); spread > 0 {
			spreads = append(spreads, spread)
		}
	})
	return median(spreads), err
}

// bestBonus judges the bonuses on the sentences that the split does not hold out.
// The curve is flat and ragged, so each is judged together with its neighbours.
func (s split) bestBonus(byBonus [][]metric.Stats) int {
	gains := make([]float64, len(byBonus))
	for b, table := range byBonus {
		total := make(metric.Stats, s.Metric.Size())
		for sentence, stats := range table {
			if s.trains(sentence) {
				total.Add(stats)
			}
		}
		gains[b] = metric.Gain(s.Metric, total)
	}
	smoothed := func(b int) float64 { return gains[max(0, b-1)] + 2*gains[b] + gains[min(len(gains)-1, b+1)] }
	best := slices.Index(lengthBonuses, 0)
	for b := range gains {
		if smoothed(b) > smoothed(best) {
			best = b
		}
	}
	return best
}

func (d *data) shareBetter(scores, baseline []float64) float64 {
	wins := 0
	for i, score := range scores {
		if score != baseline[i] && score < baseline[i] == d.Metric.LowerIsBetter() {
			wins++
		}
	}
	return float64(wins) / float64(len(scores))
}

package rerank

import (
	"cmp"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/minrisk"
	"phrasepipe/common/sys/parallel"
)

const (
	gainResamples = 1000
	// patience is how many steps down the ladder may fail to beat the best.
	patience = 2
)

// ladder is the regularizations that a search steps down.
var ladder = []float64{3000, 1000, 300, 100, 30, 10, 3, 1, 0.3, 0.1}

// lengthBonuses are the corrections tried for the weight of a hypothesis's length,
// in units of the spread of a list's scores. Learners choose translations of other
// lengths for new sentences than for those that they have fitted, and the brevity
// penalty would take all that they gain.
var lengthBonuses = []float64{-1, -0.7, -0.5, -0.35, -0.23, -0.13, -0.06, 0, 0.06, 0.13, 0.23, 0.35, 0.5, 0.7, 1}

// crossValidate scores settings on the whole dev set, every sentence chosen by a
// model that did not see it. The baseline is the decoder's, measured alike.
func (d *data) crossValidate() (trials []Trial, err error) {
	if d.baseline, err = d.decoderExpectations(); err != nil {
		return nil, err
	}
	for _, learner := range d.Learners {
		// A corpus of another kind than the dev set can do harm, so a search also tries without it.
		for _, devOnly := range []bool{false, true} {
			if devOnly && (d.devSize == len(d.firstStats) || len(d.Regularizations) > 0) {
				break
			}
			more, err := d.tryLearner(Setting{Learner: learner, DevOnly: devOnly})
			if err != nil {
				return nil, err
			}
			trials = append(trials, more...)
		}
	}
	tables := [][]metric.Stats{d.baseline}
	for _, trial := range trials {
		tables = append(tables, trial.chosen)
	}
	samples, err := metric.Bootstrap{Resamples: gainResamples, Seed: d.Seed, Threads: d.Threads}.Resample(d.Metric, tables...)
	for t := range trials {
		trials[t].Confidence = d.shareBetter(samples[1+t], samples[0])
	}
	return trials, err
}

// tryLearner searches for the dense features' regularization, and then, keeping
// the best, for that of the sparse ones.
func (d *data) tryLearner(setting Setting) ([]Trial, error) {
	learner := learners[setting.Learner]
	trials, err := d.tryRegularizations(learner.dense, func(strength float64) Setting {
		setting.Regularization = strength
		return setting
	})
	if err != nil || d.keys.Len() == len(d.dense) {
		return trials, err
	}
	setting = bestTrial(trials).Setting
	more, err := d.tryRegularizations(learner.sparse, func(strength float64) Setting {
		if setting.Sparse, setting.SparseRegularization = true, strength; len(d.Regularizations) > 0 {
			setting.Regularization = strength
		}
		return setting
	})
	return append(trials, more...), err
}

func bestTrial(trials []Trial) Trial {
	return slices.MaxFunc(trials, func(a, b Trial) int { return cmp.Compare(a.gain, b.gain) })
}

// tryRegularizations tries those that were asked for, or else ever weaker ones.
// One step without a gain may be noise, or a model still too timid to matter.
func (d *data) tryRegularizations(start float64, setting func(strength float64) Setting) (trials []Trial, err error) {
	strengths := d.Regularizations
	if len(strengths) == 0 {
		strengths = ladder[slices.Index(ladder, start):]
	}
	failures := 0
	for _, strength := range strengths {
		trial, err := d.try(setting(strength))
		if err != nil {
			return nil, err
		}
		if failures++; len(trials) == 0 || trial.gain > bestTrial(trials).gain {
			failures = 0
		}
		if trials = append(trials, trial); failures == patience && len(d.Regularizations) == 0 {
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
			return split{d, fold, setting.DevOnly}.chooseHeldOut(byBonus, setting)
		}
		voters, err = d.trainOnAll(setting)
		return err
	})
	if err != nil {
		return Trial{}, err
	}
	bonusOf := make([]int, d.folds)
	for fold := range bonusOf {
		bonusOf[fold] = d.bestBonus(byBonus, fold)
	}
	chosen := make([]metric.Stats, d.devSize)
	for sentence, fold := range d.fold {
		chosen[sentence] = byBonus[bonusOf[fold]][sentence]
	}
	trial := Trial{Setting: setting, Score: d.score(chosen), gain: d.gain(chosen) - d.gain(d.baseline), chosen: chosen}
	trial.LengthBonus = lengthBonuses[d.bestBonus(byBonus, noFold)]
	if m, ok := d.guarded.Metric.(metric.Reportable); ok {
		trial.Details = m.Details(d.guarded.Plain(metric.Sum(d.Metric, chosen)))
	}
	if d.leader == nil || trial.gain > d.leader.gain {
		d.leader = &leader{trial.gain, voters}
	}
	return trial, nil
}

func (d *data) trainOnAll(setting Setting) (voters [][]float64, err error) {
	return learners[setting.Learner].train(split{d, noFold, setting.DevOnly}, setting)
}

// leader is the first of the best trials so far.
type leader struct {
	gain   float64
	voters [][]float64 // trained on all lists, or nil
}

// chooseHeldOut trains, and fills in the held-out sentences for each length bonus.
// The last voter stands for all.
func (s split) chooseHeldOut(byBonus [][]metric.Stats, setting Setting) error {
	voters, err := learners[setting.Learner].train(s, setting)
	if err != nil {
		return err
	}
	spread, err := s.scoreSpread(voters)
	if err != nil {
		return err
	}
	work := workspace{denseOnly: !setting.Sparse}
	var withBonus []float64
	var buffer []float32
	return s.eachDev(func(e *example) {
		if s.trains(e.sentence) {
			return
		}
		scores := work.score(e, voters[len(voters)-1])
		for b, bonus := range lengthBonuses {
			withBonus = withBonus[:0]
			for hyp, score := range scores {
				withBonus = append(withBonus, score+bonus*spread*e.value(hyp, wordsFeature))
			}
			buffer = minrisk.Expect(byBonus[b][e.sentence], withBonus, minrisk.HeldOutNoise*spread, e.stats, buffer)
		}
	})
}

// decoderExpectations is the decoder's counterpart of chooseHeldOut.
func (d *data) decoderExpectations() ([]metric.Stats, error) {
	table, weights := d.decoderChoices(), d.decoderWeights(1)
	work := workspace{denseOnly: true}
	return table, d.eachDev(func(e *example) {
		// A list that is not in the order of its scores stands by its order.
		if scores := work.score(e, weights); e.size() > 1 && slices.Max(scores[1:]) < scores[0] {
			minrisk.Expect(table[e.sentence], scores, minrisk.HeldOutNoise, e.stats, nil)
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

// bestBonus judges the bonuses on the dev sentences outside a fold. The curve is
// flat and ragged, so each is judged together with its neighbours.
func (d *data) bestBonus(byBonus [][]metric.Stats, heldOut int) int {
	gains := make([]float64, len(byBonus))
	for b, table := range byBonus {
		total := make(metric.Stats, d.Metric.Size())
		for sentence, stats := range table {
			if d.fold[sentence] != heldOut {
				total.Add(stats)
			}
		}
		gains[b] = metric.Gain(d.Metric, total)
	}
	smoothed := func(b int) float64 { return gains[max(0, b-1)] + 2*gains[b] + gains[min(len(gains)-1, b+1)] }
	best := slices.Index(lengthBonuses, 0)
	for b := range gains {
		if smoothed(b) > smoothed(best)+1e-9 {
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

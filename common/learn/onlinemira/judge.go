package onlinemira

import (
	"math"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/minrisk"
	"phrasepipe/common/learn/tune"
)

const (
	// Sentences are held out in runs, since neighbours share their words.
	runLength = 20
	// minSentences is the smallest set that can spare any.
	minSentences = 200
	// patience is how many epochs may fail to beat the best.
	patience = 2
	// tolerance is the share of its held-out score that the start must lead by to be
	// kept. A smaller lead on so few sentences is noise.
	tolerance = 0.02
)

// judge decodes sentences that are not learnt from with each epoch's averaged
// weights. It keeps the best weights, and sets the length of the translations,
// which the updates ignore.
type judge struct {
	*trainer
	sentences []int
	stops     bool // the sentences are really held out
	// words is the length that their translations should have.
	words float64

	initial, best         []float64
	initialGain, bestGain float64
	bestEpoch, failures   int
}

// holdOut divides the sentences, given their first lists.
func (t *trainer) holdOut(first [][]candidate) (training []int, j *judge) {
	j = &judge{trainer: t, stops: t.HeldOut > 0 && len(first) >= minSentences, initial: slices.Clone(t.start), bestGain: math.Inf(-1)}
	for sentence := range first {
		if run := float64(sentence / runLength); j.stops && math.Ceil((run+1)*t.HeldOut) > math.Ceil(run*t.HeldOut) {
			j.sentences = append(j.sentences, sentence)
		} else {
			training = append(training, sentence)
		}
	}
	if !j.stops {
		j.sentences = training
	}
	j.sentences = slices.Clone(j.sentences)
	// All the sentences say how the length should change; a few would say it badly.
	bonus, _ := t.bestBonus(first, t.start, func(total metric.Stats) float64 { return metric.Gain(t.metric, total) })
	var lists [][]candidate
	for _, sentence := range j.sentences {
		lists = append(lists, first[sentence])
	}
	total := t.expecter(lists, t.start)(bonus)
	j.words, j.initialGain = total[t.metric.WordsIndex()], metric.Gain(t.metric, total)
	t.addBonus(t.start, bonus)
	j.tell(0, total)
	return training, j
}

func (j *judge) consider(epoch int) error {
	weights := j.weights(j.learner.Average())
	lists, err := j.decode(j.sentences, weights)
	if err != nil {
		return err
	}
	bonus, total := j.bonusFor(j.words, lists, weights)
	j.addBonus(weights, bonus)
	j.addBonus(j.start, bonus)
	if j.failures++; metric.Gain(j.metric, total) > j.bestGain || !j.stops {
		j.best, j.bestGain, j.bestEpoch, j.failures = weights, metric.Gain(j.metric, total), epoch, 0
	}
	j.tell(epoch, total)
	return nil
}

func (j *judge) tell(epoch int, total metric.Stats) {
	if j.stops && j.Progress != nil {
		j.Progress(epoch, j.metric.PlainScore(total))
	}
}

func (j *judge) done() bool { return j.failures >= patience }

func (j *judge) result(training []int) ([]float64, error) {
	switch {
	case j.best == nil || j.stops && j.bestGain < j.initialGain-tolerance*math.Abs(j.initialGain):
		return j.initial, nil
	case !j.stops:
		return j.best, nil
	}
	return j.catchUp(training[:min(len(training), len(j.sentences))])
}

// catchUp goes on from the best weights, with as many passes over the held-out
// sentences as the others had. Some of those others now keep the length as it was.
func (j *judge) catchUp(others []int) ([]float64, error) {
	j.start, j.learner = j.best, tune.NewLearner(nil)
	lists, err := j.decode(others, j.weights(nil))
	if err != nil {
		return nil, err
	}
	words := j.expecter(lists, j.best)(0)[j.metric.WordsIndex()]
	for range j.bestEpoch {
		if err := j.pass(j.sentences); err != nil {
			return nil, err
		}
	}
	weights := j.weights(j.learner.Average())
	if lists, err = j.decode(others, weights); err != nil {
		return nil, err
	}
	bonus, _ := j.bonusFor(words, lists, weights)
	j.addBonus(weights, bonus)
	return weights, nil
}

// bonusFor is the reward for each word that brings the lists nearest to a length.
func (t *trainer) bonusFor(words float64, lists [][]candidate, weights []float64) (bonus float64, total metric.Stats) {
	return t.bestBonus(lists, weights, func(total metric.Stats) float64 { return -math.Abs(total[t.metric.WordsIndex()] - words) })
}

// addBonus rewards each word. The word penalty's value is minus their number.
func (t *trainer) addBonus(weights []float64, bonus float64) {
	if t.wordPenalty >= 0 {
		weights[t.wordPenalty] -= bonus
	}
}

// bestBonus is the reward for each word that makes the lists' statistics worth most.
// Of equals it takes the smallest.
func (t *trainer) bestBonus(lists [][]candidate, weights []float64, worth func(total metric.Stats) float64) (bonus float64, total metric.Stats) {
	const steps = 40 // each way, up to the spread of a list's scores for each word
	expect := t.expecter(lists, weights)
	total = expect(0)
	for step := 1.0; step <= steps && t.wordPenalty >= 0; step++ {
		for _, sign := range []float64{1, -1} {
			other := sign * step / steps * t.units.score
			if otherTotal := expect(other); worth(otherTotal) > worth(total)+1e-9 {
				bonus, total = other, otherTotal
			}
		}
	}
	return bonus, total
}

// expecter gives the lists' summed statistics under weights and a reward for each
// word, with near ties shared.
func (t *trainer) expecter(lists [][]candidate, weights []float64) func(bonus float64) metric.Stats {
	scores, stats := make([][]float64, len(lists)), make([][]float32, len(lists))
	for i, list := range lists {
		for _, c := range list {
			scores[i] = append(scores[i], c.score(weights))
			for _, value := range c.stats {
				stats[i] = append(stats[i], float32(value))
			}
		}
	}
	temperature := minrisk.HeldOutNoise * spread(lists, func(_ int, c *candidate) float64 { return c.score(weights) })
	return func(bonus float64) metric.Stats {
		total, expected := make(metric.Stats, t.metric.Size()), make(metric.Stats, t.metric.Size())
		var withBonus []float64
		var buffer []float32
		for i, list := range lists {
			withBonus = withBonus[:0]
			for c, score := range scores[i] {
				withBonus = append(withBonus, score+bonus*list[c].words)
			}
			buffer = minrisk.Expect(expected, withBonus, temperature, stats[i], buffer)
			total.Add(expected)
		}
		return total
	}
}

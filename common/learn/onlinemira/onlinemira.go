// Package onlinemira is large-margin training with the decoder in the loop:
// algorithm 1 of NTT 2007.
package onlinemira

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/learn/lengthguard"
	"phrasepipe/common/learn/tune"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
)

// Options control training. Embed them in a command.
type Options struct {
	Epochs  int     `default:"10" placeholder:"N" help:"Most passes over the sentences (default 10)."`
	HeldOut float64 `default:"0.15" placeholder:"SHARE" help:"Share of the sentences that decide when to stop, and are learnt from only then (default 0.15). With 0, or fewer than 200 sentences, every pass is made."`
	K       int     `short:"k" name:"k" default:"50" placeholder:"N" help:"Translations decoded for each update (default 50)."`
	Oracles int     `default:"1" placeholder:"N" help:"Best translations kept for each sentence across epochs (default 1)."`
	C       float64 `name:"c" default:"0.003" placeholder:"X" help:"Cost of violating a sentence's margins; larger means larger steps (default 0.003)."`
	Seed    uint64  `default:"1" placeholder:"N" help:"Seed of the sentences' order (default 1)."`

	// Progress, if set, is told each epoch's held-out score. Epoch 0 is the start.
	Progress func(epoch int, score float64) `kong:"-"`
}

// costUnit turns Options.C into the units of the learner's scores.
const costUnit = 100

// batchSize sentences are decoded under the same weights, which lets cores share
// the work. It is fixed so that their number does not change the result.
const batchSize = 16

// Data is a development set.
type Data struct {
	Name       string // of the source file
	Source     [][]byte
	References [][]string
}

// ReadData reads the source sentences that go with the references.
func ReadData(in *stream.Reader, references [][]string, referenceName string) (Data, error) {
	data := Data{Name: in.Name(), References: references}
	err := in.Each(func(line []byte) error {
		data.Source = append(data.Source, line)
		return nil
	})
	if err == nil && len(data.Source) != len(references) {
		err = stream.NotParallel(in.Name(), len(data.Source), referenceName, len(references))
	}
	return data, err
}

type candidate struct {
	text     string
	features tune.Vector // the tuneable ones, as the decoder gave them
	fixed    float64     // what the others add to the score
	stats    metric.Stats
	words    float64
}

type trainer struct {
	Options
	Data
	space   *space
	workers []*decoder.Worker
	metric  lengthguard.Metric
	scorer  metric.Scorer
	units   *units
	// learner's weights are distances from start, in units.
	learner     *tune.Learner
	start       []float64
	wordPenalty int // its place in start, or -1
	oracles     [][]candidate
	random      *rand.Rand
}

// Train starts from the configuration's weights and returns the averaged ones of
// the epoch that did best on held-out sentences (section 4.4), having learnt from
// those too at the end.
func Train(config *mosesini.Config, data Data, m metric.Metric, options Options, threads int) ([]mosesini.Weight, error) {
	t, err := newTrainer(config, data, m, options, threads)
	if err != nil {
		return nil, err
	}
	all := make([]int, len(data.Source))
	for i := range all {
		all[i] = i
	}
	first, err := t.decode(all, t.start)
	if err != nil {
		return nil, err
	}
	t.units = measure(first, t.start, t.space.model.Size, t.metric)
	for sentence, candidates := range first {
		t.keepOracles(sentence, candidates)
	}
	order, judge := t.holdOut(first)
	for epoch := 1; epoch <= options.Epochs && !judge.done(); epoch++ {
		if err := t.pass(order); err != nil {
			return nil, err
		}
		if err := judge.consider(epoch); err != nil {
			return nil, err
		}
	}
	weights, err := judge.result(order)
	return t.space.list(weights), err
}

// pass is one epoch. It shuffles the sentences.
func (t *trainer) pass(sentences []int) error {
	t.random.Shuffle(len(sentences), func(i, j int) { sentences[i], sentences[j] = sentences[j], sentences[i] })
	for batch := range slices.Chunk(sentences, batchSize) {
		lists, err := t.decode(batch, t.weights(t.learner.Weights))
		if err != nil {
			return err
		}
		for i, sentence := range batch {
			t.keepOracles(sentence, lists[i])
			t.update(sentence, lists[i])
		}
	}
	return nil
}

func newTrainer(config *mosesini.Config, data Data, m metric.Metric, options Options, threads int) (*trainer, error) {
	model, err := decoder.Load(config, threads)
	if err != nil {
		return nil, err
	}
	start, err := config.Weights()
	if err != nil {
		return nil, err
	}
	t := &trainer{
		Options: options, Data: data, space: newSpace(model, start), metric: lengthguard.Metric{Metric: m},
		learner: tune.NewLearner(nil), oracles: make([][]candidate, len(data.Source)),
		random: rand.New(rand.NewPCG(options.Seed, 0)),
	}
	t.scorer, t.start = t.metric.Prepare(data.References), slices.Clone(t.space.applied)
	t.wordPenalty = wordPenalty(config, t.space)
	for range min(threads, batchSize) {
		t.workers = append(t.workers, model.NewWorker(decoder.Request{K: options.K}))
	}
	return t, nil
}

// weights turns the learner's into the decoder's.
func (t *trainer) weights(learnt []float64) []float64 {
	weights := make([]float64, max(len(learnt), len(t.space.applied)))
	copy(weights, t.start)
	for i, distance := range learnt {
		weights[i] += distance * t.units.scale(int32(i)) * t.units.score
	}
	return weights
}

func (t *trainer) decode(sentences []int, weights []float64) (candidates [][]candidate, err error) {
	if t.space.apply(weights) {
		for _, worker := range t.workers {
			worker.WeightsChanged()
		}
	}
	for batch := range slices.Chunk(sentences, batchSize) {
		lists := make([]*kbest.List, len(batch))
		err := parallel.For(len(t.workers), len(batch), func(worker, i int) (err error) {
			lists[i], err = t.workers[worker].Translate(batch[i], t.Source[batch[i]], nil)
			return stream.At(t.Name, batch[i]+1, err)
		})
		if err != nil {
			return nil, err
		}
		for i, sentence := range batch {
			candidates = append(candidates, t.digest(sentence, lists[i]))
		}
	}
	return candidates, nil
}

func (t *trainer) digest(sentence int, list *kbest.List) []candidate {
	if len(list.Hyps) == 0 { // the sentence counts as left untranslated
		list.Hyps = []kbest.Hyp{{}}
	}
	candidates := make([]candidate, len(list.Hyps))
	for i := range list.Hyps {
		c := &candidates[i]
		c.text, c.stats = list.Hyps[i].Text, make(metric.Stats, t.metric.Size())
		c.features, c.fixed = t.space.vector(&list.Hyps[i])
		t.scorer.Stats(c.stats, sentence, c.text)
		c.words = c.stats[t.metric.WordsIndex()]
	}
	return candidates
}

// score is the candidate's under weights. Those beyond their end are 0.
func (c *candidate) score(weights []float64) float64 {
	sum := c.fixed
	for _, entry := range c.features {
		if int(entry.Index) < len(weights) {
			sum += weights[entry.Index] * float64(entry.Value)
		}
	}
	return sum
}

// keepOracles is line 4. Of two derivations of one text, the newer stays.
func (t *trainer) keepOracles(sentence int, candidates []candidate) {
	pool := slices.Clone(candidates)
	for _, old := range t.oracles[sentence] {
		if !slices.ContainsFunc(candidates, func(c candidate) bool { return c.text == old.text }) {
			pool = append(pool, old)
		}
	}
	slices.SortStableFunc(pool, func(a, b candidate) int { return cmp.Compare(t.units.gain(sentence, &b), t.units.gain(sentence, &a)) })
	t.oracles[sentence] = slices.Clone(pool[:min(len(pool), t.Oracles)])
}

// update is line 5: each oracle should beat each worse candidate by its loss.
func (t *trainer) update(sentence int, candidates []candidate) {
	var constraints []tune.Constraint
	for _, oracle := range t.oracles[sentence] {
		gain, score := t.units.gain(sentence, &oracle), oracle.score(t.start)
		scaled := t.units.appendScaled(nil, oracle.features, 1)
		for _, other := range candidates {
			if loss := gain - t.units.gain(sentence, &other); loss > 0 {
				constraints = append(constraints, tune.Constraint{
					Difference: t.units.appendScaled(slices.Clone(scaled), other.features, -1),
					Loss:       marginPerGain*loss - (score-other.score(t.start))/t.units.score,
				})
			}
		}
	}
	t.learner.Update(constraints, costUnit*t.C/float64(max(1, len(constraints))))
}

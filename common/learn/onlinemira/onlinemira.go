// Package onlinemira is large-margin training with the decoder in the loop:
// algorithm 1 of NTT 2007.
package onlinemira

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/learn/tune"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
)

// Options control training. Embed them in a command.
type Options struct {
	Epochs  int     `default:"5" placeholder:"N" help:"Passes over the sentences (default 5)."`
	K       int     `short:"k" name:"k" default:"10" placeholder:"N" help:"Translations decoded for each update (default 10)."`
	Oracles int     `default:"10" placeholder:"N" help:"Best translations kept for each sentence across epochs (default 10)."`
	C       float64 `name:"c" default:"0.003" placeholder:"X" help:"Cost of violating a sentence's margins; larger means larger steps (default 0.003)."`
	Seed    uint64  `default:"1" placeholder:"N" help:"Seed of the sentences' order (default 1)."`
}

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
	features tune.Vector // the tuneable ones
	fixed    float64     // what the others add to the score
	stats    metric.Stats
}

type trainer struct {
	Options
	Data
	space   *space
	workers []*decoder.Worker
	learner *tune.Learner
	metric  metric.Metric
	scorer  metric.Scorer
	// bed holds each sentence's best oracle (section 2.4).
	bed     *metric.Bed
	oracles [][]candidate
	// lossScale turns a change in the bed's score into words gained or lost.
	lossScale float64
}

// Train starts from the configuration's weights and returns the averaged ones.
func Train(config *mosesini.Config, data Data, m metric.Metric, options Options, threads int) ([]mosesini.Weight, error) {
	model, err := decoder.Load(config, threads)
	if err != nil {
		return nil, err
	}
	start, err := config.Weights()
	if err != nil {
		return nil, err
	}
	t := &trainer{
		Options: options, Data: data, space: newSpace(model, start), metric: m, scorer: m.Prepare(data.References),
		bed: metric.NewBed(m, len(data.Source)), oracles: make([][]candidate, len(data.Source)),
	}
	t.learner = tune.NewLearner(t.space.applied)
	for range min(threads, batchSize) {
		t.workers = append(t.workers, model.NewWorker(decoder.Request{K: options.K}))
	}
	order := make([]int, len(data.Source))
	for i, references := range data.References {
		order[i] = i
		t.lossScale += float64(corpus.CountTokens([]byte(references[0]))) / 100
	}
	// The bed must be whole before any loss can be measured in it.
	if err := t.pass(order, func(int, []candidate) {}); err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(options.Seed, 0))
	for range options.Epochs {
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		if err := t.pass(order, t.update); err != nil {
			return nil, err
		}
	}
	return t.space.list(t.learner.Average()), nil
}

func (t *trainer) pass(order []int, learn func(sentence int, candidates []candidate)) error {
	for batch := range slices.Chunk(order, batchSize) {
		lists := make([]*kbest.List, len(batch))
		err := parallel.For(len(t.workers), len(batch), func(worker, i int) (err error) {
			lists[i], err = t.workers[worker].Translate(batch[i], t.Source[batch[i]], nil)
			return stream.At(t.Name, batch[i]+1, err)
		})
		if err != nil {
			return err
		}
		for i, sentence := range batch {
			candidates := t.digest(sentence, lists[i])
			t.keepOracles(sentence, candidates)
			learn(sentence, candidates)
		}
		if t.space.apply(t.learner.Weights) {
			for _, worker := range t.workers {
				worker.WeightsChanged()
			}
		}
	}
	return nil
}

func (t *trainer) digest(sentence int, list *kbest.List) []candidate {
	candidates := make([]candidate, len(list.Hyps))
	for i := range list.Hyps {
		c := &candidates[i]
		c.text, c.stats = list.Hyps[i].Text, make(metric.Stats, t.metric.Size())
		c.features, c.fixed = t.space.vector(&list.Hyps[i])
		t.scorer.Stats(c.stats, sentence, c.text)
	}
	return candidates
}

// keepOracles is line 4. Of two derivations of one text, the newer stays.
func (t *trainer) keepOracles(sentence int, candidates []candidate) {
	pool := slices.Clone(candidates)
	for _, old := range t.oracles[sentence] {
		if !slices.ContainsFunc(candidates, func(c candidate) bool { return c.text == old.text }) {
			pool = append(pool, old)
		}
	}
	slices.SortStableFunc(pool, func(a, b candidate) int {
		return cmp.Compare(t.bed.Gain(sentence, b.stats), t.bed.Gain(sentence, a.stats))
	})
	if t.oracles[sentence] = slices.Clone(pool[:min(len(pool), t.Oracles)]); len(pool) > 0 {
		t.bed.Set(sentence, pool[0].stats)
	}
}

// update is line 5: each oracle should beat each worse candidate by its loss.
func (t *trainer) update(sentence int, candidates []candidate) {
	var constraints []tune.Constraint
	for _, oracle := range t.oracles[sentence] {
		for _, other := range candidates {
			loss := t.lossScale * (t.bed.Gain(sentence, oracle.stats) - t.bed.Gain(sentence, other.stats))
			if loss <= 0 {
				continue
			}
			difference := slices.Clone(oracle.features)
			for _, entry := range other.features {
				difference = append(difference, tune.Entry{Index: entry.Index, Value: -entry.Value})
			}
			constraints = append(constraints, tune.Constraint{Difference: difference, Loss: loss - oracle.fixed + other.fixed})
		}
	}
	t.learner.Update(constraints, t.C/float64(max(1, len(constraints))))
}

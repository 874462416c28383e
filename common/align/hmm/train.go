package hmm

import (
	"math"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
	"phrasepipe/common/text/wordform"
)

// MaxLength is the longest sentence that is aligned whole and trained on.
const MaxLength = 500

// Options control training. The zero value is the default.
type Options struct {
	Fast       bool
	Iterations int // of the HMMs; 0 for the default
	// SourceView and TargetView, unless nil, map each token first.
	SourceView, TargetView wordform.View
	Threads                int
}

// Trainer collects sentence pairs and trains a model on them.
type Trainer struct {
	// TooLong counts the pairs left out for a side of over MaxLength words.
	TooLong int

	options Options
	model   *Model
	text    [2]*bitext.Side
	viewed  [2][]byte
	cells   int // the sum over pairs of the product of their lengths

	words   [2][]word // by ID in text
	links   [][]link  // by pair, from its last visit
	workers []worker
}

type worker struct {
	inference
	counts  [2]moveCounts
	agreed  []link
	builder tableBuilder
}

// NewTrainer starts an empty corpus.
func NewTrainer(options Options) *Trainer {
	return &Trainer{
		options: options,
		model:   &Model{tokenView: [2]wordform.View{options.SourceView, options.TargetView}},
		text:    [2]*bitext.Side{bitext.NewSide(), bitext.NewSide()},
	}
}

// Add takes a line of a stream of pairs, unless a side is empty or too long.
func (t *Trainer) Add(line []byte) error {
	p, err := corpus.SplitPair(line)
	sides := [2][]byte{p.Source, p.Target}
	for side, v := range t.model.tokenView {
		if v != nil {
			t.viewed[side] = wordform.AppendText(t.viewed[side][:0], v, sides[side])
			sides[side] = t.viewed[side]
		}
	}
	switch m, n := corpus.CountTokens(sides[source]), corpus.CountTokens(sides[target]); {
	case max(m, n) > MaxLength:
		t.TooLong++
	case m*n > 0:
		t.text[source].Add(sides[source])
		t.text[target].Add(sides[target])
		t.cells += m * n
	}
	return err
}

// start gives the model its vocabularies and first jumps, and no links.
func (t *Trainer) start() error {
	t.links, t.workers = make([][]link, t.text[source].Len()), make([]worker, max(t.options.Threads, 1))
	return parallel.For(t.options.Threads, len(t.text), func(_, side int) error {
		t.words[side] = t.model.sides[side].learn(t.text[side])
		t.model.moves[side].estimate(new(moveCounts))
		return nil
	})
}

// Train runs EM on the pairs added. Call it once.
func (t *Trainer) Train() (*Model, error) {
	passes, finalEffort := schedule(t.cells, t.options)
	progress := stream.NewProgress("training", t.visits(passes))
	defer progress.Finish()
	err := t.run(passes, progress)
	t.model.effort = finalEffort
	t.links, t.workers = nil, nil
	return t.model, err
}

// TrainLinks is Train for a caller that wants no model, only the expected count of
// each link in the pairs that Add took, which it numbers from 0.
func (t *Trainer) TrainLinks(visit func(pair int, link corpus.Link, count float32)) error {
	passes, _ := schedule(t.cells, t.options)
	if err := t.run(passes, nil); err != nil {
		return err
	}
	for n, links := range t.links {
		for _, l := range links {
			visit(n, corpus.Link{Source: int32(l.source), Target: int32(l.target)}, l.count)
		}
	}
	return nil
}

func (t *Trainer) run(passes []pass, progress *stream.Progress) error {
	err := t.start()
	for _, p := range passes {
		if err == nil {
			err = t.expect(p, progress)
		}
		if err == nil {
			err = t.maximize(p)
		}
	}
	return err
}

func (t *Trainer) visits(passes []pass) (total int64) {
	for _, p := range passes {
		total += int64(t.text[source].Len() / p.stride)
	}
	return total
}

// expect is the E step: it replaces the links of the pairs that the pass visits.
func (t *Trainer) expect(p pass, progress *stream.Progress) error {
	const batch = 64
	t.model.effort = p.effort
	// Faint links matter only while words are rare, and they cost memory.
	least := float32(min(max(0.02*math.Sqrt(float64(t.cells/p.stride)/1e6), 0.02), 0.2))
	span := batch * p.stride
	return parallel.For(t.options.Threads, (len(t.links)+span-1)/span, func(id, b int) error {
		w := &t.workers[id]
		for n := b * span; n < min((b+1)*span, len(t.links)); n += p.stride {
			t.load(&w.pair, n)
			if p.model1 {
				w.runModel1(t.model, t.links[n])
			} else {
				w.runHMMs(t.model, t.links[n], &w.counts)
			}
			w.agreed = w.appendAgreed(w.agreed[:0], least)
			t.links[n] = append(t.links[n][:0], w.agreed...)
		}
		progress.Add(batch)
		return nil
	})
}

func (t *Trainer) load(p *pair, n int) {
	for side, text := range t.text {
		p[side] = p[side][:0]
		for _, id := range text.Sentence(n) {
			p[side] = append(p[side], t.words[side][id])
		}
	}
}

// maximize is the M step.
func (t *Trainer) maximize(p pass) error {
	if !p.model1 {
		for side := range t.model.moves {
			var total moveCounts
			for id := range t.workers {
				total.add(&t.workers[id].counts[side])
				t.workers[id].counts[side] = moveCounts{}
			}
			t.model.moves[side].estimate(&total)
		}
	}
	t.rebuild(&t.workers[0].builder, wholeWord, t.eachLink)
	return parallel.For(t.options.Threads, views-1, func(id, i int) error {
		v := wholeWord + 1 + i
		sources, targets := t.coarsening(source, v), t.coarsening(target, v)
		t.rebuild(&t.workers[id].builder, v, func(add func(f, e vocab.ID, count float32)) {
			t.model.tables[wholeWord].each(func(f, e vocab.ID, count float32) { add(sources[f], targets[e], count) })
		})
		return nil
	})
}

func (t *Trainer) eachLink(add func(f, e vocab.ID, count float32)) {
	for n, links := range t.links {
		sources, targets := t.text[source].Sentence(n), t.text[target].Sentence(n)
		for _, l := range links {
			add(t.words[source][sources[l.source]].id[wholeWord], t.words[target][targets[l.target]].id[wholeWord], l.count)
		}
	}
}

// coarsening maps whole words to a view.
func (t *Trainer) coarsening(side, v int) []vocab.ID {
	ids := make([]vocab.ID, t.model.sides[side].words[wholeWord].Len())
	for _, w := range t.words[side] {
		ids[w.id[wholeWord]] = w.id[v]
	}
	return ids
}

// rebuild sums counts into a view's table and its words' totals.
func (t *Trainer) rebuild(b *tableBuilder, v int, each func(add func(f, e vocab.ID, count float32))) {
	sources, targets := t.model.sides[source].stats[v], t.model.sides[target].stats[v]
	b.build(&t.model.tables[v], len(sources), len(targets), each)
	for _, stats := range [][]wordStats{sources, targets} {
		for id := range stats {
			stats[id].links = 0
		}
	}
	t.model.tables[v].each(func(f, e vocab.ID, count float32) {
		sources[f].links += count
		targets[e].links += count
	})
}

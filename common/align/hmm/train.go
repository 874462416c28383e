package hmm

import (
	"bufio"
	"bytes"
	"cmp"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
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
	// Memory is the bytes to stay within, with temporary files in Spill; 0 for no limit.
	Memory int64
	Spill  spill.Dir
}

// Trainer collects sentence pairs and trains a model on them. It is used once.
type Trainer struct {
	// TooLong counts the pairs left out for a side of over MaxLength words.
	TooLong int
	// Forgot says that the model had no room for the rarest words or links.
	Forgot bool

	learner
	options Options
	census  [2]*census
	text    *spill.Buffer // the pairs, as viewed and in lower case
	links   *spill.Buffer // a record for each pair that the last pass visited
	pairs   int
	viewed  [2][]byte
	line    []byte
}

// learner is a model in training.
type learner struct {
	model  *Model
	budget Budget
	words  [2][]word // by whole word
	cells  int       // the sum over pairs of the product of their lengths
}

// NewTrainer starts an empty corpus.
func NewTrainer(options Options) *Trainer {
	budget := options.Budget()
	return &Trainer{
		learner: learner{model: &Model{tokenView: [2]wordform.View{options.SourceView, options.TargetView}}, budget: budget},
		options: options,
		census:  [2]*census{newCensus(budget.Words), newCensus(budget.Words)},
		text:    options.Spill.Buffer(budget.Buffer),
		links:   options.Spill.Buffer(budget.Buffer),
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
		for side, text := range sides {
			sides[side] = bytes.ToLower(text)
			t.census[side].add(sides[side])
		}
		t.pairs, t.cells = t.pairs+1, t.cells+m*n
		t.line = append(corpus.AppendPair(t.line[:0], sides[source], sides[target]), '\n')
		_, err = t.text.Write(t.line)
	}
	return err
}

// start gives the model its vocabularies and first jumps, and no links.
func (t *Trainer) start() error {
	t.Forgot = t.census[source].forgot || t.census[target].forgot
	return cmp.Or(t.text.Finish(), parallel.For(t.budget.Threads, len(t.census), func(_, side int) error {
		t.words[side], t.census[side] = t.model.sides[side].learn(t.census[side]), nil
		t.model.moves[side].estimate(new(moveCounts))
		return nil
	}))
}

func (t *Trainer) close() {
	t.text.Close()
	t.links.Close()
}

// Train runs EM on the pairs added.
func (t *Trainer) Train() (*Model, error) {
	defer t.close()
	passes, finalEffort := schedule(t.cells, t.options)
	progress := stream.NewProgress("training", t.visits(passes))
	defer progress.Finish()
	err := t.run(passes, len(passes), func(int, int, []seenLink) { progress.Add(1) })
	t.model.effort = finalEffort
	return t.model, err
}

// TrainLinks is Train for a caller that wants no model, only the expected count of
// each link in the pairs that Add took, which it numbers from 0.
func (t *Trainer) TrainLinks(visit func(pair int, link corpus.Link, count float32)) error {
	defer t.close()
	passes, _ := schedule(t.cells, t.options)
	return t.run(passes, len(passes), func(pass, pair int, links []seenLink) {
		for i := 0; pass == len(passes)-1 && i < len(links); i++ {
			visit(pair, corpus.Link{Source: int32(links[i].source), Target: int32(links[i].target)}, links[i].count)
		}
	})
}

// run makes the first count of the passes, and shows watch each pair that they visit.
func (t *Trainer) run(passes []pass, count int, watch func(pass, pair int, links []seenLink)) error {
	if err := t.start(); err != nil {
		return err
	}
	for i, p := range passes[:count] {
		old, sums := t.links, newTally(t.budget.Links)
		t.links = t.options.Spill.Buffer(t.budget.Buffer)
		var record []byte
		moves, err := t.expect(p, newTape(t.text.Reader(), bufio.NewReader(old.Reader()), 0, strideBefore(passes, i)), func(pair int, links []seenLink) (err error) {
			watch(i, pair, links)
			for _, l := range links {
				sums.add(l.words, l.count)
			}
			if i < len(passes)-1 {
				record = appendRecord(record[:0], links)
				_, err = t.links.Write(record)
			}
			return err
		})
		old.Close()
		if err = cmp.Or(err, t.links.Finish()); err != nil {
			return err
		}
		t.Forgot = t.Forgot || sums.forgot
		if err := t.maximize(p, sums, moves); err != nil {
			return err
		}
	}
	return nil
}

func (t *Trainer) visits(passes []pass) (total int64) {
	for _, p := range passes {
		total += int64(t.pairs / p.stride)
	}
	return total
}

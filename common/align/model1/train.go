package model1

import (
	"cmp"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Options control training. The zero value is the default.
type Options struct {
	Iterations int     // of EM; 0 means 5
	Prune      float64 // smaller probabilities are left out of the model; 0 means 1e-4
	Threads    int
}

// Trainer collects sentence pairs.
type Trainer struct {
	// TooLong counts the pairs left out for a side of over MaxLength words.
	TooLong int

	source, target *bitext.Side
}

// NewTrainer starts an empty corpus.
func NewTrainer() *Trainer { return &Trainer{source: bitext.NewSide(), target: bitext.NewSide()} }

// Add takes a tokenized pair, unless a side is empty or too long.
func (t *Trainer) Add(source, target []byte) {
	switch m, n := corpus.CountTokens(source), corpus.CountTokens(target); {
	case max(m, n) > MaxLength:
		t.TooLong++
	case min(m, n) > 0:
		t.source.Add(source)
		t.target.Add(target)
	}
}

// Read adds every line of a stream of pairs.
func (t *Trainer) Read(in *stream.Reader) error {
	return in.Each(func(line []byte) error {
		pair, err := corpus.SplitPair(line)
		t.Add(pair.Source, pair.Target)
		return err
	})
}

// Train estimates a model from the pairs added.
func (t *Trainer) Train(options Options) (*Model, error) {
	return Estimate(t.source, t.target, options)
}

// Train estimates a model from a stream of pairs.
func Train(in *stream.Reader, options Options) (*Model, error) {
	trainer := NewTrainer()
	if err := trainer.Read(in); err != nil {
		return nil, err
	}
	return trainer.Train(options)
}

// Estimate runs EM on an interned corpus, whose vocabularies the model shares.
func Estimate(source, target *bitext.Side, options Options) (*Model, error) {
	options.Iterations, options.Prune = cmp.Or(options.Iterations, 5), cmp.Or(options.Prune, 1e-4)
	var forward, backward [][]translation
	err := parallel.Do(options.Threads,
		func() error { forward = estimate(source, target, options); return nil },
		func() error { backward = estimate(target, source, options); return nil })
	table := bitext.NewTable(source.Words, target.Words)
	for f, row := range forward {
		for _, e := range row {
			table.Entry(vocab.ID(f), e.word).Forward = e.p
		}
	}
	for e, row := range backward {
		for _, f := range row {
			table.Entry(f.word, vocab.ID(e)).Backward = f.p
		}
	}
	return &Model{Table: table}, err
}

type translation struct {
	word vocab.ID
	p    float32
}

// estimator runs EM for one direction. It goes through the corpus by given word
// instead of by sentence, so that the one row of t in use is a plain array and
// nothing is hashed.
type estimator struct {
	predicted *bitext.Side
	share     []float32 // by predicted token: 1 / the sum of t over its sentence's given words
	nextSum   []float32 // that sum under the rows already updated
	row       []float64 // by predicted word; all 0 between uses
}

// estimate returns the translations of each given word.
func estimate(given, predicted *bitext.Side, options Options) [][]translation {
	e := estimator{
		predicted: predicted,
		share:     make([]float32, len(predicted.Tokens)),
		nextSum:   make([]float32, len(predicted.Tokens)),
		row:       make([]float64, predicted.Words.Len()),
	}
	for n := range given.Len() {
		for k := predicted.Starts[n]; k < predicted.Starts[n+1]; k++ {
			e.nextSum[k] = float32(len(given.Sentence(n)) + 1)
		}
	}
	occurrences := given.Occurrences()
	rows := make([][]translation, given.Words.Len())
	for iteration := range options.Iterations {
		for k, sum := range e.nextSum {
			e.share[k], e.nextSum[k] = 1/max(sum, Floor), 0
		}
		for word := range rows {
			sentences := occurrences(vocab.ID(word))
			if iteration == 0 {
				rows[word] = e.uniform(sentences)
			}
			e.update(rows[word], sentences)
			if iteration < options.Iterations-1 {
				e.addToSums(rows[word], sentences)
			} else {
				rows[word] = prune(rows[word], options.Prune)
			}
		}
	}
	return rows
}

// uniform gives the same weight to every word of the sentences.
func (e *estimator) uniform(sentences []uint32) (row []translation) {
	for _, n := range sentences {
		for _, word := range e.predicted.Sentence(int(n)) {
			if e.row[word] == 0 {
				e.row[word] = 1
				row = append(row, translation{word, 1})
			}
		}
	}
	for _, t := range row {
		e.row[t.word] = 0
	}
	return row
}

// update is the E and M step for one given word.
func (e *estimator) update(row []translation, sentences []uint32) {
	for _, n := range sentences {
		shares := e.share[e.predicted.Starts[n]:]
		for k, word := range e.predicted.Sentence(int(n)) {
			e.row[word] += float64(shares[k])
		}
	}
	total := 0.0
	for _, t := range row {
		total += float64(t.p) * e.row[t.word]
	}
	const tiny = 1e-20 // keeps clear of denormal numbers, which are slow
	for i, t := range row {
		row[i].p = float32(max(float64(t.p)*e.row[t.word]/total, tiny))
		e.row[t.word] = 0
	}
}

func (e *estimator) addToSums(row []translation, sentences []uint32) {
	for _, t := range row {
		e.row[t.word] = float64(t.p)
	}
	for _, n := range sentences {
		sums := e.nextSum[e.predicted.Starts[n]:]
		for k, word := range e.predicted.Sentence(int(n)) {
			sums[k] += float32(e.row[word])
		}
	}
	for _, t := range row {
		e.row[t.word] = 0
	}
}

func prune(row []translation, least float64) (kept []translation) {
	for _, t := range row {
		if float64(t.p) >= least {
			kept = append(kept, t)
		}
	}
	return kept
}

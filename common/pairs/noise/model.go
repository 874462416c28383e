// Package noise tells translations from pairs that are not, as in section 2.1
// of the 2012 paper: a linear SVM over lengths, Model 1 scores, word links and
// shared words, whose negative examples are made by swapping neighbours.
//
// Model 1 explains any pair that it was trained on, true or not, so no pair is
// ever scored by a lexicon that has seen it, in training or afterwards.
package noise

import (
	"io"
	"sync/atomic"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/pairs/rawtext"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Format is the kind of file that Write makes.
var Format = modelfile.Format{Kind: "pair-classifier", Version: 1}

// EmptyScore is the score of a pair with an empty side.
const EmptyScore = -1000

// Model is a trained classifier. Any number of goroutines may use it, each
// through a Scorer of its own.
type Model struct {
	lexicon *lexicon
	svm     svm
}

// Write saves the model.
func (m *Model) Write(w io.Writer) error {
	return Format.Write(w, append(m.lexicon.sections(), modelfile.Array("svm", []svm{m.svm}))...)
}

// Open loads the model at path.
func Open(path string) (*Model, error) {
	file, err := Format.Open(path)
	if err != nil {
		return nil, err
	}
	words, machines := loadLexicon(file), modelfile.Get[svm](file, "svm")
	if !file.Check(len(machines) == 1, "no weights") {
		return nil, file.Err()
	}
	return &Model{words, machines[0]}, nil
}

// Scorer scores the pair on a line, whose index counts from 0: above 0 for a
// translation. It serves one goroutine.
type Scorer func(source, target []byte, index int) float64

// NewScorer makes a Scorer that ignores the index.
func (m *Model) NewScorer() Scorer {
	x := &extractor{lexicon: m.lexicon}
	return func(source, target []byte, _ int) float64 {
		f, ok := x.extract(source, target)
		if !ok {
			return EmptyScore
		}
		return m.svm.score(&f)
	}
}

func (score Scorer) ofRawText() Scorer {
	var sourceWords, targetWords []byte
	return func(source, target []byte, index int) float64 {
		sourceWords, targetWords = rawtext.AppendStemmed(sourceWords[:0], source), rawtext.AppendStemmed(targetWords[:0], target)
		return score(sourceWords, targetWords, index)
	}
}

// Filter decides what is written for each scored pair, and counts.
type Filter struct {
	Threshold float64 // the least score of a translation
	Invert    bool    // keep the other pairs instead
	Scores    bool    // keep every pair, and add its score as a last column
	Raw       bool    // the text is not tokenized, as it was not in training

	Seen, Dropped atomic.Int64
}

// Lines is the filter as a function for stream.Expand.
func (f *Filter) Lines(score Scorer) stream.LineFunc {
	if f.Raw {
		score = score.ofRawText()
	}
	return func(dst, line []byte, index int) ([]byte, error) {
		pair, err := corpus.SplitPair(line)
		if err != nil {
			return dst, err
		}
		f.Seen.Add(1)
		switch value := score(pair.Source, pair.Target, index); {
		case f.Scores:
			dst = number.Append(append(pair.Append(dst), '\t'), value, 4)
		case (value >= f.Threshold) != f.Invert:
			dst = append(dst, line...)
		default:
			f.Dropped.Add(1)
			return dst, nil
		}
		return append(dst, '\n'), nil
	}
}

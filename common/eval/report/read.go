package report

import (
	"bytes"
	"errors"
	"strings"

	"phrasepipe/common/eval/scoreboard"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// System is one translation of the test set.
type System struct {
	scoreboard.System
	// Sources and Links are by sentence; they are nil for plain text.
	Sources []string
	Links   [][]corpus.Link
}

// ReadSystem reads plain translations, or JSON k-best lists, whose first
// hypotheses bring their word links.
func ReadSystem(in *stream.Reader) (s System, err error) {
	if first, _ := in.Peek(); !bytes.HasPrefix(first, []byte(`{"`)) || !bytes.Contains(first, []byte(`"hyps"`)) {
		s.System, err = scoreboard.ReadSystem(in)
		return s, err
	}
	s.Name = in.Name()
	err = kbest.Each(in, s.add)
	return s, err
}

func (s *System) add(list *kbest.List) (err error) {
	var links []corpus.Link
	if len(list.Hyps) > 0 && !list.NoSource {
		if links, err = corpus.ParseLinks(nil, []byte(list.Hyps[0].Links)); err == nil {
			err = corpus.CheckLinks(links, len(words(list.Source)), len(words(list.Best())))
		}
	}
	s.Lines, s.Sources, s.Links = append(s.Lines, strings.Clone(list.Best())), append(s.Sources, strings.Clone(list.Source)), append(s.Links, links)
	return err
}

func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r < 0x80 && corpus.IsSpace(byte(r)) })
}

// ReadVocabulary collects the words of a tokenized text.
func ReadVocabulary(in *stream.Reader) (map[string]bool, error) {
	known := map[string]bool{}
	return known, in.Each(func(line []byte) error {
		for word, rest := corpus.NextToken(line); len(word) > 0; word, rest = corpus.NextToken(rest) {
			if !known[string(word)] {
				known[string(word)] = true
			}
		}
		return nil
	})
}

// Curve is the dev score at each iteration of a tuning run.
type Curve struct {
	Name   string
	Scores []float64
}

// ReadCurve reads the log.tsv of pipelines/tune.
func ReadCurve(in *stream.Reader) (Curve, error) {
	curve := Curve{Name: in.Name()}
	err := in.Each(func(line []byte) error {
		columns := corpus.AppendTokens(nil, line)
		if len(columns) == 0 || string(columns[0]) == "iteration" {
			return nil
		}
		if len(columns) < 2 {
			return errors.New("not a tuning log; expected an iteration and its score, as in the log.tsv of pipelines/tune")
		}
		score, err := number.Float(columns[1])
		curve.Scores = append(curve.Scores, score)
		return err
	})
	return curve, err
}

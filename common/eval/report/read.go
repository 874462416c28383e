package report

import (
	"cmp"
	"errors"
	"slices"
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
	// Sources and Links are by sentence; they are nil unless k-best lists brought them.
	Sources []string
	Links   [][]corpus.Link
}

// AddSystem reads plain translations, or k-best lists, whose first hypotheses bring
// their word links. Set r.Sources first, if a file gives them.
func (r *Report) AddSystem(in *stream.Reader, name string) (err error) {
	count := len(r.Set.References())
	s := System{Sources: make([]string, count), Links: make([][]corpus.Link, count)}
	s.System, err = r.Set.ReadSystem(in, func(sentence int, list *kbest.List) error {
		if list.NoSource && r.Sources != nil {
			list.SetSource(r.Sources[sentence])
		}
		return s.add(sentence, list)
	})
	if !slices.ContainsFunc(s.Sources, func(source string) bool { return source != "" }) {
		s.Sources, s.Links = nil, nil
	}
	s.Name = cmp.Or(name, s.Name)
	r.Systems = append(r.Systems, s)
	return err
}

func (s *System) add(sentence int, list *kbest.List) (err error) {
	if s.Sources[sentence] = strings.Clone(list.Source); len(list.Hyps) == 0 || list.NoSource {
		return nil
	}
	if s.Links[sentence], err = corpus.ParseLinks(nil, []byte(list.Hyps[0].Links)); err != nil {
		return err
	}
	return corpus.CheckLinks(s.Links[sentence], len(words(list.Source)), len(words(list.Best())))
}

// Narrow keeps the sentences that every system has. Call it after the last AddSystem.
func (r *Report) Narrow() error {
	var systems []*scoreboard.System
	for i := range r.Systems {
		systems = append(systems, &r.Systems[i].System)
	}
	if err := r.Set.Narrow(systems...); err != nil {
		return err
	}
	r.Sources = scoreboard.Kept(r.Set, r.Sources)
	for i := range r.Systems {
		s := &r.Systems[i]
		if s.Sources, s.Links = scoreboard.Kept(r.Set, s.Sources), scoreboard.Kept(r.Set, s.Links); r.Sources == nil {
			r.Sources = s.Sources
		}
	}
	return nil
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

package decoder

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/table"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/stream"
)

// Starter names the files of a new system.
type Starter struct {
	Tables, LanguageModels []string
	ReorderingTable        string
	// Reordering is that table's type, if it is not the usual one.
	Reordering string
	// Search, if empty, is chosen by the shape of the rules.
	Search  string
	Threads int
}

// draft is a configuration under way.
type draft struct {
	mosesini.Config
	weights []mosesini.Weight
}

func (d *draft) add(kind, name string, args []mosesini.Arg, weights ...float64) {
	d.Add("feature", mosesini.Feature{Type: kind, Args: append([]mosesini.Arg{{Key: "name", Value: name}}, args...)}.String())
	d.weights = append(d.weights, mosesini.Weight{Name: name, Values: weights})
}

func fileArgs(path string, values int) []mosesini.Arg {
	return []mosesini.Arg{{Key: "num-features", Value: strconv.Itoa(values)}, {Key: "path", Value: path}}
}

// Config reads the files, and gives a configuration that loads them, with the
// weights that tuning usually starts from.
func (s Starter) Config() (*mosesini.Config, error) {
	for _, path := range slices.Concat(s.Tables, s.LanguageModels, []string{s.ReorderingTable}) {
		if path == "-" || strings.ContainsAny(path, "#\"\n") {
			return nil, stream.At(path, 0, errors.New(`moses.ini cannot name standard input, or a file with # or " in its path; give it a plain name`))
		}
	}
	tables, name, err := s.openTables()
	if err != nil {
		return nil, err
	}
	d := &draft{}
	d.Set("search-algorithm", map[search.Algorithm]string{
		search.PhraseStack: "0", search.PhraseCube: "1", search.Chart: "3", search.LeftToRight: "left-to-right",
	}[algorithms[name]])
	if algorithms[name] == search.PhraseStack || algorithms[name] == search.PhraseCube {
		d.Set("distortion-limit", "6")
	}
	d.add("UnknownWordPenalty", "UnknownWordPenalty0", nil, 1)
	d.add("WordPenalty", "WordPenalty0", nil, -1)
	d.add("PhrasePenalty", "PhrasePenalty0", nil, 0.2)
	for i, t := range tables {
		weights := make([]float64, t.Scores) // further scores start without a say
		copy(weights, []float64{0.2, 0.2, 0.2, 0.2})
		d.add("PhraseDictionaryMemory", fmt.Sprint("TranslationModel", i), fileArgs(t.Path, len(weights)), weights...)
	}
	if err := s.addReordering(d, algorithms[name]); err != nil {
		return nil, err
	}
	for i, path := range s.LanguageModels {
		if _, err := ngram.Open(path, s.Threads); err != nil {
			return nil, err
		}
		d.add("KENLM", fmt.Sprint("LM", i), fileArgs(path, 1)[1:], 0.5/float64(len(s.LanguageModels)))
	}
	d.SetWeights(d.weights)
	return &d.Config, nil
}

func (s Starter) openTables() (tables []*feature.TranslationModel, searchName string, err error) {
	gaps, bottomUp := false, false
	for _, path := range s.Tables {
		t, err := table.Open(path, s.Threads)
		if err != nil {
			return nil, "", err
		}
		if t.Scores == 0 {
			return nil, "", stream.At(path, 0, errors.New("the table has no scored rules; make it with extract-rules | score-rules"))
		}
		tables = append(tables, &feature.TranslationModel{Table: t, Path: path})
		gaps, bottomUp = gaps || t.MaxGaps > 0, bottomUp || t.FirstUnnormalizedLine > 0 || t.Glue(table.GlueJoin) != nil
	}
	switch searchName = "cube"; {
	case bottomUp:
		searchName = "chart"
	case gaps:
		searchName = "left-to-right"
	}
	searchName = cmp.Or(s.Search, searchName)
	for _, t := range tables {
		if err := checkShape(t, algorithms[searchName]); err != nil {
			return nil, "", err
		}
	}
	return tables, searchName, nil
}

func (s Starter) addReordering(d *draft, algorithm search.Algorithm) error {
	weight := 0.3
	switch algorithm {
	case search.Chart:
	case search.LeftToRight:
		weight = 0.1
		d.add("Distortion", "Distortion0", nil, 0.05)
		d.add("Backtrack", "Backtrack0", nil, 0, 0)
		d.add("GluePenalty", "GluePenalty0", nil, 0.5, 1.5, 1.5, 2)
	default:
		d.add("Distortion", "Distortion0", nil, 0.3)
	}
	if s.ReorderingTable == "" {
		return nil
	}
	name := cmp.Or(s.Reordering, rule.UsualReordering)
	kind, err := rule.ParseReordering(name)
	if err != nil {
		return err
	}
	t, err := table.Open(s.ReorderingTable, s.Threads)
	switch {
	case err != nil:
		return err
	case algorithm == search.Chart, algorithm == search.LeftToRight && kind.Basis == rule.Hierarchical:
		return stream.At(s.ReorderingTable, 0, fmt.Errorf("this search has no use for a reordering table of type %s; leave it out", name))
	case int(t.Scores) != kind.Columns() || kind.BySource != (t.Target.Len() == 0):
		return stream.At(s.ReorderingTable, 0, fmt.Errorf("a table with these sides and %d scores a line is not of type %s; give its type with --reordering", t.Scores, name))
	}
	args := append(fileArgs(s.ReorderingTable, kind.Values()), mosesini.Arg{Key: "type", Value: name})
	d.add("LexicalReordering", "LexicalReordering0", args, slices.Repeat([]float64{weight}, kind.Values())...)
	return nil
}

// Package report compares translations of one test set on a self-contained HTML
// page. Every string from a user passes through html/template, so text stays text.
package report

import (
	_ "embed" // for the page's template
	"html/template"
	"io"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/eval/scoreboard"
)

// Report is what the page is made from.
type Report struct {
	Title   string
	Set     *scoreboard.TestSet // its first metric ranks the sentences
	Systems []System
	// Sources, if not nil, has a line for each sentence.
	Sources []string
	// Known, if not nil, holds the source words that training saw.
	Known     map[string]bool
	Curves    []Curve
	Bootstrap metric.Bootstrap
	// Examples is the length of each list of sentences, n-grams or words.
	Examples int
}

//go:embed page.html
var pageTemplate string

// page is what the template shows.
type page struct {
	Title, Metric string
	Sentences     int
	Systems       []string
	Scores        [][]scoreboard.Result
	Tuning        *chart
	ByLength      *chart
	Lengths       []lengthClass
	Missed        [][]missedNGram // by order
	Unknown       *unknownWords
	Examples      []example
}

// Write analyses the systems and writes the page.
func (r *Report) Write(out io.Writer) error {
	p := page{Title: r.Title, Metric: r.Set.Metrics[0].Name(), Sentences: len(r.Set.References())}
	var systems []scoreboard.System
	for _, s := range r.Systems {
		systems, p.Systems = append(systems, s.System), append(p.Systems, s.Name)
	}
	var err error
	if p.Scores, err = r.Set.Score(systems, scoreboard.Tests{Bootstrap: &r.Bootstrap}); err != nil {
		return err
	}
	stats := make([][]metric.Stats, len(systems))
	for s, results := range p.Scores {
		stats[s] = results[0].Sentences
	}
	p.Tuning, p.Lengths = tuningChart(r.Curves), r.lengthClasses(stats)
	p.ByLength = lengthChart(p.Systems, p.Lengths)
	p.Missed, p.Unknown, p.Examples = r.missedNGrams(), r.unknownWords(), r.examples(stats)
	t, err := template.New("page").Funcs(template.FuncMap{"colour": colour}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(out, p)
}

// colour numbers the classes c0 to c7 of the page's style.
func colour(system int) int { return system % 8 }

// leading sorts items, keeping the order of equals, and cuts them to a limit.
func leading[T any](items []T, limit int, compare func(a, b T) int) []T {
	slices.SortStableFunc(items, compare)
	return items[:min(len(items), limit)]
}

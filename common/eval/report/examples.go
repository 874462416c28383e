package report

import (
	"cmp"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/corpus"
)

// maxGridSide is the most words on a side of an alignment grid.
const maxGridSide = 50

// example is one sentence with each system's translation.
type example struct {
	Line       int
	Source     string
	References []string
	Outputs    []output
}

type output struct {
	Score float64
	Words []markedWord
	Grid  *grid
}

type markedWord struct {
	Text      string
	Unmatched bool // no reference has it
}

// grid has a row for each source word, and a column for each target word.
type grid struct {
	Columns []string
	Rows    []gridRow
}

type gridRow struct {
	Word   string
	Linked []bool
}

// examples are the sentences on which the systems differ most, or one system's
// worst. Each is judged by what it does to the score of the whole set, which a
// missing 4-gram in a short sentence cannot dominate.
func (r *Report) examples(stats [][]metric.Stats) (examples []example) {
	m := r.Set.Metrics[0]
	bed := metric.NewBed(m, len(stats[0]))
	for sentence, s := range stats[0] {
		bed.Set(sentence, s)
	}
	var order []int
	interest, nothing := make([]float64, len(stats[0])), make(metric.Stats, m.Size())
	for sentence := range interest {
		var gains []float64
		for _, table := range stats {
			gains = append(gains, bed.Gain(sentence, table[sentence]))
		}
		if len(stats) == 1 {
			interest[sentence] = bed.Gain(sentence, nothing) - gains[0]
		} else if interest[sentence] = slices.Max(gains) - slices.Min(gains); interest[sentence] == 0 {
			continue
		}
		order = append(order, sentence)
	}
	for _, sentence := range leading(order, r.Examples, func(a, b int) int { return cmp.Compare(interest[b], interest[a]) }) {
		e := example{Line: r.Set.LineNumber(sentence), References: r.Set.References()[sentence]}
		if r.Sources != nil {
			e.Source = r.Sources[sentence]
		}
		for s, system := range r.Systems {
			o := output{Score: m.Score(stats[s][sentence]), Words: mark(system.Lines[sentence], e.References)}
			if system.Links != nil {
				o.Grid = newGrid(words(system.Sources[sentence]), words(system.Lines[sentence]), system.Links[sentence])
			}
			e.Outputs = append(e.Outputs, o)
		}
		examples = append(examples, e)
	}
	return examples
}

func mark(text string, references []string) (marked []markedWord) {
	wanted := map[string]bool{}
	for _, reference := range references {
		for _, word := range words(reference) {
			wanted[word] = true
		}
	}
	for _, word := range words(text) {
		marked = append(marked, markedWord{word, !wanted[word]})
	}
	return marked
}

func newGrid(source, target []string, links []corpus.Link) *grid {
	if len(links) == 0 || max(len(source), len(target)) > maxGridSide {
		return nil
	}
	g := &grid{Columns: target}
	for _, word := range source {
		g.Rows = append(g.Rows, gridRow{word, make([]bool, len(target))})
	}
	for _, link := range links {
		g.Rows[link.Source].Linked[link.Target] = true
	}
	return g
}

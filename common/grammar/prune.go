package grammar

import (
	"cmp"
	"slices"
)

// prune chooses among the rules of one source, as Filter would from their lines.
// The rules are the most frequent first, and stay so.
func (w *tableWriter) prune(group []entry) []entry {
	if least := w.job.MinGapCount * (1 - countRounding); least > 0 && slices.Contains(w.source.ids, gapID) {
		for len(group) > 0 && group[len(group)-1].count.float() < least {
			group = group[:len(group)-1]
		}
	}
	if w.job.Top == 0 || len(group) <= w.job.Top {
		return group
	}
	type ranked struct {
		index       int
		probability float64
	}
	ranking := make([]ranked, len(group))
	for i := range group {
		w.decode(fields{w.sorted.record(&group[i]), int(group[i].sourceLength)})
		ranking[i] = ranked{i, w.job.discounts.probability(w.count, &w.sourceTotals, &w.targetTotals)}
	}
	slices.SortFunc(ranking, func(a, b ranked) int { return cmp.Or(cmp.Compare(b.probability, a.probability), a.index-b.index) })
	ranking = ranking[:w.job.Top]
	slices.SortFunc(ranking, func(a, b ranked) int { return a.index - b.index })
	for i, kept := range ranking {
		group[i] = group[kept.index]
	}
	return group[:len(ranking)]
}

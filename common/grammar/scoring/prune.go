package scoring

import (
	"cmp"
	"slices"
)

// countRounding allows for three thirds being written 0.999999.
const countRounding = 1e-5

func reaches(count, least float64) bool { return count >= least*(1-countRounding) }

// ranked is one of the rules of a source.
type ranked struct {
	index int
	score float64
}

// keepTop keeps the rules with the greatest scores, the earlier among equals, in
// their order.
func keepTop[Rule any](rules []Rule, top int, score func(*Rule) float64) []Rule {
	if top == 0 || len(rules) <= top {
		return rules
	}
	ranking := make([]ranked, len(rules))
	for i := range rules {
		ranking[i] = ranked{i, score(&rules[i])}
	}
	slices.SortFunc(ranking, func(a, b ranked) int { return cmp.Or(cmp.Compare(b.score, a.score), a.index-b.index) })
	slices.SortFunc(ranking[:top], func(a, b ranked) int { return a.index - b.index })
	for i, kept := range ranking[:top] {
		rules[i] = rules[kept.index]
	}
	return rules[:top]
}

// prune chooses among the rules of one source, as Filter would from their lines.
// The rules are the most frequent first, and stay so.
func (w *tableWriter) prune(group []entry) []entry {
	if w.job.MinGapCount > 0 && slices.Contains(w.source.ids, gapID) {
		for len(group) > 0 && !reaches(group[len(group)-1].count.float(), w.job.MinGapCount) {
			group = group[:len(group)-1]
		}
	}
	return keepTop(group, w.job.Top, func(e *entry) float64 {
		w.decode(fields{w.sorted.record(e), int(e.sourceLength)})
		return w.job.discounts.probability(w.count, &w.sourceTotals, &w.targetTotals)
	})
}

package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"phrasepipe/common/eval/metric"
)

// lengthClass is the sentences whose first reference has some range of lengths.
type lengthClass struct {
	Label     string
	Sentences int
	Scores    []float64 // by system
}

// lengthClasses cuts the sentences into up to six classes of about equal size.
func (r *Report) lengthClasses(stats [][]metric.Stats) (classes []lengthClass) {
	const wanted = 6
	m, byLength := r.Set.Metrics[0], map[int][]int{}
	for sentence, references := range r.Set.References() {
		length := len(words(references[0]))
		byLength[length] = append(byLength[length], sentence)
	}
	lengths := slices.Sorted(maps.Keys(byLength))
	var members []int
	first, taken := 0, 0
	for i, length := range lengths {
		members, taken = append(members, byLength[length]...), taken+len(byLength[length])
		if taken*wanted < (len(classes)+1)*len(r.Set.References()) && i+1 < len(lengths) {
			continue
		}
		class := lengthClass{Label: fmt.Sprint(length), Sentences: len(members)}
		if first < i {
			class.Label = fmt.Sprintf("%d–%d", lengths[first], length)
		}
		for _, table := range stats {
			total := make(metric.Stats, m.Size())
			for _, sentence := range members {
				total.Add(table[sentence])
			}
			class.Scores = append(class.Scores, m.Score(total))
		}
		classes, members, first = append(classes, class), nil, i+1
	}
	return classes
}

type missedNGram struct {
	Text   string
	Wanted int   // occurrences in the first references
	Missed []int // by system
	total  int
}

func countNGrams(tokens []string, order int) map[string]int {
	counts := map[string]int{}
	for i := 0; i+order <= len(tokens); i++ {
		counts[strings.Join(tokens[i:i+order], " ")]++
	}
	return counts
}

// missedNGrams lists, for orders 1 to 3, what the references have and the
// translations most often lack.
func (r *Report) missedNGrams() (byOrder [][]missedNGram) {
	for order := 1; order <= 3; order++ {
		all := map[string]missedNGram{}
		for sentence, references := range r.Set.References() {
			given := make([]map[string]int, len(r.Systems))
			for s, system := range r.Systems {
				given[s] = countNGrams(words(system.Lines[sentence]), order)
			}
			for text, count := range countNGrams(words(references[0]), order) {
				n := all[text]
				if n.Missed == nil {
					n = missedNGram{Text: text, Missed: make([]int, len(given))}
				}
				n.Wanted += count
				for s := range given {
					missed := max(0, count-given[s][text])
					n.Missed[s], n.total = n.Missed[s]+missed, n.total+missed
				}
				all[text] = n
			}
		}
		missed := slices.DeleteFunc(slices.Collect(maps.Values(all)), func(n missedNGram) bool { return n.total == 0 })
		if len(missed) > 0 {
			byOrder = append(byOrder, leading(missed, r.Examples, func(a, b missedNGram) int { return cmp.Or(b.total-a.total, cmp.Compare(a.Text, b.Text)) }))
		}
	}
	return byOrder
}

type unknownWords struct {
	// Guessed says that without the training text, copied words stand for them.
	Guessed      bool
	Count, Total int
	Percent      float64
	Commonest    []countedWord
}

type countedWord struct {
	Text  string
	Count int
}

func (r *Report) unknownWords() *unknownWords {
	if r.Sources == nil {
		return nil
	}
	u, counts := &unknownWords{Guessed: r.Known == nil}, map[string]int{}
	for sentence, source := range r.Sources {
		output, references := countNGrams(words(r.Systems[0].Lines[sentence]), 1), countNGrams(words(strings.Join(r.Set.References()[sentence], " ")), 1)
		for _, word := range words(source) {
			copied := output[word] > 0 && references[word] == 0 && strings.ContainsFunc(word, unicode.IsLetter)
			if u.Total++; u.Guessed && copied || !u.Guessed && !r.Known[word] {
				counts[word]++
				u.Count++
			}
		}
	}
	u.Percent = 100 * float64(u.Count) / float64(max(u.Total, 1))
	for _, word := range slices.Sorted(maps.Keys(counts)) {
		u.Commonest = append(u.Commonest, countedWord{word, counts[word]})
	}
	u.Commonest = leading(u.Commonest, 3*r.Examples, func(a, b countedWord) int { return b.Count - a.Count })
	return u
}

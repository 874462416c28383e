package corrections

import (
	"iter"
	"math"
	"slices"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/table"
)

// The columns that score-rules gives every table first.
const (
	backward        = iota // p(f|e)
	lexicalBackward        // lex(f|e)
	forward                // p(e|f)
	lexicalForward         // lex(e|f)
	usualScores
)

// known is what the system learnt from its corpus, as far as its main table tells.
type known struct {
	*table.Table
	// typical is the mean of each score, by the number of words in a rule's target.
	typical [longestTypical + 1][]float32
}

const longestTypical = 12

func newKnown(t *table.Table) *known {
	const sampleSize = 20_000
	k := &known{Table: t}
	var counts [longestTypical + 1]float32
	for size := range k.typical {
		k.typical[size] = make([]float32, t.Scores)
	}
	for entry := range t.Sample(sampleSize) {
		size := 0
		for _, symbol := range entry.Target {
			if symbol >= 0 {
				size++
			}
		}
		size = min(size, longestTypical)
		counts[size]++
		for i, score := range entry.Scores {
			k.typical[size][i] += (score - k.typical[size][i]) / counts[size]
		}
	}
	for size := 1; size <= longestTypical; size++ {
		if counts[size] == 0 {
			k.typical[size] = k.typical[size-1]
		}
	}
	return k
}

// rules gives the table's rules for a source side.
func (k *known) rules(source []rule.Symbol) iter.Seq[table.Entry] {
	node, path := table.Root, make([]uint32, 0, len(source))
	for _, symbol := range source {
		id, ok := table.Gap, true
		if symbol.Gap == 0 {
			id, ok = k.Source.Find(symbol.Word)
		}
		if ok {
			node, ok = k.Child(node, id)
		}
		if !ok {
			return slices.Values([]table.Entry(nil))
		}
		path = append(path, id)
	}
	return k.Rules(node, path)
}

// targetIDs spells a target as the table does, or is nil if it has a new word.
func (k *known) targetIDs(target []rule.Symbol) []int32 {
	ids := make([]int32, len(target))
	for i, symbol := range target {
		if ids[i] = ^int32(symbol.Gap - 1); symbol.Gap == 0 {
			id, ok := k.Target.Find(symbol.Word)
			if !ok {
				return nil
			}
			ids[i] = int32(id)
		}
	}
	return ids
}

// scores are the logarithms that the table has for a rule, or nil.
func (k *known) scores(source, target []rule.Symbol) []float32 {
	ids := k.targetIDs(target)
	for entry := range k.rules(source) {
		if ids != nil && slices.Equal(entry.Target, ids) {
			return entry.Scores
		}
	}
	return nil
}

// probability is one of a rule's scores, and 0 for a rule that the table lacks.
func probability(scores []float32, column int) float64 {
	if column >= len(scores) {
		return 0
	}
	return math.Exp(float64(scores[column]))
}

// blend estimates a probability from a count in the corrections and its share there, with
// the corpus's estimate as a Dirichlet prior. Corrections never make a rule less likely.
func blend(count, share, prior, strength float64) float64 {
	return max((count+strength*prior)/(count/share+strength), prior)
}

// emptyWordStrength is the prior's strength for a word without a link.
const emptyWordStrength = 20

// strengths are those of the priors for a rule's p(e|f) and p(f|e). They should grow with
// the sides' counts in the corpus, or one stray link would change a common word. A table
// keeps no counts, but a source with many rules was common, and c(e) = c(f) p(e|f) / p(f|e).
func (k *known) strengths(source, target []rule.Symbol, old []float32) (ofSource, ofTarget float64) {
	const perRule = 0.5
	sourceCount, targetCount := 0.0, 0.0
	for range k.rules(source) {
		sourceCount += perRule
	}
	if len(old) >= usualScores {
		targetCount = sourceCount * probability(old, forward) / probability(old, backward)
	} else if k.targetIDs(target) != nil {
		targetCount = 1 / float64(len(target))
	}
	return 1 + sourceCount, 1 + targetCount
}

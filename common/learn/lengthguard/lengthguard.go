// Package lengthguard keeps a learner from buying a score with length. A metric
// that favours recall, such as chrF, rewards padding; an error rate rewards
// leaving out whatever is hard.
package lengthguard

import (
	"math"
	"unsafe"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/corpus"
)

const (
	// slack is how far the log of the length ratio may be from 0 at no cost.
	slack = 0.05
	// characterSlack is the same for too many characters. It is wider, since it only has to
	// keep a metric of characters from being padded with long words.
	characterSlack = 0.07
	// steepness is the share of the score that each further 1% costs, in percent.
	// No metric gains more than 1% of its score from 1% of length.
	steepness = 3
)

// Metric is another metric, made worse when the output as a whole has more than
// 5% more or fewer words than the references, or if it counts characters, 7% more of
// those. Its Stats end with the two numbers of words.
type Metric struct{ metric.Metric }

// Size is that of the plain metric, and the lengths.
func (m Metric) Size() int { return m.Metric.Size() + 2 }

// WordsIndex is where Stats hold the output's length.
func (m Metric) WordsIndex() int { return m.Metric.Size() }

// Plain is the part of stats that belongs to the plain metric.
func (Metric) Plain(stats metric.Stats) metric.Stats { return stats[:len(stats)-2] }

// KeepLength changes the statistics of a list, a row for each hypothesis, so that
// the guard takes the first one's length for the right one.
func (m Metric) KeepLength(stats []float32) {
	for at := m.WordsIndex() + 1; at < len(stats); at += m.Size() {
		stats[at] = stats[m.WordsIndex()]
	}
}

// PlainScore is the score without the guard, for reports.
func (m Metric) PlainScore(total metric.Stats) float64 { return m.Metric.Score(m.Plain(total)) }

// Ratio is the output's length over the references', or 1 if either has no words.
func (Metric) Ratio(total metric.Stats) float64 {
	length, reference := total[len(total)-2], total[len(total)-1]
	if length <= 0 || reference <= 0 {
		return 1
	}
	return length / reference
}

// Excess is how far the length is from what the guard allows, or 0.
func (m Metric) Excess(total metric.Stats) float64 {
	excess := 0.0
	if ratio := m.Ratio(total); ratio <= 1-slack+slack*slack || ratio >= 1+slack { // tuners call this millions of times
		excess = max(0, math.Abs(math.Log(ratio))-slack)
	}
	if counter, ok := m.Metric.(metric.CharacterCounter); ok {
		if length, reference := counter.Characters(m.Plain(total)); reference > 0 && length > reference*(1+characterSlack) {
			excess = max(excess, math.Log(length/reference)-characterSlack)
		}
	}
	return excess
}

// Score is the plain score, with the penalty.
func (m Metric) Score(total metric.Stats) float64 {
	score, excess := m.PlainScore(total), m.Excess(total)
	if m.LowerIsBetter() {
		return score * (1 + steepness*excess)
	}
	return score / (1 + steepness*excess)
}

// Prepare adds the references' lengths to what the plain metric prepares.
func (m Metric) Prepare(references [][]string) metric.Scorer {
	s := scorer{m.Metric.Prepare(references), make([][]float64, len(references))}
	for sentence, alternatives := range references {
		for _, reference := range alternatives {
			s.lengths[sentence] = append(s.lengths[sentence], words(reference))
		}
	}
	return s
}

type scorer struct {
	plain   metric.Scorer
	lengths [][]float64
}

// Stats compares the hypothesis with the reference nearest in length, as BLEU does.
func (s scorer) Stats(dst metric.Stats, sentence int, hypothesis string) {
	plain := len(dst) - 2
	s.plain.Stats(dst[:plain], sentence, hypothesis)
	length, nearest := words(hypothesis), 0.0
	for i, other := range s.lengths[sentence] {
		if closer := math.Abs(nearest-length) - math.Abs(other-length); i == 0 || closer > 0 || closer == 0 && other < nearest {
			nearest = other
		}
	}
	dst[plain], dst[plain+1] = length, nearest
}

func words(text string) float64 {
	return float64(corpus.CountTokens(unsafe.Slice(unsafe.StringData(text), len(text))))
}

package scoring

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"phrasepipe/common/format/rule"
)

// Extra is a named group of further scores, most of them from sections 3.2 to
// 3.4 of the 2005 paper. A decoder takes the logarithm of every score, so one
// that should enter the model as it is, a count or an indicator, is stored as a
// power of e. Of two directions, f given e comes first, as in the usual scores.
type Extra struct {
	Name string
	// NeedsCorpus says that the Scorer must have a Corpus.
	NeedsCorpus bool

	needsOrientations, needsWords bool
	append                        func(scores []float64, r *scoredRule) []float64
}

var (
	insertion = Extra{Name: "insertion", needsWords: true, append: appendInsertion}
	deletion  = Extra{Name: "deletion", needsWords: true, append: appendDeletion}
	extras    = []Extra{
		{Name: "counts", append: appendCounts},
		{Name: "chi-square", append: appendChiSquare},
		{Name: "dice", append: appendDice},
		{Name: "adjusted-dice", append: appendAdjustedDice},
		{Name: "extraction", NeedsCorpus: true, append: appendExtraction},
		{Name: "model1", needsWords: true, append: appendModel1},
		{Name: "viterbi-model1", needsWords: true, append: appendViterbiModel1},
		{Name: "noisy-or", needsWords: true, append: appendNoisyOr},
		insertion,
		deletion,
		{Name: "monotone", needsOrientations: true, append: appendMonotone},
		{Name: "swap", append: appendSwap},
		{Name: "singleton", append: appendSingleton},
		{Name: "low-count", append: appendLowCount},
	}
)

// UnmarshalText finds an Extra by its name.
func (e *Extra) UnmarshalText(name []byte) error {
	var names []string
	for _, extra := range extras {
		names = append(names, extra.Name)
	}
	i := slices.Index(names, string(name))
	if i < 0 {
		return fmt.Errorf("%q is not one of %s", name, strings.Join(names, ", "))
	}
	*e = extras[i]
	return nil
}

// appendSwap is the reordering penalty of a chart's rules (2008, section 2.3).
func appendSwap(scores []float64, r *scoredRule) []float64 {
	for position := 0; r.pairing.at(position) != 0; position++ {
		if r.pairing.at(position) != position+1 {
			return append(scores, math.E)
		}
	}
	return append(scores, 1)
}

func appendCounts(scores []float64, r *scoredRule) []float64 {
	return append(scores, r.targetTotals.count.float(), r.sourceTotals.count.float(), r.count.float())
}

// appendChiSquare tests the 2×2 table of rules with and without this source and
// this target. It adds 1, since χ² may be 0.
func appendChiSquare(scores []float64, r *scoredRule) []float64 {
	total, f, e := r.job.total, r.sourceTotals.count, r.targetTotals.count
	margins := f.float() * e.float() * (total - f).float() * (total - e).float()
	if margins == 0 {
		return append(scores, 1)
	}
	excess := total.float()*r.count.float() - f.float()*e.float()
	return append(scores, 1+total.float()*excess*excess/margins)
}

func (r *scoredRule) dice() float64 {
	return 2 * r.count.float() / (r.sourceTotals.count.float() + r.targetTotals.count.float())
}

func appendDice(scores []float64, r *scoredRule) []float64 { return append(scores, r.dice()) }

func appendAdjustedDice(scores []float64, r *scoredRule) []float64 {
	return append(scores, r.dice()*math.Log1p(r.count.float()))
}

// appendProducts multiplies a term over the source words, then over the target
// words. The term is told how many words could give its word, the empty one too.
func (r *scoredRule) appendProducts(scores []float64, term func(word wordSupport, givers float64) float64) []float64 {
	product := func(predicted, given []wordSupport) float64 {
		p := 1.0
		for _, word := range predicted {
			p *= max(term(word, float64(len(given)+1)), floor)
		}
		return p
	}
	return append(scores, product(r.sourceWords, r.targetWords), product(r.targetWords, r.sourceWords))
}

func appendModel1(scores []float64, r *scoredRule) []float64 {
	return r.appendProducts(scores, func(word wordSupport, givers float64) float64 { return word.sum / givers })
}

func appendViterbiModel1(scores []float64, r *scoredRule) []float64 {
	return r.appendProducts(scores, func(word wordSupport, givers float64) float64 { return word.max / givers })
}

func appendNoisyOr(scores []float64, r *scoredRule) []float64 {
	return r.appendProducts(scores, func(word wordSupport, _ float64) float64 { return word.any })
}

// appendInsertion counts the target words that nothing in the source accounts
// for (NTT 2006, equation 10).
func appendInsertion(scores []float64, r *scoredRule) []float64 {
	return append(scores, unsupported(r.targetWords, r.job.Threshold))
}

// appendDeletion does the same for the source words (equation 9).
func appendDeletion(scores []float64, r *scoredRule) []float64 {
	return append(scores, unsupported(r.sourceWords, r.job.Threshold))
}

func unsupported(words []wordSupport, threshold float64) float64 {
	power := 1.0
	for _, word := range words {
		if word.max < threshold {
			power *= math.E
		}
	}
	return power
}

// appendMonotone gives the left and the right monotone model, smoothed as a
// reordering table is, so that neither is ever 0.
func appendMonotone(scores []float64, r *scoredRule) []float64 {
	for _, direction := range r.orientations {
		scores = append(scores, orientationProbability(direction[rule.Monotone], r.count, 2))
	}
	return scores
}

func appendSingleton(scores []float64, r *scoredRule) []float64 {
	return append(scores, indicator(r.sourceTotals.count.rounded() == 1), indicator(r.count.rounded() == 1))
}

func appendLowCount(scores []float64, r *scoredRule) []float64 {
	n := r.count.rounded()
	return append(scores, indicator(n == 1), indicator(n == 2), indicator(n == 3))
}

func indicator(holds bool) float64 {
	if holds {
		return math.E
	}
	return 1
}

package mbr

import "math"

// Gain names the similarity between two hypotheses that MBR maximizes.
type Gain string

// The gains.
const (
	BLEU Gain = "bleu" // BLEU+1 of Lin and Och (2004), over words
	ChrF Gain = "chrf" // chrF2, over characters
)

const (
	bleuOrder = 4
	chrFOrder = 6
)

// counts has a number for each n-gram order, from unigrams up.
type counts [chrFOrder]float64

func (g Gain) order() int {
	if g == ChrF {
		return chrFOrder
	}
	return bleuOrder
}

// of is the gain, from 0 to 1, of a hypothesis against a reference, given their
// n-gram totals and their clipped matches. Any of them may be an expectation.
func (g Gain) of(matches, hypothesis, reference *counts) float64 {
	if matches[0] == 0 {
		// Two empty sentences agree, which lets silence win where it is likely.
		if hypothesis[0] == 0 {
			return max(0, 1-reference[0])
		}
		return 0
	}
	if g == ChrF {
		return chrF(matches, hypothesis, reference)
	}
	product := matches[0] / hypothesis[0]
	for n := 1; n < bleuOrder; n++ {
		product *= (matches[n] + 1) / (hypothesis[n] + 1)
	}
	gain := math.Sqrt(math.Sqrt(product))
	if hypothesis[0] < reference[0] {
		gain *= math.Exp(1 - reference[0]/hypothesis[0])
	}
	return gain
}

func chrF(matches, hypothesis, reference *counts) float64 {
	const betaSquared = 4
	var precision, recall, orders float64
	for n := range chrFOrder {
		if hypothesis[n] > 0 && reference[n] > 0 {
			precision += matches[n] / hypothesis[n]
			recall += matches[n] / reference[n]
			orders++
		}
	}
	return (1 + betaSquared) * precision * recall / (betaSquared*precision + recall) / orders
}

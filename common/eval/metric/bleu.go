package metric

import (
	"cmp"
	"fmt"
	"math"
)

// The layout of BLEU's Stats.
const (
	BLEUOrder           = 4
	BLEUMatches         = 0             // clipped matches of orders 1 to 4
	BLEUTotals          = BLEUOrder     // hypothesis n-grams; the first is its length
	BLEUReferenceLength = 2 * BLEUOrder // of the reference closest in length
)

// bleu is the metric of Papineni et al. (2002), with the smoothing methods of
// Chen and Cherry (2014).
type bleu struct {
	normalization
	smoothing      string
	smoothValue    float64
	effectiveOrder bool
}

func newBLEU(o Options) *bleu {
	b := &bleu{o.normalization("13a", keepCase), cmp.Or(o.Smooth, "exp"), 0, o.EffectiveOrder}
	switch b.smoothing {
	case "floor":
		b.smoothValue = given(o.SmoothValue, 0.1)
	case "add-k":
		b.smoothValue = given(o.SmoothValue, 1)
	}
	return b
}

func (*bleu) Name() string        { return "BLEU" }
func (*bleu) Size() int           { return BLEUReferenceLength + 1 }
func (*bleu) LowerIsBetter() bool { return false }

func (b *bleu) Prepare(references [][]string) Scorer {
	return newScorer(references, func() matcher { return &bleuMatcher{wordMatcher: b.newWordMatcher()} })
}

func (b *bleu) Score(total Stats) float64 {
	precisions, orders := b.precisions(total)
	if !b.effectiveOrder || orders == 0 {
		orders = BLEUOrder
	}
	product := 1.0
	for _, precision := range precisions[:orders] {
		product *= precision
	}
	mean := math.Sqrt(math.Sqrt(product)) // tuners call this millions of times
	if orders != BLEUOrder {
		mean = math.Pow(product, 1/float64(orders))
	}
	return 100 * brevityPenalty(total) * mean
}

// precisions are smoothed. Only the first orders have any hypothesis n-grams.
func (b *bleu) precisions(total Stats) (precisions [BLEUOrder]float64, orders int) {
	if total[BLEUMatches] <= 0 {
		return precisions, 0
	}
	halving := 1.0
	for n := range BLEUOrder {
		matches, ngrams := total[BLEUMatches+n], total[BLEUTotals+n]
		if n > 0 && b.smoothing == "add-k" {
			matches, ngrams = matches+b.smoothValue, ngrams+b.smoothValue
		}
		switch {
		case ngrams <= 0:
			return precisions, n
		case matches > 0:
		case b.smoothing == "exp":
			halving /= 2
			matches = halving
		default:
			matches = b.smoothValue
		}
		precisions[n] = matches / ngrams
	}
	return precisions, BLEUOrder
}

func brevityPenalty(total Stats) float64 {
	length, reference := total[BLEUTotals], total[BLEUReferenceLength]
	switch {
	case length >= reference:
		return 1
	case length <= 0:
		return 0
	}
	return math.Exp(1 - reference/length)
}

// ratio is 0 where it is undefined.
func ratio(numerator, denominator float64) float64 {
	if denominator == 0 {
		return 0
	}
	return numerator / denominator
}

func (b *bleu) Signature() string {
	smoothing := b.smoothing
	if smoothing == "floor" || smoothing == "add-k" {
		smoothing += fmt.Sprintf("[%.2f]", b.smoothValue)
	}
	return fmt.Sprintf("case:%s|eff:%s|tok:%s|smooth:%s", b.folding, yesOrNo(b.effectiveOrder), b.tokenizerName(), smoothing)
}

func yesOrNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

func (b *bleu) Details(total Stats) string {
	return b.describe("%.1f/%.1f/%.1f/%.1f (BP = %.3f ratio = %.3f hyp_len = %.0f ref_len = %.0f)", total)
}

func (b *bleu) describe(layout string, total Stats) string {
	p, _ := b.precisions(total)
	length, reference := total[BLEUTotals], total[BLEUReferenceLength]
	return fmt.Sprintf(layout, 100*p[0], 100*p[1], 100*p[2], 100*p[3], brevityPenalty(total), ratio(length, reference), length, reference)
}

// MultiBLEULine words BLEU's statistics as multi-bleu.perl does, unsmoothed.
func MultiBLEULine(total Stats) string {
	plain := &bleu{smoothing: "none"}
	return fmt.Sprintf("BLEU = %.2f, ", plain.Score(total)) +
		plain.describe("%.1f/%.1f/%.1f/%.1f (BP=%.3f, ratio=%.3f, hyp_len=%.0f, ref_len=%.0f)", total)
}

type bleuMatcher struct {
	wordMatcher
	ngrams ngramTable
}

func (m *bleuMatcher) setReferences(references []string) {
	m.wordMatcher.setReferences(references)
	m.ngrams.set(BLEUOrder, m.references...)
}

func (m *bleuMatcher) match(dst Stats, hypothesis string) {
	words := m.read(hypothesis)
	m.ngrams.addMatches(dst[BLEUMatches:], words, nil)
	addTotals(dst[BLEUTotals:BLEUReferenceLength], len(words))
	dst[BLEUReferenceLength] = float64(m.closestLength(len(words)))
}

// closestLength breaks a tie in favour of the shorter reference.
func (m *bleuMatcher) closestLength(length int) int {
	closest := len(m.references[0])
	for _, reference := range m.references[1:] {
		if cmp.Or(abs(len(reference)-length)-abs(closest-length), len(reference)-closest) < 0 {
			closest = len(reference)
		}
	}
	return closest
}

func abs(x int) int { return max(x, -x) }

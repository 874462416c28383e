package decoder

import (
	"cmp"
	"math"
	"slices"

	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/format/kbest"
)

// Minimum Bayes risk decoding over the whole graph (NAIST 2012, section 2.4).
// The graph is searched under the linear approximation to BLEU of Tromble et al.
// (2008), and its best translations are then ranked by real BLEU against the
// expected n-gram counts (DeNero, Chiang and Knight 2009), which also settles
// their length.
const (
	mbrPosteriorFloor = 1e-4
	mbrVariants       = 8
	mbrCandidates     = 100
	// Tromble's constants: unigram precision, and its decay with each order.
	unigramPrecision, precisionDecay = 0.85, 0.7
)

func (w *Worker) listByRisk(list *kbest.List, k int) {
	graph := &w.searcher.Graph
	graph.Prune(w.scale, max(w.posteriorThreshold, mbrPosteriorFloor))
	split := graph.SplitByNGrams(mbrVariants)
	expected, length := split.ExpectedCounts(w.scale)
	split.Reweight(func(ngram hypergraph.NGram) float64 {
		gain := min(1, expected[ngram]) / (hypergraph.MaxOrder * unigramPrecision * math.Pow(precisionDecay, float64(ngram.Order()-1)))
		if ngram.Order() == 1 {
			gain--
		}
		return gain
	})

	type ranked struct {
		kbest.Hyp
		gain float64
	}
	var candidates []ranked
	seen := map[string]bool{}
	for _, from := range []*hypergraph.Graph{graph, &split.Graph} {
		w.eachDerivation(from, max(k, mbrCandidates), true, func(d hypergraph.Derivation) {
			if hyp := w.reader.read(d); !seen[hyp.Text] {
				seen[hyp.Text] = true
				candidates = append(candidates, ranked{hyp, consensusBLEU(w.kbest.AppendYield(nil, d), expected, length)})
			}
		})
	}
	slices.SortStableFunc(candidates, func(a, b ranked) int { return cmp.Compare(b.gain, a.gain) })
	for _, c := range candidates[:min(k, len(candidates))] {
		c.Extra.Set("gain", string(kbest.AppendNumber(nil, c.gain)))
		list.Hyps = append(list.Hyps, c.Hyp)
	}
}

// consensusBLEU is BLEU+1 with expected counts and length as the reference's.
func consensusBLEU(words []hypergraph.Symbol, expected map[hypergraph.NGram]float64, length float64) float64 {
	if len(words) == 0 {
		return 0
	}
	matches := [hypergraph.MaxOrder]float64{0, 1, 1, 1}
	totals, used := matches, map[hypergraph.NGram]float64{}
	hypergraph.EachNGram(words, func(ngram hypergraph.NGram) {
		matches[ngram.Order()-1] += max(0, min(1, expected[ngram]-used[ngram]))
		totals[ngram.Order()-1]++
		used[ngram]++
	})
	logBLEU := min(0, 1-length/float64(len(words)))
	for i := range matches {
		logBLEU += math.Log(matches[i]/totals[i]) / hypergraph.MaxOrder
	}
	return math.Exp(logBLEU)
}

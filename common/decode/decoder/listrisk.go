package decoder

import (
	"cmp"
	"math"
	"slices"

	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/vocab"
)

// riskListSize is how many translations [minimum-bayes-risk] chooses among, or 0.
func (s *settings) riskListSize() int {
	if s.listRisk {
		return s.listRiskSize
	}
	return 0
}

// rankByRisk is Moses's -mbr (Kumar and Byrne 2004). It sorts hypotheses, given
// best first, by their expected BLEU+1 with each of them as the reference.
func rankByRisk(hyps []kbest.Hyp, scale float64) {
	type candidate struct {
		kbest.Hyp
		ngrams          [hypergraph.MaxOrder][]uint64 // sorted hashes
		posterior, gain float64
	}
	all := make([]candidate, len(hyps))
	for i, hyp := range hyps {
		all[i] = candidate{hyp, hashNGrams(tokens([]byte(hyp.Text))), math.Exp(scale * (hyp.Score - hyps[0].Score)), 0}
	}
	for i := range all {
		a := &all[i]
		a.gain += a.posterior
		for j := range i {
			b := &all[j]
			var matches [hypergraph.MaxOrder]int
			for order := range matches {
				matches[order] = countShared(a.ngrams[order], b.ngrams[order])
			}
			a.gain += b.posterior * smoothedBLEU(matches, len(a.ngrams[0]), len(b.ngrams[0]))
			b.gain += a.posterior * smoothedBLEU(matches, len(b.ngrams[0]), len(a.ngrams[0]))
		}
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.gain, a.gain) })
	for i := range all {
		hyps[i] = all[i].Hyp
	}
}

func hashNGrams(words []string) (ngrams [hypergraph.MaxOrder][]uint64) {
	for start := range words {
		hash := uint64(0)
		for order, word := range words[start:min(len(words), start+len(ngrams))] {
			hash = vocab.Mix(hash, vocab.Hash([]byte(word)))
			ngrams[order] = append(ngrams[order], hash)
		}
	}
	for _, hashes := range ngrams {
		slices.Sort(hashes)
	}
	return ngrams
}

func countShared(a, b []uint64) (shared int) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			a, b, shared = a[1:], b[1:], shared+1
		}
	}
	return shared
}

func smoothedBLEU(matches [hypergraph.MaxOrder]int, length, referenceLength int) float64 {
	if matches[0] == 0 {
		return 0
	}
	precision := float64(matches[0]) / float64(length)
	for order := 1; order < len(matches); order++ {
		precision *= float64(matches[order]+1) / float64(max(length-order, 0)+1)
	}
	return math.Exp(math.Log(precision)/hypergraph.MaxOrder + min(0, 1-float64(referenceLength)/float64(length)))
}

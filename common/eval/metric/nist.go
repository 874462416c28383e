package metric

import (
	"fmt"
	"math"

	"phrasepipe/common/sys/vocab"
)

// The layout of NIST's Stats.
const (
	nistOrder           = 5
	nistInformation     = 0
	nistTotals          = nistOrder
	nistReferenceLength = 2 * nistOrder // the mean over the references
)

// nist is the metric of Doddington (2002), as mteval-v13a.pl computes it.
type nist struct{ normalization }

func (nist) Name() string        { return "NIST" }
func (nist) Size() int           { return nistReferenceLength + 1 }
func (nist) LowerIsBetter() bool { return false }

func (m nist) Prepare(references [][]string) Scorer {
	information := m.information(references)
	return newScorer(references, func() matcher {
		return &nistMatcher{wordMatcher: m.newWordMatcher(), information: information}
	})
}

// information is, for each n-gram of the references, the bits that its last word
// adds to the words before.
func (m nist) information(references [][]string) map[symbol]float64 {
	type entry struct {
		count   float64
		context symbol
	}
	ngrams, wordCount := map[symbol]entry{}, 0
	reader := m.newWordMatcher()
	for _, alternatives := range references {
		for _, reference := range alternatives {
			words := reader.read(reference)
			wordCount += len(words)
			for start := range words {
				var context symbol
				for _, word := range words[start:min(len(words), start+nistOrder)] {
					key := extend(context, word)
					ngrams[key], context = entry{ngrams[key].count + 1, context}, key
				}
			}
		}
	}
	// The script takes the context "0" for an empty one, and published scores
	// depend on it.
	zero := extend(0, vocab.Hash([]byte("0")))
	information := make(map[symbol]float64, len(ngrams))
	for key, ngram := range ngrams {
		contextCount := float64(wordCount)
		if ngram.context != 0 && ngram.context != zero {
			contextCount = ngrams[ngram.context].count
		}
		information[key] = math.Log2(contextCount / ngram.count)
	}
	return information
}

func (nist) Score(total Stats) float64 {
	sum := 0.0
	for n := range nistOrder {
		sum += total[nistInformation+n] / max(total[nistTotals+n], 1)
	}
	return sum * nistPenalty(total)
}

// nistPenalty is one half for a translation two thirds as long as the references.
func nistPenalty(total Stats) float64 {
	lengthRatio := ratio(total[nistTotals], total[nistReferenceLength])
	if lengthRatio >= 1 {
		return 1
	}
	x := math.Log(lengthRatio) / math.Log(1.5)
	return math.Exp2(-x * x)
}

func (nist) Details(total Stats) string {
	return fmt.Sprintf("(BP = %.3f ratio = %.3f)", nistPenalty(total), ratio(total[nistTotals], total[nistReferenceLength]))
}

type nistMatcher struct {
	wordMatcher
	ngrams      ngramTable
	information map[symbol]float64
}

func (m *nistMatcher) setReferences(references []string) {
	m.wordMatcher.setReferences(references)
	m.ngrams.set(nistOrder, m.references...)
}

func (m *nistMatcher) match(dst Stats, hypothesis string) {
	words := m.read(hypothesis)
	m.ngrams.addMatches(dst[nistInformation:], words, m.information)
	addTotals(dst[nistTotals:nistReferenceLength], len(words))
	dst[nistReferenceLength] = m.meanReferenceLength()
}

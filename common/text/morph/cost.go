package morph

import (
	"math"
	"unicode/utf8"
)

// codeLength is Morfessor Baseline's objective, in nats: the cost of writing down
// a lexicon of morphs letter by letter, and then the corpus morph by morph. It is
// kept up to date as counts change.
type codeLength struct {
	corpusWeight float64
	corpus       code // morphs in words
	lexicon      code // letters in morphs
	letterCounts []int64
}

// code is a unigram code for sequences of symbols, each closed by an end mark.
type code struct {
	sequences, tokens, types int64
	sumXLogX                 float64 // over the counts of the types
}

func (c *code) change(from, to int64) {
	c.tokens += to - from
	c.types += min(to, 1) - min(from, 1)
	c.sumXLogX += xLogX(to) - xLogX(from)
}

// data is -log p of the sequences, at the maximum-likelihood probabilities.
func (c *code) data() float64 { return xLogX(c.tokens+c.sequences) - xLogX(c.sequences) - c.sumXLogX }

// counts is the cost of the probabilities themselves, when all the ways to share
// the tokens among the types are equally likely.
func (c *code) counts() float64 {
	if c.types == 0 {
		return 0
	}
	n := c.tokens + c.sequences - 1
	return logFactorial(n) - logFactorial(c.types) - logFactorial(n-c.types)
}

// changeMorph records a new count for a morph, which enters or leaves the lexicon
// if either count is 0.
func (l *codeLength) changeMorph(morph []byte, from, to int64) {
	l.corpus.change(from, to)
	step := min(to, 1) - min(from, 1)
	if step == 0 {
		return
	}
	l.lexicon.sequences += step
	for len(morph) > 0 {
		r, size := utf8.DecodeRune(morph)
		if missing := int(r) + 1 - len(l.letterCounts); missing > 0 {
			l.letterCounts = append(l.letterCounts, make([]int64, missing)...)
		}
		l.lexicon.change(l.letterCounts[r], l.letterCounts[r]+step)
		l.letterCounts[r] += step
		morph = morph[size:]
	}
}

// total takes off log M! because the order of the lexicon's M morphs is free.
func (l *codeLength) total() float64 {
	return l.corpusWeight*l.corpus.data() + l.corpus.counts() +
		l.lexicon.data() + l.lexicon.counts() - logFactorial(l.lexicon.sequences)
}

func xLogX(count int64) float64 {
	if count <= 1 {
		return 0
	}
	return float64(count) * math.Log(float64(count))
}

func logFactorial(n int64) float64 {
	value, _ := math.Lgamma(float64(n + 1))
	return value
}

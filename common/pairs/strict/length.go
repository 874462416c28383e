package strict

import (
	"math"

	"phrasepipe/common/sys/vocab"
)

// lengthModel predicts the length of a side from the terms of the other, since some
// words always take a long translation. It is a linear regression, fitted once without
// each fold of the sample, so that no pair is predicted by a model that has seen it.
type lengthModel struct {
	terms vocab.KeySet
	ratio float32                // characters for each character of the other side
	extra [][lengthFolds]float32 // by term: the characters that it adds to that
}

const lengthFolds = 8

func foldOf(s *sentence) int { return int(s.key % lengthFolds) }

func learnLengths(from, to *termIndex) *lengthModel {
	const epochs, rate = 6, 0.25
	m := &lengthModel{terms: from.terms, ratio: float32(sum(to.characters)) / float32(sum(from.characters)), extra: make([][lengthFolds]float32, from.terms.Len())}
	for epoch := range epochs {
		for i, terms := range from.ofSentence {
			for fold := range lengthFolds {
				if fold == from.folds[i] {
					continue
				}
				miss := float32(to.characters[i]) - m.ratio*float32(from.characters[i])
				for _, term := range terms {
					miss -= m.extra[term][fold]
				}
				// A great miss is noise, and must not teach more than a plain one.
				limit := 2 * float32(math.Sqrt(float64(from.characters[i])))
				step := rate * float32(epochs-epoch) / epochs * max(-limit, min(miss, limit)) / float32(len(terms))
				for _, term := range terms {
					m.extra[term][fold] += step
				}
			}
		}
	}
	return m
}

func sum(values []int) (total int) {
	for _, v := range values {
		total += v
	}
	return total
}

func (m *lengthModel) predict(from *sentence) float64 {
	length := m.ratio * float32(from.characters)
	for _, term := range from.terms {
		if id, known := m.terms.Find(term); known {
			length += m.extra[id][foldOf(from)]
		}
	}
	return float64(max(length, 1))
}

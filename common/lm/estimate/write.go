package estimate

import (
	"io"
	"math"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/sys/vocab"
)

func (t *trainer) write(out io.Writer) error {
	counts := make([]int, t.Order)
	for i := range counts {
		counts[i] = t.statistics(i + 1).kept
	}
	return arpa.Write(out, &t.words, counts, t.Threads, func(order int) arpa.Section {
		switch order {
		case 1:
			return t.unigramSection()
		case t.Order:
			return t.topSection()
		}
		return t.middleSection(order)
	})
}

func (t *trainer) unigramSection() arpa.Section {
	word := 0
	return func(block *arpa.Block) error {
		for ; word < len(t.unigrams) && len(block.Probs) < arpa.BlockSize; word++ {
			if u := t.unigrams[word]; u.listed {
				block.Words = append(block.Words, vocab.ID(word))
				block.Probs, block.Backoffs = append(block.Probs, u.prob), append(block.Backoffs, u.backoff)
			}
		}
		return nil
	}
}

// middleSection lists the contexts of that length, which are the n-grams.
func (t *trainer) middleSection(order int) arpa.Section {
	contexts := t.readContexts(order, t.branches...)
	return func(block *arpa.Block) error {
		for len(block.Probs) < arpa.BlockSize && contexts.next() {
			block.Words = contexts.appendWords(block.Words)
			block.Probs = append(block.Probs, t.middle.next())
			block.Backoffs = append(block.Backoffs, float32(contexts.backoff(&t.discounts[order+1])))
		}
		return t.store.fault()
	}
}

// topSection lists the successors of the longest contexts.
func (t *trainer) topSection() arpa.Section {
	var tops []*tape
	for _, b := range t.branches {
		tops = append(tops, b.top)
	}
	contexts, probs := t.readContexts(t.Order-1, t.branches...), t.store.read(tops...)
	return func(block *arpa.Block) error {
		for len(block.Probs) < arpa.BlockSize && contexts.next() {
			for _, s := range contexts.successors {
				if probs.more() {
					block.Words = append(contexts.appendWords(block.Words), s.word)
					block.Probs = append(block.Probs, math.Float32frombits(uint32(probs.get())))
				}
			}
		}
		return t.store.fault()
	}
}

// appendWords appends the context in the order of the text.
func (r *contextReader) appendWords(words []vocab.ID) []vocab.ID {
	for i := r.length - 1; i >= 0; i-- {
		words = append(words, r.words[i])
	}
	return words
}

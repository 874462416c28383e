package ngram

import (
	"slices"

	"phrasepipe/common/lm/store"
)

// sweep is ScoreAll for a store. It takes a few hundred words one order at a time:
// all their bigrams, then the trigrams of those that had a bigram, and so on. No
// lookup within an order waits for another.
type sweep struct {
	store.Store
	tokens []Query // the sentences, each after the words of its starting state
	isLast []bool  // beside tokens: it ends a sentence
	// live is the tokens that end an n-gram of the current order, and nodes is those n-grams.
	live  []int32
	nodes []store.Node
	lefts []Word
}

func (m *Model) scoreAllStored(start State, sentences [][]Query) {
	const window = 256
	context, s := m.appendWords(nil, uint32(start)), sweep{Store: m.store}
	for len(sentences) > 0 {
		s.tokens, s.isLast = s.tokens[:0], s.isLast[:0]
		count := 0
		for ; count < len(sentences) && len(s.tokens) < window; count++ {
			s.add(context, sentences[count])
		}
		s.run()
		scored := s.tokens
		for _, sentence := range sentences[:count] {
			scored = scored[len(context):]
			scored = scored[copy(sentence, scored):]
		}
		sentences = sentences[count:]
	}
}

func (s *sweep) add(context []Word, sentence []Query) {
	for _, word := range context {
		s.tokens = append(s.tokens, Query{Word: word})
	}
	s.tokens = append(s.tokens, sentence...)
	for len(s.isLast) < len(s.tokens) {
		s.isLast = append(s.isLast, len(s.isLast) == len(s.tokens)-1)
	}
}

func (s *sweep) run() {
	count := len(s.tokens)
	s.live, s.nodes, s.lefts = slices.Grow(s.live[:0], count)[:count], slices.Grow(s.nodes[:0], count)[:count], slices.Grow(s.lefts[:0], count)[:count]
	for i := range s.tokens {
		s.live[i], s.nodes[i] = int32(i), s.Unigram(s.tokens[i].Word)
	}
	s.keepFound(1)
	for order := 2; order <= s.Order() && len(s.live) > 0; order++ {
		s.backOff(order)
		s.ExtendAll(order, s.nodes, s.lefts)
		s.keepFound(order)
	}
}

// backOff charges each word the backoff of its context one order down, as if its
// n-gram of this order were missing. It keeps the words that may have one.
func (s *sweep) backOff(order int) {
	kept := 0
	for k, i := range s.live {
		context := &s.nodes[k]
		if s.isLast[i] || !context.IsState {
			continue
		}
		s.tokens[i+1].Log10 += context.Backoff
		if k+1 < len(s.live) && s.live[k+1] == i+1 && s.nodes[k+1].ExtendsLeft {
			s.live[kept], s.nodes[kept], s.lefts[kept] = i+1, s.nodes[k+1], s.tokens[int(i)+2-order].Word
			kept++
		}
	}
	s.live, s.nodes = s.live[:kept], s.nodes[:kept]
}

func (s *sweep) keepFound(order int) {
	kept := 0
	for k, i := range s.live {
		if n := &s.nodes[k]; n.Index != store.Absent {
			s.tokens[i].Log10, s.tokens[i].Length = n.Prob, int32(order)
			s.live[kept], s.nodes[kept] = i, *n
			kept++
		}
	}
	s.live, s.nodes = s.live[:kept], s.nodes[:kept]
}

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
	text   []Word
	nodes  []store.Node // beside tokens: the last n-gram looked for
	live   []int32      // the tokens that may end an n-gram of the current order, last first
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
	s.text, s.nodes, s.live = s.text[:0], slices.Grow(s.nodes[:0], count)[:count], s.live[:0]
	for i := range s.tokens {
		s.text, s.live = append(s.text, s.tokens[i].Word), append(s.live, int32(count-1-i))
	}
	for order := 1; len(s.live) > 0; order++ {
		s.ExtendAll(order, s.text, s.nodes, s.live)
		s.settle(order)
	}
}

// settle gives each token the probability of its n-gram, and charges the next token
// that n-gram's backoff, as if the next order had nothing for it. No n-gram of the
// top order is a state, so none stays live after it.
func (s *sweep) settle(order int) {
	live, nodes, tokens := s.live, s.nodes, s.tokens
	kept, extensible := 0, int32(-1)
	for _, i := range live {
		n := &nodes[i]
		if n.Index == store.Absent {
			continue
		}
		tokens[i].Log10, tokens[i].Length = n.Prob, int32(order)
		if n.IsState && !s.isLast[i] {
			tokens[i+1].Log10 += n.Backoff
			if extensible == i+1 {
				live[kept] = i + 1
				kept++
			}
		}
		if n.ExtendsLeft {
			extensible = i
		}
	}
	s.live = live[:kept]
}

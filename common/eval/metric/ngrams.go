package metric

import (
	"math/bits"

	"phrasepipe/common/sys/vocab"
)

// ngramTable holds the n-grams of a sentence's references, each with the most
// times that it occurs in any one of them.
type ngramTable struct {
	order int
	slots []ngramSlot // open addressing; the length is a power of two
	// pass numbers the sentences walked, so that counts need no clearing.
	pass uint32
}

type ngramSlot struct {
	key   symbol
	limit uint32 // 0 marks a free slot
	count uint32 // occurrences in the sentence of the given pass
	pass  uint32
}

// extend is the symbol of an n-gram followed by a word. The empty n-gram is 0.
func extend(ngram, word symbol) symbol { return vocab.Mix(ngram, word) }

// set empties the table and adds the references' n-grams up to the given order.
func (t *ngramTable) set(order int, references ...[]symbol) {
	length := 1
	for _, words := range references {
		length += len(words)
	}
	t.order, t.slots = order, resize(t.slots, 1<<bits.Len(uint(2*order*length)))
	for _, words := range references {
		t.pass++
		for start := range words {
			var key symbol
			for _, word := range words[start:min(len(words), start+order)] {
				key = extend(key, word)
				slot := t.find(key)
				slot.key, slot.limit = key, max(slot.limit, slot.countIn(t.pass))
			}
		}
	}
}

func (t *ngramTable) find(key symbol) *ngramSlot {
	mask := symbol(len(t.slots) - 1)
	for i := key & mask; ; i = (i + 1) & mask {
		if slot := &t.slots[i]; slot.key == key || slot.limit == 0 {
			return slot
		}
	}
}

func (s *ngramSlot) countIn(pass uint32) uint32 {
	if s.pass != pass {
		s.pass, s.count = pass, 0
	}
	s.count++
	return s.count
}

// addMatches adds to matches[n-1] the clipped matches of order n, each worth
// its weight, or 1 if weights is nil.
func (t *ngramTable) addMatches(matches Stats, words []symbol, weights map[symbol]float64) {
	t.pass++
	for start := range words {
		var key symbol
		for n, word := range words[start:min(len(words), start+t.order)] {
			key = extend(key, word)
			slot := t.find(key)
			if slot.limit == 0 {
				break
			}
			switch {
			case slot.countIn(t.pass) > slot.limit:
			case weights == nil:
				matches[n]++
			default:
				matches[n] += weights[key]
			}
		}
	}
}

// addTotals adds to totals[n-1] the number of n-grams in a sentence.
func addTotals(totals Stats, length int) {
	for n := range totals {
		totals[n] += float64(max(0, length-n))
	}
}

// wordMatcher is the part that the matchers of word-based metrics share.
type wordMatcher struct {
	splitter
	references [][]symbol
	hypothesis []symbol
}

func (n normalization) newWordMatcher() wordMatcher { return wordMatcher{splitter: n.newSplitter()} }

func (m *wordMatcher) setReferences(references []string) {
	if len(m.references) != len(references) {
		m.references = make([][]symbol, len(references))
	}
	for i, reference := range references {
		m.references[i] = m.symbols(m.references[i], reference)
	}
}

func (m *wordMatcher) read(hypothesis string) []symbol {
	m.hypothesis = m.symbols(m.hypothesis, hypothesis)
	return m.hypothesis
}

func (m *wordMatcher) meanReferenceLength() float64 {
	sum := 0
	for _, reference := range m.references {
		sum += len(reference)
	}
	return float64(sum) / float64(len(m.references))
}

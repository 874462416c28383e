// Package ngram queries backoff n-gram language models.
//
// A model is an automaton. Its nodes are the n-grams, each found by the index of
// its context and its last word, and each linked to a suffix to back off to. A
// state is the id of one node, so it takes four bytes at any order. The set of
// n-grams is closed under prefixes and suffixes: those that a pruned file lacks
// are added, with the probabilities that backing off gives them.
//
// A file in another layout, such as KenLM's, is searched in place through a
// store.Store (stored.go), with the same calls and the same kind of states.
//
// A Model is read-only, and any number of goroutines may share it.
package ngram

import (
	"errors"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/store"
	"phrasepipe/common/sys/vocab"
)

// Word is the number of a word in one model.
type Word = uint32

// State is what the next word's probability depends on: the id of the longest
// suffix of the text so far that can still matter. The zero value is no context.
type State uint32

// Ids number the n-grams of all orders, from 1. Each order starts on a new page
// of ids, so that one small lookup gives an id's order.
const (
	pageBits = 20
	maxIDs   = 1 << 31
)

// Model is a backoff n-gram model.
type Model struct {
	tables    [arpa.MaxOrder + 1]table // by order; tables[0] is unused
	pageOrder [1 << (32 - pageBits)]uint8
	order     int
	words     *vocab.Vocab

	unknown, end Word
	begin        State

	// With a store, words is nil and the tables have only their bases.
	store     store.Store
	trails    [arpa.MaxOrder]trail // by order, from 2
	packed    []byte               // the store's bytes, in a compact model
	unpacking unpacking

	notes []string
}

// Notes says what was put right in reading the file, a sentence for each kind.
func (m *Model) Notes() []string { return m.notes }

// Order is the length of the longest n-grams.
func (m *Model) Order() int { return m.order }

// Word looks up a word of running text, where <s>, </s> and <unk> are ordinary
// words. It returns Unknown for a word that the model lacks.
func (m *Model) Word(text []byte) Word { return m.Lookup(arpa.Escape(text)) }

// Lookup is Word for a spelling as in the ARPA file, where <s> is the marker.
func (m *Model) Lookup(spelling []byte) Word {
	if m.store != nil {
		return m.store.Lookup(spelling)
	}
	if word, ok := m.words.Find(spelling); ok {
		return word
	}
	return m.unknown
}

// Unknown stands for every word outside the vocabulary.
func (m *Model) Unknown() Word { return m.unknown }

// EndOfSentence is </s>.
func (m *Model) EndOfSentence() Word { return m.end }

// BeginState is the state after <s>.
func (m *Model) BeginState() State { return m.begin }

// Score returns log10 p(w | s) and the state after w.
func (m *Model) Score(s State, w Word) (log10 float32, next State) {
	if m.store != nil {
		return m.scoreStored(s, w)
	}
	for s != 0 {
		order := m.orderOf(uint32(s))
		context, longer := &m.tables[order], &m.tables[order+1]
		index := uint32(s) - context.base
		if n, i := longer.find(index, w); n != nil {
			return log10 + n.prob, n.state(longer.base + i)
		}
		log10 += context.backoffs[index]
		s = State(context.nodes[index].suffix)
	}
	n := &m.tables[1].nodes[w]
	return log10 + n.prob, n.state(unigramID(w))
}

func (m *Model) orderOf(id uint32) int { return int(m.pageOrder[id>>pageBits]) }

func unigramID(w Word) uint32 { return w + 1 }

// state is the state after the n-gram, given its id.
func (n *node) state(id uint32) State {
	if n.label&isState == 0 {
		id = n.suffix
	}
	return State(id)
}

// assignIDs gives each table its range of ids.
func (m *Model) assignIDs(size func(order int) int) error {
	next := int(unigramID(0))
	for order := 1; order <= m.order; order++ {
		t := &m.tables[order]
		t.base = uint32(next)
		if order == m.order {
			break // the longest n-grams are never states
		}
		end := next + size(order)
		if end >= maxIDs {
			return errors.New("the model has more than two billion contexts; prune it")
		}
		for page := next >> pageBits; page <= end>>pageBits; page++ {
			m.pageOrder[page] = uint8(order)
		}
		next = (end>>pageBits + 1) << pageBits
	}
	return nil
}

// findMarkers looks up <unk>, <s> and </s>. Where they may be missing, a model
// without </s> scores it as an unknown word, and one without <s> starts sentences
// with no context.
func (m *Model) findMarkers() bool {
	var ok bool
	if m.unknown, ok = findUnknown(m.words); !ok {
		return false
	}
	m.end = m.Lookup([]byte(arpa.End))
	if begin, ok := m.words.FindString(arpa.Begin); ok {
		_, m.begin = m.Score(0, begin)
	}
	return true
}

func findUnknown(words *vocab.Vocab) (Word, bool) {
	if word, ok := words.FindString(arpa.Unknown); ok {
		return word, true
	}
	return words.FindString(arpa.UpperUnknown)
}

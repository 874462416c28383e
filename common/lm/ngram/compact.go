package ngram

import (
	"cmp"
	"io"
	"sync/atomic"

	"phrasepipe/common/lm/kenlm"
	"phrasepipe/common/sys/modelfile"
)

// WriteCompact stores the model as a quantized trie, in about a fifth of the space. A
// model of order 1, or with words that a trie cannot hold, is stored as Write does.
func (m *Model) WriteCompact(w io.Writer, threads int) error {
	if m.order == 1 || m.packed != nil {
		return m.Write(w)
	}
	m, err := m.Listable(threads)
	if err != nil {
		return err
	}
	spellings := make([][]byte, m.words.Len())
	for word := range spellings {
		spellings[word] = m.words.Bytes(Word(word))
	}
	packer, ok := kenlm.NewPacker(spellings, m.unknown)
	if !ok {
		return m.Write(w)
	}
	var lower []kenlm.Ngram
	for order := 1; order <= m.order; order++ {
		lower = m.describe(order, lower)
		packer.AddOrder(lower)
	}
	return writePacked(w, packer.Bytes())
}

// describe lists the n-grams of an order from right to left, given those one order down.
func (m *Model) describe(order int, lower []kenlm.Ngram) []kenlm.Ngram {
	t := &m.tables[order]
	ngrams := make([]kenlm.Ngram, len(t.nodes))
	suffixes, words := make([]uint32, len(t.nodes)), make([]Word, len(t.nodes))
	for i, n := range t.nodes {
		ngrams[i] = kenlm.Ngram{First: n.word(), Prob: n.prob, IsState: n.label&isState != 0}
		if suffixes[i], words[i] = n.word(), n.word(); order > 1 {
			ngrams[i].First = lower[n.context].First
		}
		if order > 2 {
			suffixes[i] = lower[n.context].Suffix
		}
		if order < m.order {
			ngrams[i].Backoff = t.backoffs[i]
		}
	}
	if order > 2 {
		m.tables[order-1].extendAll(suffixes, words)
	}
	for i, suffix := range suffixes {
		ngrams[i].Suffix = suffix
	}
	return ngrams
}

func writePacked(w io.Writer, packed []byte) error {
	return format.Write(w, modelfile.Array("trie", packed))
}

func loadCompact(file *modelfile.File) (*Model, error) {
	packed := modelfile.Get[byte](file, "trie")
	if err := file.Err(); err != nil {
		return nil, err
	}
	trie, err := kenlm.Parse(packed)
	if err != nil {
		return nil, err
	}
	m, err := fromStore(trie)
	if err != nil {
		return nil, err
	}
	m.packed = packed
	ngrams := int64(0)
	for order := 1; order <= m.order; order++ {
		ngrams += int64(trie.Slots(order))
	}
	if ngrams <= mostUnpacked {
		m.unpacking.untilWorthIt.Store(ngrams/2 + 1)
	}
	return m, nil
}

// mostUnpacked bounds the n-grams of a model that is unpacked, at 20 bytes each.
const mostUnpacked = 30_000_000

// unpacking is the way from a compact model to tables of the same values, which give the
// same scores to the last bit, and several times as fast.
type unpacking struct {
	untilWorthIt atomic.Int64 // lookups
	done         atomic.Pointer[Model]
}

// Quickest is the model to use for the next piece of work: m, or its unpacked form. Words
// and states do not carry over from one to the other.
func (m *Model) Quickest() *Model { return cmp.Or(m.unpacking.done.Load(), m) }

// IsOutdone reports whether a joiner of the Quickest model should take j's place. A compact
// model starts at once, and is unpacked here once its lookups suggest a long run.
func (j *Joiner) IsOutdone() bool {
	m, misses := j.model, j.misses
	if j.misses = 0; m.packed == nil {
		return false
	}
	if left := m.unpacking.untilWorthIt.Add(-misses); left <= 0 && left+misses > 0 {
		if unpacked, err := m.Listable(1); err == nil {
			m.unpacking.done.Store(unpacked)
		}
	}
	return m.Quickest() != m
}

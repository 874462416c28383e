package ngram

import (
	"runtime/debug"

	"phrasepipe/common/lm/store"
	"phrasepipe/common/sys/vocab"
)

// Listable returns the model in a form that has Spelling, Size and Ngram: itself,
// or a copy of its store in our own tables.
func (m *Model) Listable(threads int) (*Model, error) {
	if m.store == nil {
		return m, nil
	}
	listing, err := m.store.Listing()
	if err != nil {
		return nil, err
	}
	b := &builder{Model: &Model{order: m.order, words: &vocab.Vocab{}}, threads: max(1, threads)}
	for word, spelling := range listing.Spellings {
		n := m.store.Unigram(Word(word))
		b.addUnigram(spelling, n.Prob, n.Backoff)
	}
	for order := 2; order <= m.order; order++ {
		if err := b.addOrder(order, b.listedChunks(listing, order)); err != nil {
			return nil, err
		}
		debug.FreeOSMemory() // the chunks are as large as the table, and a decoder seldom collects
	}
	return b.Model, b.finish()
}

func (b *builder) listedChunks(listing store.Listing, order int) (chunks []*chunk) {
	const size = 1024
	p, c := &parser{Model: b.Model, columns: make([][]Word, order)}, &chunk{}
	flush := func() {
		p.link(c)
		chunks, c = append(chunks, c), &chunk{entries: make([]entry, 0, len(c.entries))}
		for k := range p.columns {
			p.columns[k] = p.columns[k][:0]
		}
	}
	listing.Each(order, func(words []Word, n store.Node) {
		for k, word := range words {
			p.columns[k] = append(p.columns[k], word)
		}
		if c.entries = append(c.entries, entry{node{label: words[order-1], prob: n.Prob}, n.Backoff}); len(c.entries) == size {
			flush()
		}
	})
	flush()
	return chunks
}

// Spelling is a word as the ARPA file has it. It must not be changed.
func (m *Model) Spelling(w Word) []byte { return m.words.Bytes(w) }

// Size is the number of n-grams of an order, those implied by longer ones
// included. Size(1) is the number of words; above Order it is 0.
func (m *Model) Size(order int) int { return len(m.tables[order].nodes) }

// Ngram describes the n-gram at an index below Size(order): the index, one order
// down, of its context, and its last word. A unigram's index is its word.
func (m *Model) Ngram(order, index int) (context int, last Word) {
	n := &m.tables[order].nodes[index]
	return int(n.context), n.word()
}

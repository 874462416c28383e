package ngram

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

package ngram

import "phrasepipe/common/lm/arpa"

// Fragment is both ends of a string of words that was scored without left
// context, each cut to the words that can still matter (Heafield et al. 2011,
// "Left language model state for syntactic machine translation"). Strings with
// equal fragments gain the same score from any surroundings. The zero value is
// the empty string.
type Fragment struct {
	// Left is the id of the longest prefix that ends some longer n-gram: the words
	// whose probabilities may change. Its top bit is closed.
	Left  uint32
	Right State
}

// closed says that appending words cannot lengthen the prefix. Without it, the
// prefix is the whole string.
const closed = 1 << 31

// Single scores one word without context.
func (m *Model) Single(w Word) (log10 float32, f Fragment) {
	if m.store != nil {
		return m.singleStored(w)
	}
	n := &m.tables[1].nodes[w]
	f = Fragment{Left: closed, Right: n.state(unigramID(w))}
	if n.label&extendsLeft != 0 {
		f.Left = m.prefix(unigramID(w), 1)
	}
	return n.prob, f
}

// prefix closes an n-gram that is as long as a context can be.
func (m *Model) prefix(id uint32, length int) uint32 {
	if length == m.order-1 {
		return id | closed
	}
	return id
}

// Start is <s>, whose score is 0. Nothing may be put before it.
func (m *Model) Start() Fragment { return Fragment{Left: closed, Right: m.begin} }

// Concat joins two strings: score(ab) = score(a) + score(b) + correction. It
// looks only at n-grams that cross the boundary.
func (m *Model) Concat(a, b Fragment) (correction float32, ab Fragment) {
	if a.Left == 0 {
		return 0, b
	}
	if b.Left == 0 {
		return 0, a
	}
	if m.store != nil {
		return m.concatStored(a, b)
	}
	var prefix [arpa.MaxOrder - 1]uint32
	length := m.unfold(b.Left&^closed, &prefix)
	ab = Fragment{Left: a.Left, Right: b.Right}
	s := uint32(a.Right)
	for done := range length {
		own := &m.tables[done+1].nodes[prefix[done]] // what scored this word within b
		var contexts [arpa.MaxOrder - 1]uint32       // those that reach into a, longest first
		count := 0
		for order := m.orderOf(s); s != 0 && order > done; order = m.orderOf(s) {
			contexts[count], count = s, count+1
			s = m.tables[order].nodes[s-m.tables[order].base].suffix
		}
		// From the shortest up, only one lookup can fail, and it is the one most
		// likely to have been made before, and so to be in the processor's cache.
		var found *node
		var id uint32
		for ; count > 0; count-- {
			order := m.orderOf(contexts[count-1])
			longer := &m.tables[order+1]
			n, i := longer.find(contexts[count-1]-m.tables[order].base, own.word())
			if n == nil {
				break
			}
			found, id = n, longer.base+i
		}
		for _, context := range contexts[:count] {
			t := &m.tables[m.orderOf(context)]
			correction += t.backoffs[context-t.base]
		}
		if found == nil { // the context lies within b, now and from here on
			ab.Left |= closed
			return correction, ab
		}
		correction += found.prob - own.prob
		if ab.Left == contexts[count] && found.label&extendsLeft != 0 {
			ab.Left = m.prefix(id, m.orderOf(ab.Left)+1)
		} else {
			ab.Left |= closed
		}
		s = uint32(found.state(id))
	}
	if b.Left&closed == 0 {
		ab.Right = State(s)
		return correction, ab
	}
	ab.Left |= closed
	return correction + m.backoffsAbove(s, length), ab
}

// unfold finds the index of each prefix of an n-gram, shortest first, and
// returns its length.
func (m *Model) unfold(id uint32, prefixes *[arpa.MaxOrder - 1]uint32) int {
	if id == 0 {
		return 0
	}
	length := m.orderOf(id)
	index := id - m.tables[length].base
	for order := length; order > 1; order-- {
		prefixes[order-1] = index
		index = m.tables[order].nodes[index].context
	}
	prefixes[0] = index
	return length
}

// backoffsAbove is the cost of backing off from s to a context of at most the
// given length. The word after a closed prefix pays it, since no n-gram that
// ends in that word crosses the boundary.
func (m *Model) backoffsAbove(s uint32, length int) (log10 float32) {
	for s != 0 && m.orderOf(s) > length {
		t := &m.tables[m.orderOf(s)]
		log10 += t.backoffs[s-t.base]
		s = t.nodes[s-t.base].suffix
	}
	return log10
}

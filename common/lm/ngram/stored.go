package ngram

import (
	"sync/atomic"
	"unsafe"

	"github.com/edsrzf/mmap-go"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/store"
)

// A model in another layout than our tables is searched through its store. A state
// is still the id of one n-gram. But a store cannot tell an n-gram's words from
// its index, so each search leaves a trail: for every n-gram that it passes, the
// first word and the id of the rest. Goroutines that write the same place write
// the same value, so ids and scores do not depend on their order.
type trail []atomic.Uint64

// newTrail takes no memory for the parts that are never written.
func newTrail(slots int) (trail, error) {
	if slots < 1<<20 {
		return make(trail, slots), nil
	}
	data, err := mmap.MapRegion(nil, 8*slots, mmap.COPY, mmap.ANON, 0) // out of the collector's sight
	if err != nil {
		return nil, err
	}
	return unsafe.Slice((*atomic.Uint64)(unsafe.Pointer(&data[0])), slots), nil
}

func fromStore(s store.Store) (m *Model, err error) {
	m = &Model{store: s, order: s.Order()}
	if err := m.assignIDs(func(order int) int { return int(s.Slots(order)) }); err != nil {
		return nil, err
	}
	for order := 2; order < m.order; order++ {
		if m.trails[order], err = newTrail(int(s.Slots(order))); err != nil {
			return nil, err
		}
	}
	m.end = s.Lookup([]byte(arpa.End))
	if begin := s.Lookup([]byte(arpa.Begin)); begin != m.unknown {
		_, m.begin = m.Score(0, begin)
	}
	return m, nil
}

// shorten splits an n-gram into its first word and the id of the rest.
func (m *Model) shorten(id uint32) (first Word, rest uint32) {
	order := m.orderOf(id)
	index := id - m.tables[order].base
	if order == 1 {
		return index, 0
	}
	link := m.trails[order][index].Load()
	return Word(link), uint32(link >> 32)
}

// appendWords appends the words of an n-gram, or none for the id 0.
func (m *Model) appendWords(words []Word, id uint32) []Word {
	for id != 0 {
		var first Word
		first, id = m.shorten(id)
		words = append(words, first)
	}
	return words
}

// match is the longest n-gram that ends some words.
type match struct {
	store.Node
	length int
	id     uint32 // not set at the top order
	state  State
	// shorterProb is that of the n-gram of the length that matchSuffix was asked about.
	shorterProb float32
}

func (m *Model) matchSuffix(words []Word, shorter int) (found match) {
	last := len(words) - 1
	for n := m.store.Unigram(words[last]); n.Index != store.Absent; n = m.store.Extend(found.length+1, n, words[last-found.length]) {
		found.Node = n
		if found.length++; found.length <= shorter {
			found.shorterProb = n.Prob
		}
		if found.length == m.order {
			break
		}
		if found.length > 1 {
			if link := &m.trails[found.length][n.Index]; link.Load() == 0 {
				link.Store(uint64(found.id)<<32 | uint64(words[len(words)-found.length]))
			}
		}
		if found.id = m.tables[found.length].base + uint32(n.Index); n.IsState {
			found.state = State(found.id)
		}
		if !n.ExtendsLeft || found.length == len(words) {
			break
		}
	}
	return found
}

// storedBackoffsAbove adds backoffsAbove, for a store, to a score. It does so one by one,
// so that the sum is rounded as with our own tables.
func (m *Model) storedBackoffsAbove(log10 float32, s uint32, length int) float32 {
	for ; s != 0 && m.orderOf(s) > length; _, s = m.shorten(s) {
		order := m.orderOf(s)
		log10 += m.store.Backoff(order, uint64(s-m.tables[order].base))
	}
	return log10
}

func (m *Model) scoreStored(s State, w Word) (log10 float32, next State) {
	var room [arpa.MaxOrder]Word
	found := m.matchSuffix(append(m.appendWords(room[:0], uint32(s)), w), 0)
	return found.Prob + m.storedBackoffsAbove(0, uint32(s), found.length-1), found.state
}

func (m *Model) singleStored(w Word) (log10 float32, f Fragment) {
	found := m.matchSuffix([]Word{w}, 0)
	f = Fragment{Left: closed, Right: found.state}
	if found.ExtendsLeft {
		f.Left = m.prefix(found.id, 1)
	}
	return found.Prob, f
}

// concatStored follows Concat step by step. Neither fragment is empty.
func (m *Model) concatStored(a, b Fragment) (correction float32, ab Fragment) {
	var room [2 * arpa.MaxOrder]Word
	words := m.appendWords(room[:0], uint32(a.Right))
	boundary := len(words)
	words = m.appendWords(words, b.Left&^closed)
	ab = Fragment{Left: a.Left, Right: b.Right}
	s, reach := uint32(a.Right), boundary // the state, and its length
	for at := boundary; at < len(words); at++ {
		within := at + 1 - boundary // the length of the n-gram that scored this word within b
		var found match
		if reach >= within {
			found = m.matchSuffix(words[at-reach:at+1], within)
			correction = m.storedBackoffsAbove(correction, s, max(found.length, within)-1)
		}
		if found.length <= within { // the context lies within b, now and from here on
			ab.Left |= closed
			return correction, ab
		}
		correction += found.Prob - found.shorterProb
		if ab.Left&closed == 0 && m.orderOf(ab.Left) == found.length-1 && found.ExtendsLeft {
			ab.Left = m.prefix(found.id, found.length)
		} else {
			ab.Left |= closed
		}
		if s, reach = uint32(found.state), 0; s != 0 {
			reach = m.orderOf(s)
		}
	}
	if b.Left&closed == 0 {
		ab.Right = State(s)
		return correction, ab
	}
	ab.Left |= closed
	return correction + m.storedBackoffsAbove(0, s, len(words)-boundary), ab
}

package kenlm

import (
	"math"

	"phrasepipe/common/lm/store"
)

// level is the n-grams of one order of a trie, as records packed bit by bit.
type level struct {
	records      []byte
	count, width uint64 // of the records; the width is in bits
	words        uint64 // in the model
	longer       uint64 // the count of the next order
	top          bool   // its records have no backoff and no pointer

	word, prob, backoff, pointer field
	// probs and backoffs are the floats that a quantized model's fields index.
	// Without them the fields are floats, and the probability's sign is left off.
	probs, backoffs []byte
	// firsts holds the high bits that compression takes off the pointers: for each
	// value of them, the first record that has it (Raj and Whittaker 2003).
	firsts []byte
	// guide has the high bits of every guideStep-th record, to start searching firsts from.
	guide []uint32
}

const guideStep = 64

// field is a place in a record.
type field struct{ offset, width, mask uint64 }

func (l *level) addField(width uint64) field {
	l.width += width
	return field{l.width - width, width, 1<<width - 1}
}

func (l *level) read(index uint64, f field) uint64 {
	bit := index*l.width + f.offset
	return le.Uint64(l.records[bit/8:]) >> (bit % 8) & f.mask
}

// readHighBits reads firsts, and returns the width left to the pointers. The file
// gives only a limit on the bits taken off; the writer took the number that saves
// the most space.
func (l *level) readHighBits(parts *cutter) (width uint64) {
	start := parts.offset
	header := parts.take(2)
	if parts.err != nil {
		return 0
	}
	parts.checkVersion("pointer compression", uint32(header[0]), 0)
	width = l.pointerWidth(uint64(header[1]))
	// The array follows 8 aligned bytes, and 7 bytes in all are set aside for aligning.
	padding := -start % 8
	parts.take(padding + 8 - 2)
	l.firsts = parts.take(8 * (l.longer>>width + 1))
	parts.take(7 - padding)
	return width
}

func (l *level) pointerWidth(mostTaken uint64) (width uint64) {
	whole, least := bitsFor(l.longer), int64(math.MaxInt64)
	for taken := range min(whole, mostTaken) + 1 {
		if cost := int64(l.longer>>(whole-taken)*64 - (l.count+1)*taken); cost < least {
			width, least = whole-taken, cost
		}
	}
	return width
}

// size is that of the records. One more holds the last pointer, and padding lets any field
// be read in 8 bytes.
func (l *level) size() uint64 { return ((l.count+1)*l.width+7)/8 + 8 }

func (l *level) first(high uint64) uint64 { return le.Uint64(l.firsts[8*high:]) }

func (l *level) makeGuide() {
	l.guide = make([]uint32, l.count/guideStep+2)
	high, values := uint64(0), uint64(len(l.firsts)/8)
	for i := range l.guide {
		for high+1 < values && l.first(high+1) <= uint64(i)*guideStep {
			high++
		}
		l.guide[i] = uint32(high)
	}
}

// search is an interpolation search for a word among the records from..to, whose
// words lie in least..most.
type search struct {
	from, to, at, found uint64
	word, least, most   uint32
}

// start reports whether there is anything to search.
func (l *level) start(s *search, suffix *store.Node, word store.Word) bool {
	from, to := suffix.Cursor, suffix.Limit
	if to-from > l.words { // only in a damaged file
		to = from
	}
	s.from, s.to, s.found, s.word, s.least, s.most = from, to, store.Absent, word, 0, uint32(l.words-1)
	return from < to
}

// aim chooses the record to look at next, and returns the bit where its word starts.
func (l *level) aim(s *search) uint64 {
	s.at = s.from + uint64(s.word-s.least)*(s.to-s.from)/(uint64(s.most-s.least)+1)
	return s.at * l.width
}

// wordAt reads the word of the record that starts at a bit.
func (l *level) wordAt(bit uint64) uint32 {
	return uint32(le.Uint64(l.records[bit/8:]) >> (bit % 8) & l.word.mask)
}

// narrow takes the word seen at s.at. It is written so that it compiles without branches, which no processor could predict.
func (s *search) narrow(seen uint32) {
	from, to, least, most, found, at := s.from, s.to, s.least, s.most, s.found, s.at
	if seen <= s.word {
		from = at + 1
	}
	if seen < s.word {
		least = seen + 1
	}
	if seen >= s.word {
		to = at
	}
	if seen > s.word {
		most = seen - 1
	}
	if seen == s.word {
		found = at
	}
	s.from, s.to, s.least, s.most, s.found = from, to, least, most, found
}

// describe makes n the record at an index, which may be Absent.
func (l *level) describe(n *store.Node, index uint64) {
	if n.Index = index; index == store.Absent {
		return
	}
	if prob := l.read(index, l.prob); l.probs != nil {
		n.Prob = logarithm(le.Uint32(l.probs[4*prob:]))
	} else {
		n.Prob = logarithm(uint32(prob) | signBit)
	}
	if l.top {
		n.Backoff, n.IsState, n.ExtendsLeft = 0, false, false
		return
	}
	backoff := l.backoffBits(index)
	n.Backoff, n.IsState = logarithm(backoff), isState(backoff)
	from, to := l.read(index, l.pointer), l.read(index+1, l.pointer)
	if l.firsts != nil {
		high, nextHigh := l.highBits(index)
		from, to = high<<l.pointer.width|from, nextHigh<<l.pointer.width|to
	}
	setRange(n, from, to, l.longer)
}

func (l *level) backoffBits(index uint64) uint32 {
	backoff := l.read(index, l.backoff)
	if l.backoffs != nil {
		return le.Uint32(l.backoffs[4*backoff:])
	}
	return uint32(backoff)
}

// highBits gives those of the pointers of a record and of the next one.
func (l *level) highBits(index uint64) (high, nextHigh uint64) {
	high, most := uint64(l.guide[index/guideStep]), uint64(l.guide[index/guideStep+1])
	for size := most - high + 1; size > 1; size -= size / 2 {
		beyond := (index - l.first(high+size/2)) >> 63 // 0 or 1, without a branch
		high += size / 2 & (beyond - 1)
	}
	nextHigh = high
	for nextHigh < most && l.first(nextHigh+1) <= index+1 {
		nextHigh++
	}
	return high, nextHigh
}

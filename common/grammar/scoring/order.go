package scoring

import (
	"bytes"
	"cmp"
	"math/bits"
	"slices"

	"phrasepipe/common/sys/groupby"
)

// sortedPiece holds the records of the last pass in the order of the table: by
// the hash of the source, and within a source the most frequent rule first.
type sortedPiece struct {
	records           []byte
	entries, unsorted []entry
	buckets           []int32
}

type entry struct {
	hash                 uint64
	count                count
	start                int
	sourceLength, length int32
}

func (s *sortedPiece) source(e *entry) []byte { return s.records[e.start:][:e.sourceLength] }
func (s *sortedPiece) record(e *entry) []byte { return s.records[e.start:][:e.length] }

func (s *sortedPiece) load(piece *groupby.Piece) error {
	s.records, s.unsorted = slices.Grow(s.records[:0], piece.Size()), s.unsorted[:0]
	err := piece.Consume(func(record []byte, sourceLength int) error {
		f := fields{record, sourceLength}
		s.unsorted = append(s.unsorted, entry{groupby.Hash(record[:sourceLength]), f.count(), len(s.records), int32(sourceLength), int32(len(record))})
		s.records = append(s.records, record...)
		return nil
	})
	s.sort(piece.SharedBits())
	return err
}

// sort spreads the entries over about as many buckets, by the first bits of the
// hash that differ, which leaves little to compare but the rules of one source.
func (s *sortedPiece) sort(sharedBits int) {
	width := min(bits.Len(uint(len(s.unsorted))), 16)
	bucket := func(e *entry) uint64 { return e.hash << sharedBits >> (64 - width) }
	s.buckets = append(s.buckets[:0], make([]int32, 1<<width+1)...)
	next := s.buckets // where each bucket's next entry goes, and finally its end
	for i := range s.unsorted {
		next[bucket(&s.unsorted[i])+1]++
	}
	for b := 1; b < len(next); b++ {
		next[b] += next[b-1]
	}
	s.entries = slices.Grow(s.entries[:0], len(s.unsorted))[:len(s.unsorted)]
	for i := range s.unsorted {
		b := bucket(&s.unsorted[i])
		s.entries[next[b]] = s.unsorted[i]
		next[b]++
	}
	start := int32(0)
	for _, end := range next {
		if end-start > 1 {
			slices.SortFunc(s.entries[start:end], s.compare)
		}
		start = end
	}
}

func (s *sortedPiece) compare(a, b entry) int {
	if a.hash != b.hash {
		return cmp.Compare(a.hash, b.hash)
	}
	if a.count != b.count && bytes.Equal(s.source(&a), s.source(&b)) {
		return cmp.Compare(b.count, a.count)
	}
	// No source is the start of another, so this separates sources first.
	return bytes.Compare(s.record(&a), s.record(&b))
}

// cutGroup splits off the entries that share the first one's source.
func (s *sortedPiece) cutGroup(entries []entry) (group, rest []entry) {
	end := 1
	for end < len(entries) && entries[end].hash == entries[0].hash && bytes.Equal(s.source(&entries[end]), s.source(&entries[0])) {
		end++
	}
	return entries[:end], entries[end:]
}

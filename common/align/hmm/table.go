package hmm

import (
	"math/bits"
	"slices"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/sys/vocab"
)

// table holds the expected number of links between the source and the target
// words of one view. Each source word has a small hash table of its own, so the
// lookups for one word stay within a few cache lines.
type table struct {
	starts []uint32 // the row of word f is cells[starts[f]:starts[f+1]]
	cells  []cell
}

// row is open-addressed. Its length is 0 or a power of two, and at least one
// cell is free.
type row []cell

type cell struct {
	target vocab.ID // bitext.Null marks a free cell
	count  float32
}

func (t *table) row(f vocab.ID) row {
	if int64(f)+1 >= int64(len(t.starts)) {
		return nil
	}
	return t.cells[t.starts[f]:t.starts[f+1]]
}

// find returns the cell of e, or the free one where it belongs. The row must not
// be empty.
func (r row) find(e vocab.ID) *cell {
	mask := uint32(len(r) - 1)
	for i := uint32(uint64(e) * 0x9e3779b97f4a7c15 >> 32); ; i++ {
		if c := &r[i&mask]; c.target == e || c.target == bitext.Null {
			return c
		}
	}
}

// tableBuilder sums counts into tables.
type tableBuilder struct {
	starts  []int
	grouped []cell
	sums    []float32 // by target word; all 0 between rows
	lengths []uint32
}

// build fills t with the counts that each gives. It calls each twice.
func (b *tableBuilder) build(t *table, sources, targets int, each func(add func(f, e vocab.ID, count float32))) {
	b.starts, b.sums = zeroed(b.starts, sources+2), zeroed(b.sums, targets)
	each(func(f, _ vocab.ID, _ float32) { b.starts[f+2]++ })
	for i := 1; i < len(b.starts); i++ {
		b.starts[i] += b.starts[i-1]
	}
	b.grouped = resized(b.grouped, b.starts[sources+1])
	each(func(f, e vocab.ID, count float32) {
		b.grouped[b.starts[f+1]] = cell{e, count}
		b.starts[f+1]++
	})
	// Summing first gives the table's exact size, so it is never copied in growing.
	b.lengths, t.starts = resized(b.lengths, sources), append(t.starts[:0], 0)
	for f := range sources {
		b.lengths[f] = b.sum(b.grouped[b.starts[f]:b.starts[f+1]])
		end := t.starts[f]
		if b.lengths[f] > 0 {
			end += 1 << bits.Len32(2*b.lengths[f])
		}
		t.starts = append(t.starts, end)
	}
	if size := int(t.starts[sources]); size > cap(t.cells) {
		t.cells = nil // for the collector, before there are two
		t.cells = make([]cell, size)
	} else {
		t.cells = zeroed(t.cells, size)
	}
	for f := range sources {
		r := t.row(vocab.ID(f))
		for _, c := range b.grouped[b.starts[f]:][:b.lengths[f]] {
			*r.find(c.target) = c
		}
	}
}

// sum leaves one cell for each target at the start of counts, and returns how many.
func (b *tableBuilder) sum(counts []cell) (n uint32) {
	for _, c := range counts {
		if b.sums[c.target] == 0 {
			counts[n].target = c.target
			n++
		}
		b.sums[c.target] += c.count
	}
	for i, c := range counts[:n] {
		counts[i].count, b.sums[c.target] = b.sums[c.target], 0
	}
	return n
}

// each visits every count.
func (t *table) each(visit func(f, e vocab.ID, count float32)) {
	for f := range vocab.ID(len(t.starts) - 1) {
		for _, c := range t.row(f) {
			if c.target != bitext.Null {
				visit(f, c.target, c.count)
			}
		}
	}
}

// sound reports whether a loaded table can be searched safely.
func (t *table) sound() bool {
	for f := 1; f < len(t.starts); f++ {
		if t.starts[f] < t.starts[f-1] || int(t.starts[f]) > len(t.cells) {
			return false
		}
		r := t.row(vocab.ID(f - 1))
		if len(r) > 0 && (len(r)&(len(r)-1) != 0 || !slices.Contains(r, cell{})) {
			return false
		}
	}
	return len(t.starts) > 0
}

// resized is a slice of length n, with any content, that reuses s if it can.
func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/8)
	}
	return s[:n]
}

// zeroed is resized with the content cleared.
func zeroed[T any](s []T, n int) []T {
	s = resized(s, n)
	clear(s)
	return s
}

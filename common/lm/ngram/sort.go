package ngram

import (
	"cmp"
	"math/bits"
	"slices"

	"phrasepipe/common/sys/hugepages"
	"phrasepipe/common/sys/parallel"
)

// entry is an n-gram on its way into a table.
type entry struct {
	node
	backoff float32
}

// newTable sorts entries into a table, whose layout does not depend on their
// order. Each worker fills its own range of buckets.
func newTable(chunks [][]entry, withBackoffs bool, threads int) (table, error) {
	count := 0
	for _, chunk := range chunks {
		count += len(chunk)
	}
	size := count/nodesPerBucket + 1
	t := table{nodes: hugepages.Make[node](count), buckets: hugepages.Make[bucket](size + 1)}
	if withBackoffs {
		t.backoffs = hugepages.Make[float32](count)
	}
	parts := max(1, min(threads, len(chunks), 8)) // each part scans every entry
	inParts := func(work func(from, to uint32)) error {
		return parallel.For(threads, parts, func(_, part int) error {
			work(uint32(size*part/parts), uint32(size*(part+1)/parts))
			return nil
		})
	}
	if err := inParts(func(from, to uint32) { t.count(chunks, from, to) }); err != nil {
		return t, err
	}
	for b := range size {
		t.buckets[b+1].first += t.buckets[b].first
	}
	if err := inParts(func(from, to uint32) { t.scatter(chunks, from, to) }); err != nil {
		return t, err
	}
	return t, inParts(t.sortBuckets)
}

// count leaves each bucket's size in its field first.
func (t *table) count(chunks [][]entry, from, to uint32) {
	t.eachIn(chunks, from, to, func(_ []entry, _, homes []uint32) {
		for _, b := range homes {
			t.buckets[b].first++
		}
	})
}

// scatter fills each bucket from its end, which moves first to its start.
func (t *table) scatter(chunks [][]entry, from, to uint32) {
	t.eachIn(chunks, from, to, func(chunk []entry, picked, homes []uint32) {
		for i, b := range homes {
			t.buckets[b].first--
			homes[i] = t.buckets[b].first
		}
		for i, index := range homes {
			t.nodes[index] = chunk[picked[i]].node
			if t.backoffs != nil {
				t.backoffs[index] = chunk[picked[i]].backoff
			}
		}
	})
}

// eachIn gives, chunk by chunk, the entries that belong in a range of buckets.
func (t *table) eachIn(chunks [][]entry, from, to uint32, visit func(chunk []entry, picked, homes []uint32)) {
	var picked, homes []uint32
	for _, chunk := range chunks {
		picked, homes = slices.Grow(picked[:0], len(chunk))[:len(chunk)], slices.Grow(homes[:0], len(chunk))[:len(chunk)]
		kept := 0
		for i := range chunk {
			b, _ := t.slot(chunk[i].context, chunk[i].word())
			picked[kept], homes[kept] = uint32(i), b
			if b-from < to-from {
				kept++
			}
		}
		visit(chunk, picked[:kept], homes[:kept])
	}
}

// sortBuckets orders the nodes of each bucket by slot, and sets the slots' bits.
func (t *table) sortBuckets(from, to uint32) {
	var keys []uint64 // the slot's bit, then the place in the bucket
	var unsorted []entry
	for b := from; b < to; b++ {
		first, end := t.buckets[b].first, t.buckets[b+1].first
		keys, unsorted = keys[:0], unsorted[:0]
		for i := first; i < end; i++ {
			_, bit := t.slot(t.nodes[i].context, t.nodes[i].word())
			t.buckets[b].occupied |= bit
			keys, unsorted = append(keys, uint64(bit)<<32|uint64(i-first)), append(unsorted, t.entry(i))
		}
		if bits.OnesCount32(t.buckets[b].occupied) == len(keys) { // no shared slot: the bits give the places
			for i, key := range keys {
				t.set(first+uint32(bits.OnesCount32(t.buckets[b].occupied&(uint32(key>>32)-1))), unsorted[i])
			}
			continue
		}
		slices.SortFunc(keys, func(x, y uint64) int {
			if x>>32 != y>>32 {
				return cmp.Compare(x, y)
			}
			p, q := &unsorted[uint32(x)], &unsorted[uint32(y)]
			return cmp.Or(cmp.Compare(p.context, q.context), cmp.Compare(p.word(), q.word()))
		})
		for i, key := range keys {
			t.set(first+uint32(i), unsorted[uint32(key)])
		}
	}
}

func (t *table) entry(i uint32) entry {
	if t.backoffs == nil {
		return entry{node: t.nodes[i]}
	}
	return entry{t.nodes[i], t.backoffs[i]}
}

func (t *table) set(i uint32, e entry) {
	t.nodes[i] = e.node
	if t.backoffs != nil {
		t.backoffs[i] = e.backoff
	}
}

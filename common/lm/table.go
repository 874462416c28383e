package lm

import (
	"cmp"
	"math/bits"
	"slices"

	"phrasepipe/common/parallel"
	"phrasepipe/common/vocab"
)

// node is one n-gram.
type node struct {
	context uint32  // the index, one order down, of all its words but the last
	label   uint32  // the last word, and the two flags below
	prob    float32 // log10
	// suffix is the longest proper suffix that is a state. While the model is
	// being built it is the index, one order down, of all the words but the first.
	suffix uint32
}

const (
	// isState marks an n-gram that affects the next word: it starts a longer
	// n-gram, or has a backoff.
	isState = 1 << 31
	// extendsLeft marks an n-gram that ends a longer one.
	extendsLeft = 1 << 30
	wordMask    = extendsLeft - 1
)

func (n *node) word() Word { return n.label & wordMask }

// table holds the n-grams of one order, without gaps, sorted by the hash of
// (context, word). Unigrams are indexed by the word alone and have no buckets.
type table struct {
	nodes    []node
	backoffs []float32 // beside nodes; the top order has none
	buckets  []bucket  // and one more, which ends the last
	base     uint32    // the id of nodes[0]
}

// bucket stands for 32 slots of a sparse hash table. Most absent n-grams are
// turned away by its bits, which take a tenth of the nodes' memory and so tend
// to be in cache; for the others, counting bits leads to the node.
type bucket struct {
	first    uint32
	occupied uint32
}

const nodesPerBucket = 5

// slot hashes a key to a bucket and one of its bits.
func (t *table) slot(context uint32, word Word) (bucket, bit uint32) {
	hash := vocab.Mix(0, uint64(context)<<32|uint64(word))
	return uint32((hash >> 32) * uint64(len(t.buckets)-1) >> 32), 1 << (hash & 31)
}

// find returns an n-gram and its index, or nil.
func (t *table) find(context uint32, word Word) (*node, uint32) {
	b, bit := t.slot(context, word)
	home := t.buckets[b]
	if home.occupied&bit == 0 {
		return nil, 0
	}
	// Nodes that share a slot push the later ones along.
	for i := home.first + uint32(bits.OnesCount32(home.occupied&(bit-1))); i < t.buckets[b+1].first; i++ {
		if n := &t.nodes[i]; n.context == context && n.word() == word {
			return n, i
		}
	}
	return nil, 0
}

// absent is the index of an n-gram that is not in its table.
const absent = ^uint32(0)

// extendAll replaces each context by the index of its extension with the
// matching word. Working in stages lets the cache misses of many lookups overlap.
func (t *table) extendAll(contexts []uint32, words []Word) {
	const stage = 64
	var guesses, found [stage]uint32
	for ; len(contexts) > 0 && len(t.nodes) > 0; contexts, words = contexts[min(stage, len(contexts)):], words[min(stage, len(words)):] {
		part := contexts[:min(stage, len(contexts))]
		for i, context := range part {
			b, bit := t.slot(context, words[i])
			guesses[i] = t.buckets[b].first + uint32(bits.OnesCount32(t.buckets[b].occupied&(bit-1)))
		}
		for i := range part {
			found[i] = t.nodes[min(guesses[i], uint32(len(t.nodes)-1))].context
		}
		for i, context := range part {
			if guess := guesses[i]; found[i] == context && int(guess) < len(t.nodes) && t.nodes[guess].word() == words[i] {
				part[i] = guess
			} else if n, index := t.find(context, words[i]); n != nil {
				part[i] = index
			} else {
				part[i] = absent
			}
		}
	}
	for i := range contexts {
		contexts[i] = absent
	}
}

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
	t := table{nodes: make([]node, count), buckets: make([]bucket, size+1)}
	if withBackoffs {
		t.backoffs = make([]float32, count)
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
	t.eachIn(chunks, from, to, func(chunk []entry, picked, homes []uint32) {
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

package ngram

import (
	"math/bits"
	"slices"

	"phrasepipe/common/sys/vocab"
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

// guess is the first index that find would try, or 0 if it would try none.
func (t *table) guess(context uint32, word Word) uint32 {
	b, bit := t.slot(context, word)
	home := t.buckets[b]
	occupied := uint32(bits.OnesCount32(home.occupied & bit)) // 0 or 1, without a branch
	return occupied * (home.first + uint32(bits.OnesCount32(home.occupied&(bit-1))))
}

// absent is the index of an n-gram that is not in its table.
const absent = ^uint32(0)

// extendAll replaces each context by the index of its extension with the
// matching word. Working in stages lets the cache misses of many lookups overlap.
func (t *table) extendAll(contexts []uint32, words []Word) {
	const stage = 128
	var guesses, found [stage]uint32
	if len(t.nodes) == 0 {
		for i := range contexts {
			contexts[i] = absent
		}
		return
	}
	for part := range slices.Chunk(contexts, stage) {
		for i, context := range part {
			guesses[i] = t.guess(context, words[i])
		}
		for i := range part {
			found[i] = t.nodes[guesses[i]].context
		}
		for i, context := range part {
			if found[i] == context && t.nodes[guesses[i]].word() == words[i] {
				part[i] = guesses[i]
			} else if n, index := t.find(context, words[i]); n != nil {
				part[i] = index
			} else {
				part[i] = absent
			}
		}
		words = words[len(part):]
	}
}

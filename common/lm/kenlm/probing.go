package kenlm

import (
	"errors"
	"slices"

	"phrasepipe/common/lm/store"
)

// probing keeps each order in a hash table, under a hash of the n-gram's words.
//
// A value is a probability; then a backoff, except at the top order; then, in the
// layout with rest costs, an estimate that changes no sentence's score and is not
// used here. Below the top order, the probability's sign is left off if the n-gram
// ends a longer one.
type probing struct {
	*file
	vocabulary hashTable // its values are words
	unigrams   []byte    // values, by word
	valueSize  uint64
	tables     []hashTable // by order, from 2
}

// hashTable is open addressing with linear probing. A slot is a key of 8 bytes,
// which is 0 if the slot is free, and a value.
type hashTable struct {
	data            []byte
	slots, slotSize uint64
}

func readProbing(f *file, parts *cutter) *probing {
	p := &probing{file: f, valueSize: 8, tables: make([]hashTable, len(f.counts))}
	if f.layout == restProbingLayout {
		p.valueSize = 12
	}
	header := parts.take(8)
	if !parts.check(f.multiplier >= 1 && f.multiplier < 1<<15, "an impossible size of table") {
		return nil
	}
	parts.checkVersion("vocabulary", le.Uint32(header), 0)
	f.words = uint64(le.Uint32(header[4:]))
	parts.check(f.words > 0 && f.words <= f.counts[1]+1, "two different numbers of words")
	table := func(count, valueSize uint64) hashTable {
		t := hashTable{slots: max(count+1, uint64(f.multiplier*float32(count))), slotSize: 8 + valueSize}
		t.data = parts.take(t.slots * t.slotSize)
		return t
	}
	p.vocabulary = table(f.counts[1], 4)
	p.unigrams = parts.take((f.counts[1] + 1) * p.valueSize)
	for order := 2; order < f.Order(); order++ {
		p.tables[order] = table(f.counts[order], p.valueSize)
	}
	p.tables[f.Order()] = table(f.counts[f.Order()], 4)
	return p
}

// find searches from the key's own slot, which is key % slots.
func (t *hashTable) find(key, slot uint64) uint64 {
	for range t.slots {
		switch le.Uint64(t.data[slot*t.slotSize:]) {
		case 0:
			return store.Absent
		case key:
			return slot
		}
		if slot++; slot == t.slots {
			slot = 0
		}
	}
	return store.Absent
}

func (t *hashTable) value(slot uint64) []byte { return t.data[slot*t.slotSize+8:] }

func (p *probing) Slots(order int) uint64 {
	if order == 1 {
		return p.words
	}
	return p.tables[order].slots
}

func (p *probing) Lookup(spelling []byte) store.Word {
	key := hashWord(spelling)
	if slot := p.vocabulary.find(key, key%p.vocabulary.slots); slot != store.Absent {
		if word := le.Uint32(p.vocabulary.value(slot)); uint64(word) < p.words {
			return word
		}
	}
	return 0
}

// A unigram's key is its word, and a node's Cursor is its key.
func longerKey(suffix uint64, left store.Word) uint64 {
	return suffix*8978948897894561157 ^ uint64(left+1)*17894857484156487943
}

func (p *probing) Unigram(w store.Word) (n store.Node) {
	p.setUnigram(&n, w)
	return n
}

func (p *probing) setUnigram(n *store.Node, w store.Word) {
	n.Index, n.Cursor = uint64(w), uint64(w)
	setWeights(n, p.unigrams[uint64(w)*p.valueSize:])
}

func setWeights(n *store.Node, value []byte) {
	prob, backoff := le.Uint32(value), le.Uint32(value[4:])
	n.Prob, n.ExtendsLeft = logarithm(prob|signBit), prob&signBit == 0
	n.Backoff, n.IsState = logarithm(backoff), isState(backoff)
}

func (p *probing) Extend(order int, suffix store.Node, left store.Word) store.Node {
	key := longerKey(suffix.Cursor, left)
	n := store.Node{Cursor: key, Index: key % p.tables[order].slots}
	p.resolve(order, &n)
	return n
}

// resolve completes a node that has its key and the key's own slot.
func (p *probing) resolve(order int, n *store.Node) {
	t := &p.tables[order]
	if n.Index = t.find(n.Cursor, n.Index); n.Index == store.Absent {
		return
	}
	if order < p.Order() {
		setWeights(n, t.value(n.Index))
	} else {
		n.Prob, n.Backoff, n.IsState, n.ExtendsLeft = logarithm(le.Uint32(t.value(n.Index))), 0, false, false
	}
}

func (p *probing) ExtendAll(order int, text []store.Word, nodes []store.Node, at []int32) {
	if order == 1 {
		for _, i := range at {
			p.setUnigram(&nodes[i], text[i])
		}
		return
	}
	var offsets [lanes]uint64
	t := &p.tables[order]
	for part := range slices.Chunk(at, lanes) {
		for k, i := range part {
			key := longerKey(nodes[i].Cursor, text[int(i)+1-order])
			slot := key % t.slots
			nodes[i].Cursor, nodes[i].Index, offsets[k] = key, slot, slot*t.slotSize
		}
		nodes[part[0]].Limit = t.touch(offsets[:len(part)])
		for _, i := range part {
			p.resolve(order, &nodes[i])
		}
	}
}

// touch fills the cache with the slots at some offsets and those just after them.
// Nothing waits for its loads, so they overlap. The result only keeps them alive.
func (t *hashTable) touch(offsets []uint64) (sum uint64) {
	data := t.data
	for _, offset := range offsets {
		sum += uint64(data[offset]) + uint64(data[min(offset+47, uint64(len(data))-1)])
	}
	return sum
}

func (p *probing) Backoff(order int, index uint64) float32 {
	if order == 1 {
		return p.Unigram(store.Word(index)).Backoff
	}
	return logarithm(le.Uint32(p.tables[order].value(index)[4:]))
}

func (p *probing) Listing() (store.Listing, error) {
	return store.Listing{}, errors.New("a KenLM probing model holds only hashes of its n-grams, so they cannot be listed; give the ARPA file, or a KenLM trie")
}

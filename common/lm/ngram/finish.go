package ngram

import (
	"slices"

	"phrasepipe/common/sys/parallel"
)

// ensure returns the index of an n-gram, first adding it if the file lacks it,
// with no backoff and the probability that backing off gives.
func (b *builder) ensure(words []Word) uint32 {
	index := words[0]
	for order := 2; order <= len(words); order++ {
		index = b.ensureExtension(order, key{index, words[order-1]})
	}
	return index
}

func (b *builder) ensureExtension(order int, k key) uint32 {
	if order == 1 {
		return k.word
	}
	t, lower := &b.tables[order], &b.tables[order-1]
	if n, index := t.find(k.context, k.word); n != nil {
		return index
	}
	index, ok := b.implied[order][k]
	if ok {
		return index
	}
	if b.implied[order] == nil {
		b.implied[order] = make(map[key]uint32)
	}
	suffix := b.ensureExtension(order-1, key{lower.nodes[k.context].suffix, k.word})
	prob := lower.backoffs[k.context] + lower.nodes[suffix].prob
	index = uint32(len(t.nodes))
	b.implied[order][k] = index
	t.nodes = append(t.nodes, node{context: k.context, label: k.word, prob: prob, suffix: suffix})
	t.backoffs = append(t.backoffs, 0)
	return index
}

// finish turns the tables into the automaton.
func (b *builder) finish() error {
	if err := b.sortImplied(); err != nil {
		return err
	}
	if err := b.assignIDs(b.Size); err != nil {
		return err
	}
	// Flags are gathered in bit sets, which fit in cache where the nodes do not.
	states, suffixes := make([]bitSet, b.order+1), make([]bitSet, b.order+1)
	err := parallel.For(b.threads, b.order-1, func(_, i int) error {
		order := b.order - 1 - i
		states[order], suffixes[order] = b.findRoles(order)
		return nil
	})
	if err != nil {
		return err
	}
	for order := 1; order <= b.order; order++ {
		b.setFlags(order, states[order], suffixes[order])
		b.linkToStates(order, states[order-1])
	}
	b.findMarkers()
	return nil
}

// sortImplied sorts again each table that has implied n-grams, and those above
// it, whose keys change with it.
func (b *builder) sortImplied() error {
	var moved []uint32 // new indices one order down, by old index; nil if unchanged
	for order := 2; order <= b.order; order++ {
		if moved == nil && b.implied[order] == nil {
			continue
		}
		t := &b.tables[order]
		entries := make([]entry, len(t.nodes))
		for i := range entries {
			e := &entries[i]
			if *e = t.entry(uint32(i)); moved != nil {
				e.context, e.suffix = moved[e.context], moved[e.suffix]
			}
		}
		var err error
		if *t, err = newTable(slices.Collect(slices.Chunk(entries, 1024)), order < b.order, b.threads); err != nil {
			return err
		}
		moved = make([]uint32, len(entries))
		for i, e := range entries {
			_, moved[i] = t.find(e.context, e.word())
		}
	}
	return nil
}

type bitSet []uint64

func (s bitSet) add(i uint32)        { s[i/64] |= 1 << (i % 64) }
func (s bitSet) bit(i uint32) uint32 { return uint32(s[i/64]>>(i%64)) & 1 }

// findRoles finds the n-grams of an order that are states, and those that end a
// longer one.
func (b *builder) findRoles(order int) (states, suffixes bitSet) {
	t := &b.tables[order]
	states, suffixes = make(bitSet, len(t.nodes)/64+1), make(bitSet, len(t.nodes)/64+1)
	for _, longer := range b.tables[order+1].nodes {
		states.add(longer.context)
		suffixes.add(longer.suffix)
	}
	for i, backoff := range t.backoffs {
		if backoff != 0 {
			states.add(uint32(i))
		}
	}
	return states, suffixes
}

func (b *builder) setFlags(order int, states, suffixes bitSet) {
	if order == b.order {
		return
	}
	nodes := b.tables[order].nodes
	for i := range nodes {
		nodes[i].label |= states.bit(uint32(i))*isState | suffixes.bit(uint32(i))*extendsLeft
	}
}

// linkToStates makes each suffix link skip the n-grams that are not states.
func (b *builder) linkToStates(order int, lowerStates bitSet) {
	if order == 1 {
		return
	}
	nodes, lower := b.tables[order].nodes, &b.tables[order-1]
	for i := range nodes {
		if n := &nodes[i]; lowerStates.bit(n.suffix) != 0 {
			n.suffix += lower.base
		} else {
			n.suffix = lower.nodes[n.suffix].suffix
		}
	}
}

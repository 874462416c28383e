package estimate

import "phrasepipe/common/sys/vocab"

// context is a node of the tree of contexts, as its tape holds it. Pruned
// contexts and pruned successors are left out.
type context struct {
	words      [MaxOrder]vocab.ID // nearest first
	total      uint64             // of the adjusted counts, pruned ones included
	successors []successor
}

type successor struct {
	word  vocab.ID
	count uint64 // adjusted
}

// encode writes a context whose first words are shared with the one before it.
func (c *context) encode(out *tape, shared, length int) {
	out.put(uint64(shared))
	for _, word := range c.words[shared:length] {
		out.put(uint64(word))
	}
	out.put(c.total)
	out.put(uint64(len(c.successors)))
	for _, s := range c.successors {
		out.put(uint64(s.word))
		out.put(s.count)
	}
	out.endItem()
}

// contextReader reads the contexts of one length.
type contextReader struct {
	context
	in     *tapeReader
	length int
}

func (t *trainer) readContexts(length int, branches ...*branch) *contextReader {
	var tapes []*tape
	for _, b := range branches {
		tapes = append(tapes, b.contexts[length])
	}
	return &contextReader{in: t.store.read(tapes...), length: length}
}

func (r *contextReader) next() bool {
	in := r.in
	if !in.more() {
		return false
	}
	for i := int(in.get()); i < r.length; i++ {
		r.words[i] = vocab.ID(in.get())
	}
	r.total, r.successors = in.get(), r.successors[:0]
	for range in.get() {
		if !in.more() {
			return false
		}
		r.successors = append(r.successors, successor{vocab.ID(in.get()), in.get()})
	}
	return true
}

// backoff is the weight of the shorter context: all the mass that discounting and
// pruning take from this one.
func (c *context) backoff(d *Discounts) float64 {
	if len(c.successors) == 0 || c.total == 0 {
		return 1
	}
	pruned, discounted := c.total, 0.0
	for _, s := range c.successors {
		pruned -= s.count
		discounted += d.of(s.count)
	}
	return (discounted + float64(pruned)) / float64(c.total)
}

// discounted is a successor's probability before interpolation.
func (c *context) discounted(s successor, d *Discounts) float64 {
	return (float64(s.count) - d.of(s.count)) / float64(max(c.total, 1))
}

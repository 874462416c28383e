package estimate

import (
	"math"
	"slices"
)

type unigram struct {
	prob, backoff float32
	listed        bool
}

// interpolator walks the tree of contexts, parents before their children.
type interpolator struct {
	*trainer
	readers [MaxOrder]*contextReader // by length; nil at its end
	probs   [MaxOrder][]float32      // by length, then word: p(word | the open context)
}

// interpolate computes p(w|h) = (a(hw) - D)/a(h·) + backoff(h) p(w|shorter h).
func (t *trainer) interpolate() {
	p := &interpolator{trainer: t}
	t.middle, t.top = t.newPermutation(), t.store.newTape()
	for length := range t.Order {
		p.readers[length], p.probs[length] = t.readContexts(length), make([]float32, t.words.Len())
		p.advance(length)
	}
	if p.readers[0] != nil {
		p.visitRoot()
		p.visitChildren(1)
	}
	t.middle.finish()
	t.top.finish()
}

func (p *interpolator) advance(length int) {
	if !p.readers[length].next() {
		p.readers[length] = nil
	}
}

// visitRoot interpolates the unigrams with the uniform distribution.
func (p *interpolator) visitRoot() {
	root, d := p.readers[0], &p.discounts[1]
	leftover := root.backoff(d)
	p.unigrams = make([]unigram, p.words.Len())
	p.unigrams[begin] = unigram{prob: 1, backoff: 1, listed: true}
	for _, s := range root.successors {
		prob := root.discounted(s, d)
		if !p.LeftoverToUnknown {
			prob += leftover / float64(len(root.successors))
		} else if s.word == unknown {
			prob += leftover
		}
		p.probs[0][s.word] = float32(prob)
		p.unigrams[s.word] = unigram{prob: float32(prob), backoff: 1, listed: true}
	}
}

// visitChildren visits the contexts of a length that extend the open one above.
func (p *interpolator) visitChildren(length int) {
	if length == p.Order {
		return
	}
	parent := p.readers[length-1].words[:length-1]
	for c := p.readers[length]; c != nil && slices.Equal(c.words[:length-1], parent); c = p.readers[length] {
		p.visit(&c.context, length)
		p.visitChildren(length + 1)
		p.advance(length)
	}
}

func (p *interpolator) visit(c *context, length int) {
	order := length + 1
	d := &p.discounts[order]
	backoff := c.backoff(d)
	if length == 1 {
		p.unigrams[c.words[0]].backoff = float32(backoff)
	}
	for _, s := range c.successors {
		// The conversion forbids a fused multiply-add, whose result varies by CPU.
		prob := float32(c.discounted(s, d) + float64(backoff*float64(p.probs[length-1][s.word])))
		if order == p.Order {
			p.top.put(uint64(math.Float32bits(prob)))
			p.top.endItem()
		} else {
			p.probs[length][s.word] = prob
			p.middle.put(order, s.word, prob)
		}
	}
}

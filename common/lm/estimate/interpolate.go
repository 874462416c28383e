package estimate

import (
	"cmp"
	"math"
	"slices"

	"phrasepipe/common/sys/parallel"
)

type unigram struct {
	prob, backoff float32
	listed        bool
}

// interpolator walks the tree of contexts, parents before their children.
type interpolator struct {
	*trainer
	*branch
	middle  *placer
	readers [MaxOrder]*contextReader // by length; nil at its end
	probs   [MaxOrder][]float32      // by length, then word: p(word | the open context)
}

// interpolate computes p(w|h) = (a(hw) - D)/a(h·) + backoff(h) p(w|shorter h).
func (t *trainer) interpolate() error {
	root := t.readContexts(0, t.branches[0])
	if !root.next() {
		return t.store.fault()
	}
	unigramProbs := t.interpolateRoot(&root.context)
	t.middle = t.newPermutation()
	err := parallel.For(t.Threads, len(t.branches), func(_, i int) error {
		p := &interpolator{trainer: t, branch: t.branches[i], middle: &t.middle.placers[i]}
		p.readers[0], p.probs[0], p.top = root, unigramProbs, t.store.newTape()
		for length := 1; length < t.Order; length++ {
			p.readers[length], p.probs[length] = t.readContexts(length, p.branch), make([]float32, t.words.Len())
			p.advance(length)
		}
		p.visitChildren(1)
		p.middle.finish()
		p.top.finish()
		return nil
	})
	return cmp.Or(err, t.store.fault())
}

func (p *interpolator) advance(length int) {
	if !p.readers[length].next() {
		p.readers[length] = nil
	}
}

// interpolateRoot interpolates the unigrams with the uniform distribution.
func (t *trainer) interpolateRoot(root *context) (probs []float32) {
	d := &t.discounts[1]
	leftover := root.backoff(d)
	t.unigrams, probs = make([]unigram, t.words.Len()), make([]float32, t.words.Len())
	t.unigrams[begin] = unigram{prob: 1, backoff: 1, listed: true}
	for _, s := range root.successors {
		prob := root.discounted(s, d)
		if !t.LeftoverToUnknown {
			prob += leftover / float64(len(root.successors))
		} else if s.word == unknown {
			prob += leftover
		}
		probs[s.word] = float32(prob)
		t.unigrams[s.word] = unigram{prob: float32(prob), backoff: 1, listed: true}
	}
	return probs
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

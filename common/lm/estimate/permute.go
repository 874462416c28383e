package estimate

import (
	"math"

	"phrasepipe/common/vocab"
)

// maxSegments bounds the tapes that a permutation writes at once.
const maxSegments = 200

// permutation is a stable counting sort of probabilities by order and last word.
// It holds one segment of the result in memory; values for the later segments
// wait on tapes, with their places.
type permutation struct {
	places  [MaxOrder][]int // by order, then word: where its next value goes
	segment []float32
	later   []*tape
	read    int // values taken from segment
}

// newPermutation takes over the counts by word.
func (t *trainer) newPermutation() *permutation {
	p, total := &permutation{}, 0
	for order := 2; order < t.Order; order++ {
		p.places[order] = t.orders[order].keptByWord
		for word, count := range p.places[order] {
			p.places[order][word], total = total, total+count
		}
	}
	size := max(int(t.Memory/bytesPerProb), total/maxSegments+1)
	p.segment = make([]float32, min(size, total))
	for start := size; start < total; start += size {
		p.later = append(p.later, t.store.newTape())
	}
	return p
}

func (p *permutation) put(order int, word vocab.ID, prob float32) {
	place := p.places[order][word]
	p.places[order][word]++
	if place < len(p.segment) {
		p.segment[place] = prob
		return
	}
	out := p.later[place/len(p.segment)-1]
	out.put(uint64(place % len(p.segment)))
	out.put(uint64(math.Float32bits(prob)))
	out.endItem()
}

func (p *permutation) finish() {
	for _, t := range p.later {
		t.finish()
	}
}

// next returns the values in their sorted order.
func (p *permutation) next() float32 {
	if p.read == len(p.segment) {
		for in := p.later[0].reader(); in.more(); {
			place := in.get()
			p.segment[place] = math.Float32frombits(uint32(in.get()))
		}
		p.later[0].close()
		p.later, p.read = p.later[1:], 0
	}
	p.read++
	return p.segment[p.read-1]
}

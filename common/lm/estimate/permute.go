package estimate

import (
	"math"

	"phrasepipe/common/sys/vocab"
)

// maxSegments bounds the tapes that a permutation writes at once.
const maxSegments = 200

// permutation is a stable counting sort of probabilities by order and last word.
// It holds one segment of the result in memory; values for the later segments
// wait on tapes, with their places.
type permutation struct {
	placers []placer // by branch
	segment []float32
	read    int // values taken from segment
	loaded  int // later segments
}

// placer puts in one branch's values.
type placer struct {
	places  [MaxOrder][]int // by order, then word: where its next value goes
	segment []float32
	later   []*tape
}

// newPermutation takes over the counts by word.
func (t *trainer) newPermutation() *permutation {
	p, total := &permutation{placers: make([]placer, len(t.branches))}, 0
	for order := 2; order < t.Order; order++ {
		for word := range t.words.Len() {
			for _, b := range t.branches {
				count := &b.orders[order].keptByWord[word]
				*count, total = total, total+*count
			}
		}
	}
	size := max(int(t.Memory/bytesPerProb), total/(maxSegments/len(t.branches))+1)
	p.segment = make([]float32, min(size, total))
	for i, b := range t.branches {
		own := &p.placers[i]
		own.segment = p.segment
		for order := range own.places {
			own.places[order] = b.orders[order].keptByWord
		}
		for start := size; start < total; start += size {
			own.later = append(own.later, t.store.newTape())
		}
	}
	return p
}

func (p *placer) put(order int, word vocab.ID, prob float32) {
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

func (p *placer) finish() {
	for _, t := range p.later {
		t.finish()
	}
}

// next returns the values in their sorted order.
func (p *permutation) next() float32 {
	if p.read == len(p.segment) {
		for i := range p.placers {
			waiting := p.placers[i].later[p.loaded]
			for in := waiting.store.read(waiting); in.more(); {
				place := in.get()
				p.segment[place] = math.Float32frombits(uint32(in.get()))
			}
			waiting.close()
		}
		p.loaded, p.read = p.loaded+1, 0
	}
	p.read++
	return p.segment[p.read-1]
}

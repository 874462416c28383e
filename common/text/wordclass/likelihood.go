package wordclass

import (
	"math"

	"phrasepipe/common/sys/vocab"
)

// Class numbers a class. Class 0 holds the sentence boundary alone.
type Class = uint16

// partition is an assignment of words to classes, and the counts that give its
// log likelihood: Σ f(N(c,d)) - 2 Σ f(N(c)) + a constant, where f(n) = n ln n.
type partition struct {
	*Bigrams
	classOf []Class
	width   int // the number of classes, with class 0
	sizes   []int
	// pairs[side][d*width+c] counts class c with class d on that side of it. Both
	// are kept so that loops over c read adjacent memory.
	pairs [2][]int
	table []float64 // f of small counts
}

func newPartition(b *Bigrams, classOf []Class, classes int) *partition {
	width := classes + 1
	p := &partition{Bigrams: b, classOf: classOf, width: width, sizes: make([]int, width)}
	p.pairs = [2][]int{make([]int, width*width), make([]int, width*width)}
	tokens := 0
	for word, class := range classOf {
		tokens += b.counts[word]
		p.sizes[class] += b.counts[word]
		p.addPair(int(class), int(class), b.repeats[word])
		for _, e := range b.neighbours[after].of(vocab.ID(word)) {
			p.addPair(int(class), int(classOf[e.word]), int(e.count))
		}
	}
	p.table = make([]float64, min(tokens+1, 1<<21))
	for n := 1; n < len(p.table); n++ {
		p.table[n] = nLogN(n)
	}
	return p
}

func (p *partition) addPair(first, second, count int) {
	p.pairs[before][first*p.width+second] += count
	p.pairs[after][second*p.width+first] += count
}

func nLogN(n int) float64 { return float64(n) * math.Log(float64(n)) }

func (p *partition) f(n int) float64 {
	if n < len(p.table) {
		return p.table[n]
	}
	return nLogN(n)
}

// growth is what adding to a count does to its term.
func (p *partition) growth(count, added int) float64 { return p.f(count+added) - p.f(count) }

// profile is the classes around one word. Each worker has its own.
type profile struct {
	*partition
	word   vocab.ID
	home   int
	around [2][]int // by side, then class
	seen   [2][]int // the classes whose count is not 0, ascending
	gains  []float64
	row    []int
}

func (p *partition) newProfile() *profile {
	return &profile{
		partition: p, around: [2][]int{make([]int, p.width), make([]int, p.width)},
		gains: make([]float64, p.width), row: make([]int, p.width),
	}
}

func (p *profile) load(word vocab.ID) {
	p.word, p.home = word, int(p.classOf[word])
	for side, around := range p.around {
		clear(around)
		for _, e := range p.neighbours[side].of(word) {
			around[p.classOf[e.word]] += int(e.count)
		}
		seen := p.seen[side][:0]
		for class, count := range around {
			if count > 0 {
				seen = append(seen, class)
			}
		}
		p.seen[side] = seen
	}
}

// gain is the likelihood added by putting the word into a class, once it has been
// taken out of its home. It changes nothing, so workers can share the counts.
func (p *profile) gain(class int) (gain float64) {
	inside := p.around[before][class] + p.around[after][class] + p.repeats[p.word]
	size, diagonal := p.sizes[class], p.pairs[before][class*p.width+class]
	if class == p.home {
		size, diagonal = size-p.counts[p.word], diagonal-inside
	}
	for side, around := range p.around {
		for _, other := range p.seen[side] {
			count := p.pairs[side][other*p.width+class]
			switch {
			case other == class:
				continue
			case class == p.home:
				count -= around[other]
			case other == p.home:
				count -= p.around[1-side][class]
			}
			gain += p.growth(count, around[other])
		}
	}
	return gain + p.growth(diagonal, inside) - 2*p.growth(size, p.counts[p.word])
}

// allGains is gain for every class at once, a row of counts at a time.
func (p *profile) allGains() []float64 {
	gains, repeats := p.gains, p.repeats[p.word]
	for class, size := range p.sizes {
		gains[class] = -2 * p.growth(size, p.counts[p.word])
	}
	for side, around := range p.around {
		for _, other := range p.seen[side] {
			row := p.pairs[side][other*p.width:][:p.width]
			if other == p.home {
				for class, count := range row {
					p.row[class] = count - p.around[1-side][class]
				}
				row = p.row
			}
			p.addGrowths(gains, row, around[other])
		}
	}
	for class := range gains { // the two sides, and repeats, add to the same count
		if left, right := p.around[before][class], p.around[after][class]; left*right > 0 || repeats > 0 {
			diagonal := p.pairs[before][class*p.width+class]
			gains[class] += p.growth(diagonal, left+right+repeats) - p.growth(diagonal, left) - p.growth(diagonal, right)
		}
	}
	gains[p.home] = p.gain(p.home)
	return gains
}

// addGrowths is the inner loop.
func (p *partition) addGrowths(gains []float64, counts []int, added int) {
	table := p.table
	gains = gains[:len(counts)]
	for i, count := range counts {
		if count+added < len(table) {
			gains[i] += table[count+added] - table[count]
		} else {
			gains[i] += p.growth(count, added)
		}
	}
}

// move puts the word into another class.
func (p *profile) move(class int) {
	p.shift(p.home, -1)
	p.shift(class, +1)
	p.classOf[p.word] = Class(class)
}

func (p *profile) shift(class, sign int) {
	p.sizes[class] += sign * p.counts[p.word]
	p.addPair(class, class, sign*p.repeats[p.word])
	for _, other := range p.seen[before] {
		p.addPair(other, class, sign*p.around[before][other])
	}
	for _, other := range p.seen[after] {
		p.addPair(class, other, sign*p.around[after][other])
	}
}

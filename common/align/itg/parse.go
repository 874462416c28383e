package itg

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/sys/vocab"
)

// item is a bispan with its inside probability, and one way of making it, drawn in
// proportion to its share. Probabilities are divided by each covered word's hope,
// which keeps them in range and makes items of one size comparable (look-ahead).
type item struct {
	bispan
	inside, greatest float64
	made             symbol
	parts            [2]int32 // items; alone stands for one word without a counterpart
}

const alone = -1

// node is one step of a derivation.
type node struct {
	bispan
	made symbol
}

// parser finds derivations by a beam search over bispans of growing size (Saers,
// Nivre and Wu 2009). It only reads the restaurant.
type parser struct {
	*text
	*restaurant
	beam int
	// random draws the derivation; if it is nil, each item takes its likeliest way.
	random *rand.Rand

	pair    pair
	weights []bitext.Weights
	hopes   [2][]float64
	lonely  [2][]float64 // the probability of each word alone
	joining [cached]float64
	places  vocab.KeySet // numbers the items
	items   []item
	bySize  [][]int32
	corners [4][][]int32 // the finished items that have each corner at each point
}

// parse returns a derivation of a pair in prefix order.
func (p *parser) parse(sentences pair) []node {
	p.reset(sentences)
	p.addTerminals()
	p.addCached()
	for size := 2; size < len(p.bySize); size++ {
		for _, i := range p.survivors(p.bySize[size]) {
			p.attachLonelyWords(i)
			p.combine(i)
		}
	}
	return p.appendDerivation(nil, p.bySize[len(p.bySize)-1][0])
}

func (p *parser) reset(sentences pair) {
	m, n := len(sentences.words[source]), len(sentences.words[target])
	p.pair, p.items, p.weights, p.bySize = sentences, p.items[:0], p.weights[:0], emptied(p.bySize, m+n+1)
	p.places.Reset()
	for corner := range p.corners {
		p.corners[corner] = emptied(p.corners[corner], (m+1)*(n+1))
	}
	for made := range p.joining {
		p.joining[made] = p.novelty(symbol(made))
	}
	for side, words := range sentences.words {
		p.lonely[side] = p.lonely[side][:0]
		for i := range words {
			reused, fresh := p.lonelyWays(side, uint8(i))
			p.lonely[side] = append(p.lonely[side], reused+fresh)
		}
		p.hopes[side] = append(p.hopes[side][:0], p.lonely[side]...)
	}
	for _, f := range sentences.words[source] {
		for _, e := range sentences.words[target] {
			p.weights = append(p.weights, p.lexicon.Get(f, e))
		}
	}
	for i := range uint8(m) {
		for j := range uint8(n) {
			b := bispan{{i, i + 1}, {j, j + 1}}
			hope := math.Sqrt(p.joining[terminal]*p.base(&p.pair, p.weights, b) + p.reuse(p.dishes[p.pair.key(b)]))
			p.hopes[source][i], p.hopes[target][j] = max(p.hopes[source][i], hope), max(p.hopes[target][j], hope)
		}
	}
}

func emptied(lists [][]int32, count int) [][]int32 {
	lists = slices.Grow(lists[:0], count)[:count]
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}

func lonelyPlace(side int, position uint8) (b bispan) {
	b[side] = span{position, position + 1}
	return b
}

func (p *parser) lonelyWays(side int, position uint8) (reused, fresh float64) {
	return p.reuse(p.dishes[p.pair.key(lonelyPlace(side, position))]), p.joining[terminal] * p.baseAlone(side, p.pair.words[side][position])
}

func (p *parser) spans(side, longest int) (all []span) {
	for start := range p.pair.words[side] {
		for end := start + 1; end <= min(start+longest, len(p.pair.words[side])); end++ {
			all = append(all, span{uint8(start), uint8(end)})
		}
	}
	return all
}

func (p *parser) addTerminals() {
	targets := p.spans(target, maxTerminal)
	for _, f := range p.spans(source, maxTerminal) {
		for _, e := range targets {
			p.addLeaf(bispan{f, e}, terminal, p.joining[terminal]*p.base(&p.pair, p.weights, bispan{f, e}))
		}
	}
}

func (p *parser) addCached() {
	var known [2][]span
	var hashes [2][]uint64
	for side := range known {
		for _, s := range p.spans(side, MaxPhrase) {
			if hash := p.pair.hash(side, s); p.restaurant.sides[side][hash] > 0 {
				known[side], hashes[side] = append(known[side], s), append(hashes[side], hash)
			}
		}
	}
	for i, f := range known[source] {
		for j, e := range known[target] {
			if d := p.dishes[joinHashes(hashes[source][i], hashes[target][j])]; d != nil {
				p.addLeaf(bispan{f, e}, cached, p.reuse(d))
			}
		}
	}
}

func (p *parser) addLeaf(b bispan, made symbol, probability float64) {
	for side, s := range b {
		for _, hope := range p.hopes[side][s.start:s.end] {
			probability /= hope
		}
	}
	p.add(b, made, [2]int32{}, probability)
}

func (p *parser) add(b bispan, made symbol, parts [2]int32, probability float64) {
	key := uint64(b[source].start) | uint64(b[source].end)<<8 | uint64(b[target].start)<<16 | uint64(b[target].end)<<24
	i, isNew := p.places.Add(vocab.Mix(0, key))
	if isNew {
		p.items = append(p.items, item{b, probability, probability, made, parts})
		p.bySize[b.size()] = append(p.bySize[b.size()], int32(i))
		return
	}
	it := &p.items[i]
	if it.inside += probability; p.prefers(probability, it.greatest, it.inside) {
		it.made, it.parts, it.greatest = made, parts, probability
	}
}

// prefers says whether a new way replaces the one held (reservoir sampling).
func (p *parser) prefers(probability, held, total float64) bool {
	if p.random == nil {
		return probability > held
	}
	return p.random.Float64()*total < probability
}

// survivors keeps more of the smallest items, so that every word can have some.
func (p *parser) survivors(items []int32) []int32 {
	const threshold = 1e-7
	if len(items) == 0 {
		return nil
	}
	best, limit := 0.0, p.beam
	for _, i := range items {
		best = max(best, p.items[i].inside)
	}
	if p.items[items[0]].size() <= 2*maxTerminal {
		limit += len(p.bySize)
	}
	if len(items) <= limit {
		return items
	}
	items = slices.DeleteFunc(items, func(i int32) bool { return p.items[i].inside < best*threshold })
	slices.SortFunc(items, func(a, b int32) int { return cmp.Or(cmp.Compare(p.items[b].inside, p.items[a].inside), int(a-b)) })
	return items[:min(len(items), limit)]
}

// attachLonelyWords grows an item by one word in each of four ways, so that
// some derivation always covers the whole pair.
func (p *parser) attachLonelyWords(i int32) {
	it := p.items[i]
	for side, s := range it.bispan {
		attach := func(position uint8, parts [2]int32) {
			b := it.bispan
			b[side] = span{min(s.start, position), max(s.end, position+1)}
			p.add(b, straight, parts, it.inside*p.joining[straight]*p.lonely[side][position]/p.hopes[side][position])
		}
		if s.start > 0 {
			attach(s.start-1, [2]int32{alone, i})
		}
		if int(s.end) < len(p.pair.words[side]) {
			attach(s.end, [2]int32{i, alone})
		}
	}
}

// combine joins an item with each finished one that touches it at opposite corners.
func (p *parser) combine(i int32) {
	it, width := p.items[i], len(p.pair.words[target])+1
	f, e := it.bispan[source], it.bispan[target]
	for corner, at := range [4][2]uint8{{f.start, e.start}, {f.start, e.end}, {f.end, e.start}, {f.end, e.end}} {
		point, made := int(at[0])*width+int(at[1]), [4]symbol{straight, inverted, inverted, straight}[corner]
		for _, j := range p.corners[3-corner][point] {
			other, parts := &p.items[j], [2]int32{i, j}
			if corner < 2 {
				parts = [2]int32{j, i}
			}
			var b bispan
			for side, s := range it.bispan {
				b[side] = span{min(s.start, other.bispan[side].start), max(s.end, other.bispan[side].end)}
			}
			p.add(b, made, parts, it.inside*other.inside*p.joining[made])
		}
		p.corners[corner][point] = append(p.corners[corner][point], i)
	}
}

func (p *parser) appendDerivation(nodes []node, i int32) []node {
	it := &p.items[i]
	if nodes = append(nodes, node{it.bispan, it.made}); it.made == terminal || it.made == cached {
		return nodes
	}
	for which, part := range it.parts {
		if part == alone {
			nodes = append(nodes, p.lonelyNode(it.bispan, p.items[it.parts[1-which]].bispan))
		} else {
			nodes = p.appendDerivation(nodes, part)
		}
	}
	return nodes
}

// lonelyNode is the word that whole has beyond rest.
func (p *parser) lonelyNode(whole, rest bispan) node {
	side := source
	if whole[source] == rest[source] {
		side = target
	}
	position := whole[side].start
	if position == rest[side].start {
		position = rest[side].end
	}
	if reused, fresh := p.lonelyWays(side, position); p.prefers(reused, fresh, reused+fresh) {
		return node{lonelyPlace(side, position), cached}
	}
	return node{lonelyPlace(side, position), terminal}
}

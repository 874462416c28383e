package itg

import (
	"math/rand/v2"
	"slices"
)

// symbol says how a phrase pair was made.
type symbol uint8

const (
	terminal symbol = iota // drawn from the base measure
	straight               // two pairs, in the same order on both sides
	inverted               // two pairs, swapped on the target side
	cached                 // in a derivation only: the pair was remembered whole
)

// table is one way in which a phrase pair was made, with the number of times that
// it has been reused. The parts of a pair sit at tables too.
type table struct {
	dish      *dish
	customers int32
	made      symbol
	parts     [2]*table
}

// dish is a phrase pair.
type dish struct {
	key       uint64
	pair      int32 // a sentence pair in which it occurs, at the place below
	place     bispan
	customers int32
	tables    []*table
}

// restaurant is the Pitman-Yor process over phrase pairs, in its Chinese
// restaurant form, and the Dirichlet over symbols.
type restaurant struct {
	discount          float64
	dishes            map[uint64]*dish
	sides             [2]map[uint64]int32 // how many dishes have each source, and each target
	customers, tables int
	symbols           [cached]int
}

const strength = 1

func newRestaurant() *restaurant {
	return &restaurant{discount: 0.5, dishes: map[uint64]*dish{}, sides: [2]map[uint64]int32{{}, {}}}
}

// weight is the dish's discounted count.
func (r *restaurant) weight(d *dish) float64 {
	return float64(d.customers) - r.discount*float64(len(d.tables))
}

// reuse is the probability of drawing a pair from the cache.
func (r *restaurant) reuse(d *dish) float64 {
	if d == nil {
		return 0
	}
	return r.weight(d) / float64(r.customers+strength)
}

// novelty is the probability of making a pair anew in the given way.
func (r *restaurant) novelty(made symbol) float64 {
	return (strength + r.discount*float64(r.tables)) / float64(r.customers+strength) *
		float64(r.symbols[made]+1) / float64(r.tables+len(r.symbols))
}

// seat adds the derivation that starts at nodes[0], in prefix order, and returns
// its table and the nodes after it.
func (r *restaurant) seat(nodes []node, p *pair, random *rand.Rand) (*table, []node) {
	top, nodes := nodes[0], nodes[1:]
	t := &table{made: top.made}
	if top.made == straight || top.made == inverted {
		for i := range t.parts {
			t.parts[i], nodes = r.seat(nodes, p, random)
		}
	}
	d := r.dish(p, top.bispan)
	if top.made == cached {
		t = r.choose(d, random)
	} else {
		t.dish, d.tables = d, append(d.tables, t)
		r.tables++
		r.symbols[t.made]++
	}
	t.customers++
	d.customers++
	r.customers++
	return t, nodes
}

func (r *restaurant) dish(p *pair, place bispan) *dish {
	key := p.key(place)
	if r.dishes[key] == nil {
		r.dishes[key] = &dish{key: key, pair: p.index, place: place}
		r.countSides(p, place, 1)
	}
	return r.dishes[key]
}

func (r *restaurant) countSides(p *pair, place bispan, change int32) {
	for side, s := range place {
		if hash := p.hash(side, s); s.length() <= MaxPhrase {
			if r.sides[side][hash] += change; r.sides[side][hash] == 0 {
				delete(r.sides[side], hash)
			}
		}
	}
}

func (r *restaurant) choose(d *dish, random *rand.Rand) *table {
	left := random.Float64() * r.weight(d)
	for _, t := range d.tables {
		if left -= float64(t.customers) - r.discount; left < 0 {
			return t
		}
	}
	return d.tables[0]
}

// leave takes a customer from a table. The last one takes the parts' with it.
func (r *restaurant) leave(t *table, text *text) {
	d := t.dish
	r.customers--
	d.customers--
	if t.customers--; t.customers > 0 {
		return
	}
	r.tables--
	r.symbols[t.made]--
	i := slices.Index(d.tables, t)
	if d.tables = slices.Delete(d.tables, i, i+1); len(d.tables) == 0 {
		delete(r.dishes, d.key)
		p := text.pair(int(d.pair))
		r.countSides(&p, d.place, -1)
	}
	if t.made != terminal {
		r.leave(t.parts[0], text)
		r.leave(t.parts[1], text)
	}
}

// fitDiscount takes the means of Teh's (2006) auxiliary variables for their samples.
func (r *restaurant) fitDiscount() {
	var tablesOfSize []int
	for _, d := range r.dishes {
		for _, t := range d.tables {
			for len(tablesOfSize) <= int(t.customers) {
				tablesOfSize = append(tablesOfSize, 0)
			}
			tablesOfSize[t.customers]++
		}
	}
	for range 10 {
		var against, perTable float64
		for size := 2; size < len(tablesOfSize); size++ {
			perTable += (1 - r.discount) / (float64(size-1) - r.discount)
			against += perTable * float64(tablesOfSize[size])
		}
		r.discount = float64(r.tables+1) / (float64(r.tables+2) + against)
	}
}

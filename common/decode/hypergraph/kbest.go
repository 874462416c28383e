package hypergraph

import (
	"slices"

	"phrasepipe/common/sys/vocab"
)

// Derivation is one tree of edges, numbered within a KBest.
type Derivation int32

// KBest enumerates derivations lazily, best first: Algorithm 3 of Huang and
// Chiang (2005). When Distinct, each node keeps only the best derivation of
// each string, which makes the list exact however ambiguous the grammar.
// The zero value is ready for Reset.
type KBest struct {
	graph    *Graph
	distinct bool
	items    []item
	queueOf  []int32 // for each node, 1 + its index in queues; 0 until it is visited
	queues   []queue
	yields   vocab.KeySet // a hash of each node and string found
}

// item is an edge with a choice of derivation for each tail, by rank.
type item struct {
	edge  int32
	ranks [MaxTails]int32
	score float32
	yield stringHash
}

// stringHash is a polynomial hash, so that of a concatenation follows from its parts'.
type stringHash struct{ sum, power uint64 }

type queue struct {
	found      []Derivation
	candidates Heap
	popped     Derivation // its successors are not among the candidates yet; or None
}

// Reset starts on a graph, reusing memory.
func (k *KBest) Reset(graph *Graph, distinct bool) {
	k.graph, k.distinct, k.items, k.queues = graph, distinct, k.items[:0], k.queues[:0]
	k.queueOf = slices.Grow(k.queueOf[:0], int(graph.Len()))[:graph.Len()]
	clear(k.queueOf)
	k.yields.Reset()
}

// Get is the goal's derivation of the given rank, from 0, if there are so many.
func (k *KBest) Get(rank int) (Derivation, bool) {
	if k.graph.Len() == 0 {
		return 0, false
	}
	return k.get(k.graph.Len()-1, int32(rank))
}

// Edge is the derivation's top edge.
func (k *KBest) Edge(d Derivation) *Edge { return &k.graph.Edges[k.items[d].edge] }

// Score is the sum of the derivation's edge scores.
func (k *KBest) Score(d Derivation) float32 { return k.items[d].score }

// Child is the derivation under a tail of the top edge.
func (k *KBest) Child(d Derivation, tail int) Derivation {
	it := &k.items[d]
	return k.queues[k.queueOf[k.graph.Edges[it.edge].Tails[tail]]-1].found[it.ranks[tail]]
}

// AppendYield appends the derivation's words.
func (k *KBest) AppendYield(dst []Symbol, d Derivation) []Symbol {
	for _, symbol := range k.graph.Target(k.Edge(d).Rule) {
		if symbol.IsWord() {
			dst = append(dst, symbol)
		} else {
			dst = k.AppendYield(dst, k.Child(d, symbol.Tail()))
		}
	}
	return dst
}

// Recursion grows k.queues and k.items, so no pointer into them is held across it.
func (k *KBest) get(node, rank int32) (Derivation, bool) {
	q := k.visit(node)
	for int(rank) >= len(k.queues[q].found) {
		if popped := k.queues[q].popped; popped != None {
			k.queues[q].popped = None
			k.pushSuccessors(q, k.items[popped])
		}
		if len(k.queues[q].candidates) == 0 {
			return 0, false
		}
		d := Derivation(k.queues[q].candidates.Pop().Index())
		k.queues[q].popped = d
		if k.complete(node, d) {
			k.queues[q].found = append(k.queues[q].found, d)
		}
	}
	return k.queues[q].found[rank], true
}

// visit gives a node its queue, holding the best derivation of each edge.
func (k *KBest) visit(node int32) int32 {
	if k.queueOf[node] == 0 {
		k.queues = slices.Grow(k.queues, 1)[:len(k.queues)+1]
		k.queueOf[node] = int32(len(k.queues))
		q := &k.queues[len(k.queues)-1]
		*q = queue{found: q.found[:0], candidates: q.candidates[:0], popped: None}
		for edge, end := k.graph.Incoming(node); edge < end; edge++ {
			k.push(q, item{edge: edge, score: k.graph.viterbi(&k.graph.Edges[edge])})
		}
	}
	return k.queueOf[node] - 1
}

func (k *KBest) push(q *queue, it item) {
	q.candidates.Push(Rank(it.score, int32(len(k.items))))
	k.items = append(k.items, it)
}

// pushSuccessors advances the first tail only while the second is at its best,
// so that each combination has one predecessor and none is pushed twice.
func (k *KBest) pushSuccessors(q int32, from item) {
	edge := &k.graph.Edges[from.edge]
	for tail := edge.Arity() - 1; tail >= 0; tail-- {
		next := from
		next.ranks[tail]++
		if _, ok := k.get(edge.Tails[tail], next.ranks[tail]); ok {
			next.score = edge.Score
			for i, node := range edge.Tails[:edge.Arity()] {
				child, _ := k.get(node, next.ranks[i])
				next.score += k.items[child].score
			}
			k.push(&k.queues[q], next)
		}
		if from.ranks[tail] > 0 {
			break
		}
	}
}

// complete derives d's children and reports whether its string is new to the node.
func (k *KBest) complete(node int32, d Derivation) bool {
	const base = 0x9e3779b97f4a7c15
	it := k.items[d]
	edge := &k.graph.Edges[it.edge]
	yield := stringHash{0, 1}
	for _, symbol := range k.graph.Target(edge.Rule) {
		part := stringHash{vocab.Mix(0, uint64(symbol)), base}
		if !symbol.IsWord() {
			child, _ := k.get(edge.Tails[symbol.Tail()], it.ranks[symbol.Tail()])
			part = k.items[child].yield
		}
		yield = stringHash{yield.sum*part.power + part.sum, yield.power * part.power}
	}
	k.items[d].yield = yield
	if !k.distinct {
		return true
	}
	_, isNew := k.yields.Add(vocab.Mix(uint64(node), yield.sum))
	return isNew
}

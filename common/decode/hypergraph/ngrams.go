package hypergraph

import (
	"cmp"
	"math"
	"slices"
)

// MaxOrder is the longest n-gram that BLEU counts.
const MaxOrder = 4

// NGram is up to MaxOrder words, each plus 1, and then zeros.
type NGram [MaxOrder]Symbol

// Order is the number of words.
func (n NGram) Order() int {
	order := 0
	for order < MaxOrder && n[order] != 0 {
		order++
	}
	return order
}

// ends is the first and the last MaxOrder-1 words of a string.
type ends struct {
	first, last [MaxOrder - 1]Symbol
	length      int // up to MaxOrder-1
}

// eachNGram joins an edge's words and its tails' ends, visiting the n-grams
// that lie in no tail alone.
func eachNGram(target []Symbol, tails [MaxTails]ends, visit func(NGram)) (whole ends) {
	for _, symbol := range target {
		part := ends{length: 1}
		if symbol.IsWord() {
			part.first[0], part.last[0] = symbol+1, symbol+1
			visit(NGram{symbol + 1})
		} else {
			part = tails[symbol.Tail()]
		}
		for before := 1; before <= whole.length; before++ {
			var ngram NGram
			copy(ngram[:], whole.last[whole.length-before:whole.length])
			for after := 0; after < part.length && before+after < MaxOrder; after++ {
				ngram[before+after] = part.first[after]
				visit(ngram)
			}
		}
		var room [2 * MaxOrder]Symbol
		last := append(append(room[:0], whole.last[:whole.length]...), part.last[:part.length]...)
		whole.length += copy(whole.first[whole.length:], part.first[:part.length])
		copy(whole.last[:], last[len(last)-whole.length:])
	}
	return whole
}

// EachNGram visits the n-grams of a string of words.
func EachNGram(words []Symbol, visit func(NGram)) { eachNGram(words, [MaxTails]ends{}, visit) }

// NGramGraph is a graph in which every derivation of a node has the same words
// at its ends, so that each edge adds a known set of n-grams.
type NGramGraph struct {
	Graph
	ends []ends
}

// SplitByNGrams splits each node by the ends of its strings, keeping the given
// number of best variants. With enough of them no derivation is lost.
func (g *Graph) SplitByNGrams(variants int) *NGramGraph {
	split := &NGramGraph{Graph: Graph{Target: g.Target}}
	copies := make([][]int32, g.Len())
	type variant struct {
		ends  ends
		best  float32
		edges []Edge
	}
	index := map[ends]int{}
	for node := range g.Len() {
		var found []variant
		clear(index)
		g.eachCopy(node, copies, func(edge Edge) {
			var key ends
			if node < g.Len()-1 { // the goal stays one node
				key = split.visitEdge(&edge, func(NGram) {})
			}
			i, known := index[key]
			if !known {
				i, index[key], found = len(found), len(found), append(found, variant{ends: key, best: float32(math.Inf(-1))})
			}
			found[i].best, found[i].edges = max(found[i].best, split.viterbi(&edge)), append(found[i].edges, edge)
		})
		slices.SortStableFunc(found, func(a, b variant) int { return cmp.Compare(b.best, a.best) })
		for _, v := range found[:min(len(found), variants)] {
			copies[node], split.ends, split.Edges = append(copies[node], split.Len()), append(split.ends, v.ends), append(split.Edges, v.edges...)
			split.AddNode(v.best, int32(len(split.Edges)))
		}
	}
	return split
}

// eachCopy visits a node's edges with every choice among their tails' copies.
func (g *Graph) eachCopy(node int32, copies [][]int32, visit func(Edge)) {
	for e, end := g.Incoming(node); e < end; e++ {
		edge := g.Edges[e]
		choices := [MaxTails][]int32{{None}, {None}}
		for i := range edge.Arity() {
			choices[i] = copies[edge.Tails[i]]
		}
		for _, edge.Tails[0] = range choices[0] {
			for _, edge.Tails[1] = range choices[1] {
				visit(edge)
			}
		}
	}
}

func (g *NGramGraph) visitEdge(edge *Edge, visit func(NGram)) ends {
	var tails [MaxTails]ends
	for i := range edge.Arity() {
		tails[i] = g.ends[edge.Tails[i]]
	}
	return eachNGram(g.Target(edge.Rule), tails, visit)
}

// ExpectedCounts is how often each n-gram comes in a derivation, on average
// under the distribution of Posteriors, and the expected length.
func (g *NGramGraph) ExpectedCounts(scale float64) (counts map[NGram]float64, length float64) {
	counts = map[NGram]float64{}
	posteriors := g.Posteriors(scale)
	for e := range g.Edges {
		posterior := math.Exp(posteriors[e])
		g.visitEdge(&g.Edges[e], func(ngram NGram) {
			if counts[ngram] += posterior; ngram[1] == 0 {
				length += posterior
			}
		})
	}
	return counts, length
}

// Reweight makes each edge's score the sum of the gains of its n-grams.
func (g *NGramGraph) Reweight(gain func(NGram) float64) {
	for node := range g.Len() {
		g.Best[node] = float32(math.Inf(-1))
		for e, end := g.Incoming(node); e < end; e++ {
			edge, sum := &g.Edges[e], 0.0
			g.visitEdge(edge, func(ngram NGram) { sum += gain(ngram) })
			edge.Score = float32(sum)
			g.Best[node] = max(g.Best[node], g.viterbi(edge))
		}
	}
}

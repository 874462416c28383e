// Package hypergraph is the packed set of derivations that every search builds.
// A phrase-based word graph is the case where each edge has one tail. k-best
// extraction, posterior pruning and expected counts are written once, here.
package hypergraph

// Symbol is a word, or the place of an edge's tail in its target side.
type Symbol int32

// Tail is the symbol for the edge's tail i, from 0.
func Tail(i int) Symbol { return Symbol(^i) }

// IsWord tells a word from a tail.
func (s Symbol) IsWord() bool { return s >= 0 }

// Tail is which tail s stands for.
func (s Symbol) Tail() int { return int(^s) }

// MaxTails is the most tails that an edge has.
const MaxTails = 2

// None fills an edge's unused tails.
const None = -1

// Edge derives its node from its tails by a rule.
type Edge struct {
	Tails [MaxTails]int32
	Rule  int32
	Site  int32   // where in the input the rule applies; only the search reads it
	Score float32 // of this edge alone
}

// Arity is the number of tails.
func (e *Edge) Arity() int {
	switch {
	case e.Tails[0] == None:
		return 0
	case e.Tails[1] == None:
		return 1
	}
	return 2
}

// Graph has its nodes in topological order, tails before heads. The last node
// is the goal; a graph without nodes has no derivation.
type Graph struct {
	// Target gives the target side of a rule.
	Target func(rule int32) []Symbol
	// Best is each node's Viterbi inside score.
	Best  []float32
	Edges []Edge
	ends  []int32 // node n's edges are Edges[ends[n-1]:ends[n]]
}

// Reset empties the graph and keeps its memory.
func (g *Graph) Reset() { g.Best, g.Edges, g.ends = g.Best[:0], g.Edges[:0], g.ends[:0] }

// Len is the number of nodes.
func (g *Graph) Len() int32 { return int32(len(g.ends)) }

// AddNode adds a node whose edges are those from the previous node's up to
// Edges[:end].
func (g *Graph) AddNode(best float32, end int32) {
	g.Best, g.ends = append(g.Best, best), append(g.ends, end)
}

// Incoming is the range in Edges of a node's edges.
func (g *Graph) Incoming(node int32) (first, end int32) {
	if node > 0 {
		first = g.ends[node-1]
	}
	return first, g.ends[node]
}

// viterbi is the score of the best derivation through an edge, up to its head.
func (g *Graph) viterbi(edge *Edge) float32 {
	score := edge.Score
	for _, tail := range edge.Tails[:edge.Arity()] {
		score += g.Best[tail]
	}
	return score
}

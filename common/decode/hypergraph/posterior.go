package hypergraph

import (
	"math"
	"slices"
)

// Posteriors gives each edge's log probability of being in a derivation, where
// a derivation's probability is proportional to exp(scale × score). It is the
// inside-outside algorithm.
func (g *Graph) Posteriors(scale float64) []float64 {
	edges, inside := make([]float64, len(g.Edges)), make([]float64, g.Len())
	outside := slices.Repeat([]float64{math.Inf(-1)}, int(g.Len()))
	if g.Len() == 0 {
		return edges
	}
	for node := range g.Len() {
		inside[node] = math.Inf(-1)
		for e, end := g.Incoming(node); e < end; e++ {
			edge := &g.Edges[e]
			edges[e] = scale * float64(edge.Score)
			for _, tail := range edge.Tails[:edge.Arity()] {
				edges[e] += inside[tail]
			}
			inside[node] = logAdd(inside[node], edges[e])
		}
	}
	goal := g.Len() - 1
	outside[goal] = -inside[goal]
	for node := goal; node >= 0; node-- {
		for e, end := g.Incoming(node); e < end; e++ {
			edges[e] += outside[node]
			for _, tail := range g.Edges[e].Tails[:g.Edges[e].Arity()] {
				outside[tail] = logAdd(outside[tail], edges[e]-inside[tail])
			}
		}
	}
	return edges
}

func logAdd(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}

// Prune removes the edges whose posterior is below threshold times the highest
// (NTT 2005, section 4), and then whatever is no longer on a path to the goal.
// The best derivation always stays. A threshold of 0 removes only dead ends.
func (g *Graph) Prune(scale, threshold float64) {
	if g.Len() == 0 {
		return
	}
	posteriors := g.Posteriors(scale)
	floor := slices.Max(posteriors) + math.Log(threshold)
	keep := make([]bool, len(g.Edges))
	for e, posterior := range posteriors {
		keep[e] = posterior >= floor && !math.IsInf(posterior, -1)
	}
	g.markBest(g.Len()-1, keep)
	g.retain(keep) // may strand nodes that only a dropped edge used
	posteriors = g.Posteriors(0)
	for e, posterior := range posteriors {
		keep[e] = !math.IsInf(posterior, -1)
	}
	g.retain(keep)
}

func (g *Graph) markBest(node int32, keep []bool) {
	best, end := g.Incoming(node)
	for e := best + 1; e < end; e++ {
		if g.viterbi(&g.Edges[e]) > g.viterbi(&g.Edges[best]) {
			best = e
		}
	}
	keep[best] = true
	for _, tail := range g.Edges[best].Tails[:g.Edges[best].Arity()] {
		g.markBest(tail, keep)
	}
}

// retain rebuilds the graph from the kept edges whose tails can still be derived.
func (g *Graph) retain(keep []bool) {
	old := Graph{Edges: g.Edges, ends: slices.Clone(g.ends)}
	renumbered := make([]int32, old.Len())
	g.Reset()
	for node := range old.Len() {
		best, before := float32(math.Inf(-1)), len(g.Edges)
		for e, end := old.Incoming(node); e < end; e++ {
			edge, usable := old.Edges[e], keep[e]
			for i := range edge.Arity() {
				edge.Tails[i] = renumbered[edge.Tails[i]]
				usable = usable && edge.Tails[i] != None
			}
			if usable {
				best = max(best, g.viterbi(&edge))
				g.Edges = append(g.Edges, edge)
			}
		}
		renumbered[node] = None
		if len(g.Edges) > before {
			renumbered[node] = g.Len()
			g.AddNode(best, int32(len(g.Edges)))
		}
	}
}

// Package lattice reads word lattices in PLF, the form that speech recognizers
// hand to Moses and cdec, and finds their best paths.
package lattice

// Epsilon is how PLF spells an arc without a word.
const Epsilon = "*EPS*"

// Lattice is an acyclic graph of words. Paths run from node 0 to the final node,
// numbered len(Nodes), which has no arcs. No nodes means the empty sentence.
type Lattice struct {
	// Nodes holds the arcs that leave each node. A node may have none.
	Nodes [][]Arc
}

// Arc leads from node n to node n+Distance, at most the final one.
type Arc struct {
	Word     string  // empty for *EPS*; see WithoutEpsilons
	Score    float64 // ln p
	Distance int
	// More is the scores after the first, where a Reader keeps them apart.
	More [MaxScores - 1]float32
}

// MaxScores is the most scores of an arc that are kept apart.
const MaxScores = 4

// HasEpsilons reports whether any arc lacks a word.
func (l Lattice) HasEpsilons() bool {
	for _, arcs := range l.Nodes {
		for _, arc := range arcs {
			if arc.Word == "" {
				return true
			}
		}
	}
	return false
}

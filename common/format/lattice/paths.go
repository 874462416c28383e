package lattice

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"phrasepipe/common/sys/vocab"
)

// maxSuffixes bounds the work of BestPaths: arcs times paths.
const maxSuffixes = 20_000_000

// Path is a word sequence that a lattice holds.
type Path struct {
	Text string
	// Confidence is ln of the probability of its best path, over that of all paths.
	Confidence float64
}

// suffix is a way from some node to the final one.
type suffix struct {
	score     float64
	hash      uint64 // of its words
	arc, rank int32  // its first arc, and its place among the next node's suffixes
}

// BestPaths returns the n best distinct word sequences, best first; the empty
// lattice has one, which is empty.
//
// The best path of a top sequence continues, from any node on it, with one of
// that node's n best distinct suffixes, so n for each node are enough.
func (l Lattice) BestPaths(n int) ([]Path, error) {
	final := len(l.Nodes)
	suffixes, mass := make([][]suffix, final+1), make([]float64, final+1)
	suffixes[final] = []suffix{{}}
	var candidates []suffix
	seen, work := map[uint64]bool{}, 0
	for from := final - 1; from >= 0; from-- {
		candidates, mass[from] = candidates[:0], math.Inf(-1)
		for i, arc := range l.Nodes[from] {
			to := from + arc.Distance
			if work += len(suffixes[to]); work > maxSuffixes {
				return nil, fmt.Errorf("the lattice is too large for %d paths; ask for fewer", n)
			}
			mass[from] = logAdd(mass[from], arc.Score+mass[to])
			word := vocab.Hash([]byte(arc.Word))
			for rank, rest := range suffixes[to] {
				if arc.Word != "" {
					rest.hash = vocab.Mix(rest.hash, word)
				}
				candidates = append(candidates, suffix{arc.Score + rest.score, rest.hash, int32(i), int32(rank)})
			}
		}
		slices.SortFunc(candidates, func(a, b suffix) int {
			return cmp.Or(cmp.Compare(b.score, a.score), int(a.arc-b.arc), int(a.rank-b.rank))
		})
		clear(seen)
		for _, candidate := range candidates {
			if len(seen) < n && !seen[candidate.hash] {
				seen[candidate.hash] = true
				suffixes[from] = append(suffixes[from], candidate)
			}
		}
	}
	paths := make([]Path, len(suffixes[0]))
	for rank, best := range suffixes[0] {
		paths[rank] = Path{l.spell(suffixes, rank), min(0, best.score-mass[0])}
	}
	return paths, nil
}

func (l Lattice) spell(suffixes [][]suffix, rank int) string {
	var words []string
	for node := 0; node < len(l.Nodes); {
		s := suffixes[node][rank]
		arc := l.Nodes[node][s.arc]
		if arc.Word != "" {
			words = append(words, arc.Word)
		}
		node, rank = node+arc.Distance, int(s.rank)
	}
	return strings.Join(words, " ")
}

// logAdd is ln(eᵃ + eᵇ).
func logAdd(a, b float64) float64 {
	low, high := min(a, b), max(a, b)
	if math.IsInf(low, -1) {
		return high
	}
	return high + math.Log1p(math.Exp(low-high))
}

package lattice

import (
	"errors"
	"math"
	"slices"
)

// maxEpsilonWork bounds the arcs that removal may copy, since a long run of
// optional words needs a number quadratic in its length.
const maxEpsilonWork = 2_000_000

// WithoutEpsilons returns a lattice over the same nodes in which every arc has a
// word and every word sequence keeps its best score. The empty sequence has no
// such path: it is lost, and if it was the only one the result has no nodes.
func (l Lattice) WithoutEpsilons() (Lattice, error) {
	if !l.HasEpsilons() {
		return l, nil
	}
	final := len(l.Nodes)
	nodes := make([][]Arc, final+1)
	toFinal := slices.Repeat([]float64{math.Inf(-1)}, final+1) // by epsilons alone
	toFinal[final] = 0
	work := 0
	for from := final - 1; from >= 0; from-- {
		var arcs arcSet
		for _, arc := range l.Nodes[from] {
			to := from + arc.Distance
			if arc.Word == "" {
				toFinal[from] = max(toFinal[from], arc.Score+toFinal[to])
				if work += len(nodes[to]); work > maxEpsilonWork {
					return Lattice{}, errors.New("the lattice has too many *EPS* arcs in a row; prune it or cut the utterance")
				}
				for _, next := range nodes[to] {
					arcs.add(Arc{next.Word, arc.Score + next.Score, arc.Distance + next.Distance})
				}
				continue
			}
			if len(nodes[to]) > 0 {
				arcs.add(arc)
			}
			if !math.IsInf(toFinal[to], -1) {
				arcs.add(Arc{arc.Word, arc.Score + toFinal[to], final - from})
			}
		}
		nodes[from] = arcs.arcs
	}
	if len(nodes[0]) == 0 {
		return Lattice{}, nil
	}
	return Lattice{nodes[:final]}, nil
}

// arcSet keeps the best arc for each word and distance.
type arcSet struct {
	arcs     []Arc
	position map[Arc]int // keyed without the score
}

func (s *arcSet) add(arc Arc) {
	key := Arc{Word: arc.Word, Distance: arc.Distance}
	if i, ok := s.position[key]; ok {
		s.arcs[i].Score = max(s.arcs[i].Score, arc.Score)
		return
	}
	if s.position == nil {
		s.position = make(map[Arc]int)
	}
	s.position[key] = len(s.arcs)
	s.arcs = append(s.arcs, arc)
}

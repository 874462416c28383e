package lattice

import (
	"cmp"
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
func (l Lattice) WithoutEpsilons() (Lattice, error) { return l.removeEpsilons(math.MaxInt) }

// Thinned is WithoutEpsilons with a size in step with the lattice's. Of a node's
// arcs that skip epsilons, it keeps only those on the best few paths from there.
func (l Lattice) Thinned(shortcuts int) (Lattice, error) { return l.removeEpsilons(shortcuts) }

func (l Lattice) removeEpsilons(shortcuts int) (Lattice, error) {
	if !l.HasEpsilons() {
		return l, nil
	}
	final := len(l.Nodes)
	nodes, onward := make([][]Arc, final+1), make([]float64, final+1) // the best score from each node
	toFinal := slices.Repeat([]Arc{{Score: math.Inf(-1)}}, final+1)   // by epsilons alone
	toFinal[final].Score = 0
	work := 0
	for from := final - 1; from >= 0; from-- {
		arcs := arcSet{own: map[arcKey]bool{}}
		for _, arc := range l.Nodes[from] {
			to := from + arc.Distance
			if arc.Word == "" {
				if way := arc.then(toFinal[to]); way.Score > toFinal[from].Score {
					toFinal[from] = way
				}
				if work += len(nodes[to]); work > maxEpsilonWork {
					return Lattice{}, errors.New("the lattice has too many *EPS* arcs in a row; prune it or cut the utterance")
				}
				for _, next := range nodes[to] {
					arcs.add(arc.then(next), false)
				}
				continue
			}
			if len(nodes[to]) > 0 {
				arcs.add(arc, true)
			}
			if !math.IsInf(toFinal[to].Score, -1) {
				arcs.add(arc.then(toFinal[to]), len(nodes[to]) == 0)
			}
		}
		nodes[from], onward[from] = arcs.best(shortcuts, onward[from:])
	}
	if len(nodes[0]) == 0 {
		return Lattice{}, nil
	}
	return Lattice{nodes[:final]}, nil
}

// then joins two arcs, of which at most one has a word.
func (a Arc) then(next Arc) Arc {
	a.Word, a.Score, a.Distance = a.Word+next.Word, a.Score+next.Score, a.Distance+next.Distance
	for i, score := range next.More {
		a.More[i] += score
	}
	return a
}

type arcKey struct {
	word     string
	distance int
}

// arcSet keeps the best arc for each word and distance.
type arcSet struct {
	arcs     []Arc
	position map[arcKey]int
	own      map[arcKey]bool // the node's own words, which are never thinned out
}

func (s *arcSet) add(arc Arc, own bool) {
	key := arcKey{arc.Word, arc.Distance}
	if own {
		s.own[key] = true
	}
	if i, ok := s.position[key]; ok {
		if arc.Score > s.arcs[i].Score {
			s.arcs[i] = arc
		}
		return
	}
	if s.position == nil {
		s.position = make(map[arcKey]int)
	}
	s.position[key] = len(s.arcs)
	s.arcs = append(s.arcs, arc)
}

// best is the arcs to keep and the score of the best path through them, given
// that from the end of an arc of each distance.
func (s *arcSet) best(shortcuts int, onward []float64) (kept []Arc, score float64) {
	through := func(arc Arc) float64 { return arc.Score + onward[arc.Distance] }
	if kept = s.arcs; len(kept)-len(s.own) > shortcuts {
		slices.SortStableFunc(s.arcs, func(a, b Arc) int { return cmp.Compare(through(b), through(a)) })
		kept = nil
		for _, arc := range s.arcs {
			if s.own[arcKey{arc.Word, arc.Distance}] {
				kept = append(kept, arc)
			} else if shortcuts--; shortcuts >= 0 {
				kept = append(kept, arc)
			}
		}
	}
	score = math.Inf(-1)
	for _, arc := range kept {
		score = max(score, through(arc))
	}
	return kept, score
}

// MostEpsilons is the most arcs without a word on one path.
func (l Lattice) MostEpsilons() int {
	return l.longest(func(arc Arc) bool { return arc.Word == "" })[len(l.Nodes)]
}

// Depths is, for each node, the most arcs on a path to it: in a confusion
// network, the number of its slot.
func (l Lattice) Depths() []int { return l.longest(func(Arc) bool { return true }) }

func (l Lattice) longest(counts func(Arc) bool) []int {
	most := make([]int, len(l.Nodes)+1)
	for from, arcs := range l.Nodes {
		for _, arc := range arcs {
			length := most[from]
			if counts(arc) {
				length++
			}
			most[from+arc.Distance] = max(most[from+arc.Distance], length)
		}
	}
	return most
}

package search

import (
	"slices"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
)

// queue is the frontier of cube pruning.
type queue struct {
	// head is the best candidate since the last pop, or 0. It is often the next to
	// be taken, and then never passes through the heap.
	head       hypergraph.Ranked
	heap       hypergraph.Heap
	candidates []candidate
	states     []feature.State
	seen       cornerSet
}

type candidate struct {
	edge   hypergraph.Edge // its Site is the cube
	inside float32
}

// effort is how many edges a bin takes: at most so many, and past the least only
// those that reach the floor.
type effort struct {
	least, most int
	floor       float32
}

func (s *Searcher) fullEffort() effort {
	return effort{most: s.options.PopLimit, floor: feature.Impossible}
}

// fillByCubePruning takes a bin's edges in nearly best-first order, starting
// from each cube's best corner (Chiang 2007, figure 8).
func (s *Searcher) fillByCubePruning(b *bin, e effort) []group {
	q, width := &s.queue, len(s.Edges)
	q.head, q.heap, q.candidates, q.states = 0, q.heap[:0], q.candidates[:0], q.states[:0]
	s.beam.reset(width, s.options)
	q.seen.reset()
	b.trim()
	for _, item := range b.estimates {
		c := &b.cubes[item.Index()]
		s.push(c, hypergraph.Edge{Site: item.Index(), Rule: c.rules.first, Tails: [2]int32{c.tails[0].first, c.tails[1].first}})
	}
	floor := feature.Impossible // of threshold pruning
	for taken := range e.most {
		top := q.pop()
		if top == 0 || top.Score() < floor || top.Score() < e.floor && taken >= e.least {
			break
		}
		floor = max(floor, top.Score()-s.options.Beam)
		i := int(top.Index())
		best := &q.candidates[i]
		c := &b.cubes[best.edge.Site]
		s.admit(c, best.edge, best.inside, q.states[i*width:][:width])
		s.pushNeighbours(c, best.edge)
	}
	s.retire(b)
	return s.commit()
}

// pushNeighbours queues the next edge along each axis. One that lies on a border
// of its cube has no other way in, so only the rest are checked for repeats.
func (s *Searcher) pushNeighbours(c *cube, edge hypergraph.Edge) {
	rule, left, right := edge.Rule-c.rules.first, edge.Tails[0]-c.tails[0].first, edge.Tails[1]-c.tails[1].first
	seen := &s.queue.seen
	if rule+1 < c.rules.count && (left|right == 0 || seen.add(edge.Site, rule+1, left, right)) {
		s.push(c, hypergraph.Edge{Site: edge.Site, Rule: edge.Rule + 1, Tails: edge.Tails})
	}
	if left+1 < c.tails[0].count && (rule|right == 0 || seen.add(edge.Site, rule, left+1, right)) {
		s.push(c, hypergraph.Edge{Site: edge.Site, Rule: edge.Rule, Tails: [2]int32{edge.Tails[0] + 1, edge.Tails[1]}})
	}
	if right+1 < c.tails[1].count && (rule|left == 0 || seen.add(edge.Site, rule, left, right+1)) {
		s.push(c, hypergraph.Edge{Site: edge.Site, Rule: edge.Rule, Tails: [2]int32{edge.Tails[0], edge.Tails[1] + 1}})
	}
}

func (s *Searcher) push(c *cube, edge hypergraph.Edge) {
	q, used := &s.queue, len(s.queue.states)
	q.states = slices.Grow(q.states, len(s.Edges))[:used+len(s.Edges)]
	inside := s.scoreEdge(c, &edge, q.states[used:])
	item := hypergraph.Rank(inside+c.rest, int32(len(q.candidates)))
	if q.head != 0 {
		q.heap.Push(min(q.head, item))
	}
	q.head = max(q.head, item)
	q.candidates = append(q.candidates, candidate{edge, inside})
}

// pop takes the best candidate, or gives 0 if none is left.
func (q *queue) pop() hypergraph.Ranked {
	head := q.head
	q.head = 0
	switch {
	case len(q.heap) == 0 || head > q.heap[0]:
		return head
	case head == 0:
		return q.heap.Pop()
	default:
		return q.heap.Replace(head)
	}
}

package search

import (
	"slices"

	"phrasepipe/common/feature"
	"phrasepipe/common/hypergraph"
)

// cube is a block of possible edges: any of the rules with any of the nodes for
// each tail, all taking the same step.
type cube struct {
	feature.Step
	rules     run
	tails     [hypergraph.MaxTails]run
	stepScore float32
	rest      float32 // the estimated score of what is left after the step
	// key is the search's state after the step, and step its place in
	// Searcher.Steps. Each is unknown until an edge needs it.
	key, step int32
	from      int32 // the search's state before the step
	option    int32 // for the search's own use
}

const unknown = -1

var (
	noTail  = run{first: hypergraph.None}
	noTails = [hypergraph.MaxTails]run{noTail, noTail}
)

// bin holds the cubes whose edges compete with each other.
type bin struct {
	cubes []cube
	// estimates ranks the cubes by their best corner, scored without context.
	estimates []hypergraph.Ranked
	// floor is the estimate that a cube needs to be among the limit best.
	floor float32
	limit int
}

// resetBins starts count empty bins.
func (s *Searcher) resetBins(count, limit int) {
	s.bins = resized(s.bins, count)
	for i := range s.bins {
		s.bins[i] = bin{floor: feature.Impossible, limit: limit}
	}
}

// retire hands a finished bin's memory on, so that a long sentence needs no
// more than the few bins that are open at once.
func (s *Searcher) retire(b *bin) {
	if b.cubes != nil {
		s.spareBins = append(s.spareBins, bin{cubes: b.cubes[:0], estimates: b.estimates[:0]})
	}
}

// offer adds a cube to a bin.
func (s *Searcher) offer(b *bin, c *cube) {
	estimate := s.scores[c.rules.first].score + c.stepScore + c.rest
	for _, tail := range c.tails {
		if tail.first != hypergraph.None {
			estimate += s.Graph.Best[tail.first]
		}
	}
	if estimate <= b.floor {
		return
	}
	if last := len(s.spareBins) - 1; b.cubes == nil && last >= 0 {
		b.cubes, b.estimates, s.spareBins = s.spareBins[last].cubes, s.spareBins[last].estimates, s.spareBins[:last]
	}
	b.estimates = append(b.estimates, hypergraph.Rank(estimate, int32(len(b.cubes))))
	b.cubes = append(b.cubes, *c)
	if len(b.estimates)/2 >= b.limit {
		b.trim()
	}
}

func (b *bin) trim() {
	if len(b.estimates) > b.limit {
		hypergraph.SelectBest(b.estimates, b.limit)
		b.estimates = b.estimates[:b.limit]
		b.floor = b.estimates[b.limit-1].Score()
	}
}

// scoreEdge fills in the edge's score and states, and returns its inside score.
func (s *Searcher) scoreEdge(c *cube, edge *hypergraph.Edge, states []feature.State) (inside float32) {
	width := len(states)
	left, right := int(edge.Tails[0]), int(edge.Tails[1])
	s.values.Score = s.scores[edge.Rule].score + c.stepScore
	for i, scorer := range s.Edges {
		var leftState, rightState feature.State
		if left >= 0 {
			leftState = s.states[left*width+i]
		}
		if right >= 0 {
			rightState = s.states[right*width+i]
		}
		states[i] = scorer.ScoreEdge(edge.Rule, &c.Step, leftState, rightState, &s.values)
	}
	edge.Score = s.values.Score
	inside = edge.Score
	if left >= 0 {
		inside += s.Graph.Best[left]
	}
	if right >= 0 {
		inside += s.Graph.Best[right]
	}
	return inside
}

func (s *Searcher) addEdge(c *cube, rule int32, tails [hypergraph.MaxTails]int32) {
	edge := hypergraph.Edge{Rule: rule, Tails: tails}
	inside := s.scoreEdge(c, &edge, s.beam.scratch)
	s.admit(c, edge, inside, s.beam.scratch)
}

// admit puts a scored edge in the beam, unless it is sure to be pruned.
func (s *Searcher) admit(c *cube, edge hypergraph.Edge, inside float32, states []feature.State) {
	if inside+c.rest < s.beam.floor || inside == feature.Impossible {
		return
	}
	if c.step == unknown {
		c.step, s.Steps = int32(len(s.Steps)), append(s.Steps, c.Step)
		if c.key == unknown && s.options.Algorithm == LeftToRight {
			c.key = s.leftToRight.advance(c)
		} else if c.key == unknown {
			c.key = s.phrase.advance(c)
		}
	}
	edge.Site = c.step
	s.beam.add(c.key, states, edge, inside, c.rest)
}

// queue is the frontier of cube pruning.
type queue struct {
	heap       hypergraph.Heap
	candidates []candidate
	states     []feature.State
	seen       cornerSet
}

type candidate struct {
	edge   hypergraph.Edge // its Site is the cube
	inside float32
}

// fillByCubePruning takes a bin's edges in nearly best-first order, starting
// from each cube's best corner (Chiang 2007, figure 8).
func (s *Searcher) fillByCubePruning(b *bin) []group {
	q, width := &s.queue, len(s.Edges)
	q.heap, q.candidates, q.states = q.heap[:0], q.candidates[:0], q.states[:0]
	s.beam.reset(width, s.options)
	q.seen.reset()
	b.trim()
	for _, item := range b.estimates {
		c := &b.cubes[item.Index()]
		s.push(c, hypergraph.Edge{Site: item.Index(), Rule: c.rules.first, Tails: [2]int32{c.tails[0].first, c.tails[1].first}})
	}
	floor := feature.Impossible // of threshold pruning
	for pops := 0; pops < s.options.PopLimit && len(q.heap) > 0 && q.heap[0].Score() >= floor; pops++ {
		floor = max(floor, q.heap[0].Score()-s.options.Beam)
		i := int(q.heap.Pop().Index())
		best := q.candidates[i]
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
	q.heap.Push(hypergraph.Rank(inside+c.rest, int32(len(q.candidates))))
	q.candidates = append(q.candidates, candidate{edge, inside})
}

// fillExhaustively tries every edge of one-tailed cubes that may reach the
// beam's floor. The likeliest cubes go first, to raise that floor early.
func (s *Searcher) fillExhaustively(b *bin) []group {
	s.beam.reset(len(s.Edges), s.options)
	if first := min(len(b.estimates), s.options.StackSize); first > 0 {
		hypergraph.SelectBest(b.estimates, first)
		slices.Sort(b.estimates[:first])
		slices.Reverse(b.estimates[:first])
	}
	for _, item := range b.estimates {
		c := &b.cubes[item.Index()]
		scores := s.scores[c.rules.first:c.rules.end()]
		for node := c.tails[0].first; node < c.tails[0].end(); node++ {
			base := s.Graph.Best[node] + c.stepScore + c.rest
			if base+scores[0].boundOnward < s.beam.floor {
				break
			}
			for i := 0; i < len(scores) && base+scores[i].boundOnward >= s.beam.floor; i++ {
				if base+scores[i].bound >= s.beam.floor {
					s.addEdge(c, c.rules.first+int32(i), [2]int32{node, hypergraph.None})
				}
			}
		}
	}
	s.retire(b)
	return s.commit()
}

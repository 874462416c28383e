package search

import (
	"math"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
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
	stride := len(states) + 1
	left, right := s.nodes[int(edge.Tails[0]+1)*stride:][:stride], s.nodes[int(edge.Tails[1]+1)*stride:][:stride]
	s.values.Score = s.scores[edge.Rule].score + c.stepScore
	for i := range states {
		states[i] = s.Edges[i].ScoreEdge(edge.Rule, &c.Step, left[i+1], right[i+1], &s.values)
	}
	edge.Score = s.values.Score
	return edge.Score + math.Float32frombits(uint32(left[0])) + math.Float32frombits(uint32(right[0]))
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

// fillExhaustively tries every edge of one-tailed cubes that may reach the
// beam's floor. The likeliest cubes go first, to raise that floor early.
func (s *Searcher) fillExhaustively(b *bin) []group {
	s.beam.reset(len(s.Edges), s.options)
	if first := min(len(b.estimates), s.options.StackSize); first > 0 {
		hypergraph.SelectBest(b.estimates, first)
		hypergraph.SortBestFirst(b.estimates[:first])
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

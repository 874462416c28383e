package search

import (
	"math"
	"slices"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
)

// outline is what a quick first parse learns about the rest of the sentence: for
// each cell, the best score outside it. The real parse then leaves a cell once its
// edges could not come near the best translation. This is coarse-to-fine search
// (Petrov, Haghighi and Klein 2008), with a small pop limit as the coarse model.
type outline struct {
	edges   []cellEdge
	outside []float32 // by a cell's first node
	floors  []float32 // by cell
	// hopeless marks the cells that a list leaves empty. It is empty in the first parse.
	hopeless []bool
}

// cellEdge is a scored edge between cells, each of which is known by its first node.
type cellEdge struct {
	head   int32
	tails  [hypergraph.MaxTails]int32
	inside float32
}

const (
	outlinePops = 5
	// Below this pop limit, a second parse costs more than it saves.
	leastOutlinedPopLimit = 200
	// Every cell gets one part in so many of the pop limit, so a higher limit
	// still leads to the exact answer.
	leastShare = 50
)

// worthOutlining leaves lists and graphs out unless they have a margin of their own,
// since they are asked for their variety.
func (s *Searcher) worthOutlining(sentence Input) bool {
	return sentence.Reference == nil && s.margin() > 0 && s.options.PopLimit != Unlimited &&
		(s.options.PopLimit >= leastOutlinedPopLimit || s.options.ListMargin > 0)
}

// margin is in units of score. The outline errs by the n-grams that cross a
// cell's borders, so the margin follows their weight, however the model is scaled.
func (s *Searcher) margin() float32 {
	log10 := s.options.SpanMargin
	if s.beam.alternatives {
		log10 = s.options.ListMargin
	}
	return log10 * math.Ln10 * s.NgramWeight
}

func (o *outline) skips(cell int) bool { return cell < len(o.hopeless) && o.hopeless[cell] }

// drawOutline returns, for each cell, the inside score that its edges must reach.
func (c *chartSearch) drawOutline() (floors []float32) {
	o := &c.outline
	o.edges = o.edges[:0]
	goal := c.parse(func(int) run {
		cell := c.fillCell(effort{most: outlinePops, floor: feature.Impossible})
		if cell.count > 0 {
			o.record(cell, c.bins[0].cubes, c.queue.candidates)
		}
		return cell
	})
	o.scoreOutside(c.Graph.Best, goal)
	o.floors = resized(o.floors, len(c.cells))
	for i, cell := range c.cells {
		if o.floors[i] = feature.Impossible; cell.count > 0 && goal.count > 0 {
			o.floors[i] = c.Graph.Best[goal.first] - c.margin() - o.outside[cell.first]
		}
		if c.beam.alternatives {
			o.hopeless = append(o.hopeless, cell.count > 0 && c.Graph.Best[cell.first] < o.floors[i])
		}
	}
	return o.floors
}

// record keeps the edges that were only queued too, so that every cube has one.
func (o *outline) record(cell run, cubes []cube, scored []candidate) {
	for i := range scored {
		tails := &cubes[scored[i].edge.Site].tails
		o.edges = append(o.edges, cellEdge{cell.first, [2]int32{tails[0].first, tails[1].first}, scored[i].inside})
	}
}

func (o *outline) scoreOutside(best []float32, goal run) {
	o.outside = resized(o.outside, len(best))
	for node := range o.outside {
		o.outside[node] = feature.Impossible
	}
	o.outside[goal.first] = 0
	for _, edge := range slices.Backward(o.edges) {
		for _, tail := range edge.tails {
			if tail != hypergraph.None {
				o.outside[tail] = max(o.outside[tail], o.outside[edge.head]+edge.inside-best[tail])
			}
		}
	}
}

package search

import "phrasepipe/common/decode/feature"

// chartSearch is CKY with cube pruning (Chiang 2007; NTT 2008, section 2.2).
// Each span has a cell of X hypotheses, built from narrower cells. The glue
// rules then string X cells together into S cells, which start at <s>.
type chartSearch struct {
	*Searcher
	// cells has the X cells by span, and then the S cells by their end.
	cells   []run
	outline outline
}

func (c *chartSearch) search(outlined bool) {
	full := c.fullEffort()
	fill := func(int) run { return c.fillCell(full) }
	if c.outline.hopeless = c.outline.hopeless[:0]; outlined {
		floors := c.drawOutline()
		c.restart()
		fill = func(cell int) run {
			return c.fillCell(effort{least: max(1, full.most/leastShare), most: full.most, floor: floors[cell]})
		}
	}
	c.end([]group{{nodes: c.parse(fill)}})
}

// parse offers each cell its cubes, has it filled, and returns the S cell of the whole input.
func (c *chartSearch) parse(fill func(cell int) run) run {
	in := &c.input
	c.cells = resized(c.cells, in.spans()+in.length+1)
	x, prefixes := c.cells[:in.spans()], c.cells[in.spans():]
	for width := 1; width <= in.length; width++ {
		for start := 0; start+width <= in.length; start++ {
			if span, sites := in.span(start, start+width), c.sitesAt(start, start+width); len(sites) > 0 && !c.outline.skips(span) {
				c.offerRules(sites)
				x[span] = fill(span)
			}
		}
	}

	prefixes[0] = c.begin()
	for end := 1; end <= in.length; end++ {
		if c.outline.skips(len(x) + end) {
			continue
		}
		c.resetBins(1, c.options.PopLimit)
		for middle := range end {
			if last := x[in.span(middle, end)]; prefixes[middle].count > 0 && last.count > 0 {
				c.offer(&c.bins[0], &cube{rules: run{c.joinRule, 1}, tails: [2]run{prefixes[middle], last}, step: unknown})
			}
		}
		prefixes[end] = fill(len(x) + end)
	}
	return prefixes[in.length]
}

func (c *chartSearch) offerRules(sites []site) {
	c.resetBins(1, c.options.PopLimit)
	cell := func(gap feature.Span) run { return c.cells[c.input.span(int(gap.Start), int(gap.End))] }
	for i := range sites {
		at := cube{Step: sites[i].step, tails: noTails, step: unknown}
		for gap := range sites[i].gaps {
			at.tails[gap] = cell(at.Gaps[gap])
		}
		if at.tails[0] == noTail || at.tails[0].count > 0 && (at.tails[1] == noTail || at.tails[1].count > 0) {
			if at.rules = c.rulesAt(&sites[i]); at.rules.count > 0 {
				at.stepScore = c.scoreStep(&sites[i].step)
				c.offer(&c.bins[0], &at)
			}
		}
	}
}

// fillCell has at most one group to return, since the chart has no state of its own.
func (c *chartSearch) fillCell(e effort) run {
	if groups := c.fillByCubePruning(&c.bins[0], e); len(groups) > 0 {
		return groups[0].nodes
	}
	return run{}
}

package search

import "phrasepipe/common/feature"

// searchChart is CKY with cube pruning (Chiang 2007; NTT 2008, section 2.2).
// Each span has a cell of X hypotheses, built from narrower cells. The glue
// rules then string X cells together into S cells, which start at <s>.
func (s *Searcher) searchChart() {
	in := &s.input
	x := make([]run, in.spans())
	for width := 1; width <= in.length; width++ {
		for start := 0; start+width <= in.length; start++ {
			x[in.span(start, start+width)] = s.fillX(x, s.sitesAt(start, start+width))
		}
	}

	prefixes := make([]run, in.length+1)
	prefixes[0] = s.begin()
	for end := 1; end <= in.length; end++ {
		s.resetBins(1, s.options.PopLimit)
		for middle := range end {
			if last := x[in.span(middle, end)]; prefixes[middle].count > 0 && last.count > 0 {
				s.offer(&s.bins[0], &cube{rules: run{s.joinRule, 1}, tails: [2]run{prefixes[middle], last}, step: unknown})
			}
		}
		prefixes[end] = s.fillCell()
	}
	s.end([]group{{nodes: prefixes[in.length]}})
}

func (s *Searcher) fillX(x []run, sites []site) run {
	if len(sites) == 0 {
		return run{}
	}
	s.resetBins(1, s.options.PopLimit)
	cell := func(gap feature.Span) run { return x[s.input.span(int(gap.Start), int(gap.End))] }
	for i := range sites {
		c := cube{Step: sites[i].step, tails: noTails, step: unknown}
		for gap := range sites[i].gaps {
			c.tails[gap] = cell(c.Gaps[gap])
		}
		if c.tails[0] == noTail || c.tails[0].count > 0 && (c.tails[1] == noTail || c.tails[1].count > 0) {
			if c.rules = s.rulesAt(&sites[i]); c.rules.count > 0 {
				c.stepScore = s.scoreStep(&sites[i].step)
				s.offer(&s.bins[0], &c)
			}
		}
	}
	return s.fillCell()
}

// fillCell has at most one group to return, since the chart has no state of its own.
func (s *Searcher) fillCell() run {
	if groups := s.fillByCubePruning(&s.bins[0]); len(groups) > 0 {
		return groups[0].nodes
	}
	return run{}
}

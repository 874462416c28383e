package extract

import (
	"slices"

	"phrasepipe/common/format/rule"
)

// findRules lists the sets of holes that make a rule of the initial phrase
// pair, the empty set included.
func (x *extractor) findRules() {
	x.found, x.foundEnds = x.found[:0], x.foundEnds[:0]
	symbols, links := int(x.initial.source.length()), len(x.links(x.initial.source))
	x.accept(symbols)
	if x.MaxGaps == 0 || int(x.initial.slack) > x.Slack {
		return
	}
	x.findCandidates(links)
	if x.Grammar == rule.LeftToRight {
		x.cutFromTargetEnd(x.initial.target.end, symbols, links)
	} else {
		x.cutAnywhere(x.candidates, symbols, links)
	}
}

// findCuttable lists the sentence's phrase pairs that a gap may replace.
func (x *extractor) findCuttable() {
	x.cuttable, x.firstCuttable = x.cuttable[:0], x.firstCuttable[:0]
	phrases := x.phrases
	for start := range int32(len(x.pair.Source)) + 1 {
		x.firstCuttable = append(x.firstCuttable, int32(len(x.cuttable)))
		for ; len(phrases) > 0 && phrases[0].source.start == start; phrases = phrases[1:] {
			if p := phrases[0]; int(p.slack) <= x.HoleSlack && int(p.source.length()) >= x.MinHole {
				x.cuttable = append(x.cuttable, p)
			}
		}
	}
}

func (x *extractor) findCandidates(links int) {
	x.candidates = x.candidates[:0]
	source, target := x.initial.source, x.initial.target
	for _, p := range x.cuttable[x.firstCuttable[source.start]:x.firstCuttable[source.end]] {
		if p.source.end <= source.end && target.contains(p.target) && len(x.links(p.source)) < links {
			x.candidates = append(x.candidates, p)
		}
	}
}

// cutAnywhere adds holes from left to right in the source. The rule so far has
// the given numbers of source symbols and of links, of which one must remain.
func (x *extractor) cutAnywhere(candidates []phrase, symbols, links int) {
	for i, hole := range candidates {
		if symbolsAfter := int(x.initial.source.end - hole.source.start); symbols-symbolsAfter >= x.MaxSymbols {
			return // too many symbols before this hole and all later ones
		}
		if symbols, links, ok := x.cut(hole, symbols, links); ok {
			if len(x.holes) < x.MaxGaps {
				x.cutAnywhere(startingFrom(candidates[i+1:], hole.source.end), symbols, links)
			}
			x.holes = x.holes[:len(x.holes)-1]
		}
	}
}

func startingFrom(candidates []phrase, position int32) []phrase {
	for len(candidates) > 0 && candidates[0].source.start < position {
		candidates = candidates[1:]
	}
	return candidates
}

// cutFromTargetEnd adds holes that touch each other from the end of the target
// backwards, which leaves it in the form of equation 3 of the 2006 paper: words,
// then gaps.
func (x *extractor) cutFromTargetEnd(end int32, symbols, links int) {
	for _, hole := range x.candidates {
		if hole.target.end != end {
			continue
		}
		if symbols, links, ok := x.cut(hole, symbols, links); ok {
			if len(x.holes) < x.MaxGaps {
				x.cutFromTargetEnd(hole.target.start, symbols, links)
			}
			x.holes = x.holes[:len(x.holes)-1]
		}
	}
}

// cut adds a hole if it fits beside the others, and accepts the result.
func (x *extractor) cut(hole phrase, symbols, links int) (symbolsLeft, linksLeft int, ok bool) {
	if links -= len(x.links(hole.source)); links <= 0 {
		return 0, 0, false
	}
	margin := hole.source
	if !x.AdjacentGaps {
		margin = span{margin.start - 1, margin.end + 1}
	}
	for _, other := range x.holes {
		if other.source.overlaps(margin) || other.target.overlaps(hole.target) || other.runsInto(hole) || hole.runsInto(other) {
			return 0, 0, false
		}
	}
	x.holes = append(x.holes, hole)
	symbols -= int(hole.source.length()) - 1
	x.accept(symbols)
	return symbols, links, true
}

// runsInto reports whether next follows p at once on both sides. One gap would
// do for the two.
func (p phrase) runsInto(next phrase) bool {
	return p.source.end == next.source.start && p.target.end == next.target.start
}

// accept records the holes, in source order, if the source is short enough.
func (x *extractor) accept(symbols int) {
	if symbols > x.MaxSymbols {
		return
	}
	start := len(x.found)
	x.found = append(x.found, x.holes...)
	x.foundEnds = append(x.foundEnds, len(x.found))
	if x.Grammar == rule.LeftToRight {
		slices.SortFunc(x.found[start:], func(a, b phrase) int { return int(a.source.start - b.source.start) })
	}
}

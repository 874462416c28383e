package extract

import (
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/rule"
)

// neighbours is what ends on one target word: links, or phrase pairs. Those wholly
// left of a source span may touch it or lie far from it, and so may those right of it.
type neighbours struct{ touchLeft, touchRight, farLeft, farRight bool }

// mirrored lets the next phrase be judged as the previous one is.
func (n neighbours) mirrored() neighbours {
	return neighbours{n.touchRight, n.touchLeft, n.farRight, n.farLeft}
}

// orientations are those that Moses gives. Like Moses, and unlike Galley and
// Manning, it takes for the next phrase only pairs that end on the next word.
func (x *extractor) orientations(p phrase) (previous, next rule.Orientation) {
	before, after := p.target.start-1, p.target.end
	if x.Basis == rule.WordBased {
		return x.byLinks(x.linksOn(before, p.source)), x.byLinks(x.linksOn(after, p.source).mirrored())
	}
	return x.byPairs(x.linksOn(before, p.source), x.pairsOn(before, p.source)),
		x.byPairs(x.linksOn(after, p.source).mirrored(), x.pairsOn(after, p.source).mirrored())
}

func (x *extractor) byLinks(n neighbours) rule.Orientation {
	switch {
	case n.touchLeft && !n.touchRight:
		return rule.Monotone
	case n.touchRight && !n.touchLeft:
		return rule.Swap
	}
	return x.discontinuous(!n.touchLeft && !n.farLeft && n.farRight)
}

func (x *extractor) byPairs(links, pairs neighbours) rule.Orientation {
	switch {
	case links.touchLeft && !links.touchRight || pairs.touchLeft:
		return rule.Monotone
	case links.touchRight && !links.touchLeft || pairs.touchRight:
		return rule.Swap
	}
	return x.discontinuous(!pairs.farLeft && pairs.farRight)
}

func (x *extractor) discontinuous(leftward bool) rule.Orientation {
	switch {
	case !x.Sided:
		return rule.Discontinuous
	case leftward:
		return rule.Left
	}
	return rule.Right
}

func (s *sentence) linksOn(target int32, source span) neighbours {
	n := neighbours{touchLeft: s.linked(source.start-1, target), touchRight: s.linked(source.end, target)}
	if target >= 0 && int(target) < len(s.targetReach) {
		n.farLeft, n.farRight = s.targetReach[target].start < source.start-1, s.targetReach[target].end > source.end+1
	}
	return n
}

// linked counts the two starts of the sentences as linked, and the two ends.
func (s *sentence) linked(source, target int32) bool {
	switch int(source) {
	case -1:
		return target == -1
	case len(s.sourceReach):
		return int(target) == len(s.targetReach)
	}
	_, found := slices.BinarySearchFunc(s.links(span{source, source + 1}), target, func(link corpus.Link, target int32) int {
		return int(link.Target - target)
	})
	return found
}

// pairsOn grows a target span backward from its last word. It is a phrase pair
// whenever it has as many links as the source words that it reaches.
func (x *extractor) pairsOn(target int32, source span) (n neighbours) {
	limit, words := int32(x.MaxSpan), int32(len(x.sourceReach))
	if x.Basis == rule.Hierarchical {
		limit = rule.MaxSymbols // which keeps the work in step with the longest line
	}
	if int(target) >= len(x.targetReach) {
		return n
	}
	reach, links := nowhere, int32(0)
	for first := target; first >= 0 && target-first < limit; first-- {
		reach, links = reach.union(x.targetReach[first]), links+x.targetLinks[first]
		if reach.length() > limit {
			break
		}
		if links == 0 || links != x.firstLink[reach.end]-x.firstLink[reach.start] {
			continue
		}
		// A pair may take in the unlinked words beside it.
		unlinked := func(from, to int32) bool { return from <= to && x.firstLink[from] == x.firstLink[to] }
		n.touchLeft = n.touchLeft || unlinked(reach.end, source.start) && source.start-reach.start <= limit
		n.touchRight = n.touchRight || unlinked(source.end, reach.start) && reach.end-source.end <= limit
		n.farLeft = n.farLeft || reach.end < source.start
		// Moses overlooks a pair that starts on the last word.
		start := min(reach.start, words-2)
		n.farRight = n.farRight || start > source.end && unlinked(start, reach.start) && reach.end-start <= limit
	}
	return n
}

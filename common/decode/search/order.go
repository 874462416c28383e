package search

import (
	"math"
	"slices"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/decode/feature"
)

// Zones and walls are checked one rule at a time. That is enough because every
// span keeps the same promise: where a zone runs past one of its ends, the zone's
// words are translated at that end.

// part is some of the input, and its place in the target side of a rule.
type part struct {
	source constraint.Span
	place  int
	// whole says that it is a gap or a phrase, which orders its own words.
	whole bool
}

func wide(span feature.Span) constraint.Span {
	return constraint.Span{Start: int(span.Start), End: int(span.End)}
}

func overlap(a, b constraint.Span) bool { return a.Start < b.End && b.Start < a.End }

func (d *demands) countBorders(length int) {
	d.borders = resized(d.borders, length+2)
	for _, zone := range d.Zones {
		d.borders[zone.Start+1]++
		d.borders[zone.End+1]++
	}
	for _, wall := range d.Walls {
		d.borders[wall.At+1]++
	}
	for position := range length + 1 {
		d.borders[position+1] += d.borders[position]
	}
}

func (d *demands) bordersIn(span feature.Span) int32 {
	return d.borders[span.End] - d.borders[span.Start+1]
}

// ordersWithin reports whether a zone or wall could rule out some rule at a step.
func (d *demands) ordersWithin(step *feature.Step, gaps int8) bool {
	if d.bordersIn(step.Span) == 0 {
		return false
	}
	settled := func(zone constraint.Span) bool {
		return !overlap(zone, wide(step.Span)) || slices.ContainsFunc(step.Gaps[:gaps], func(gap feature.Span) bool {
			return int(gap.Start) <= zone.Start && zone.End <= int(gap.End)
		})
	}
	return slices.ContainsFunc(d.Zones, func(zone constraint.Span) bool { return !settled(zone) }) ||
		slices.ContainsFunc(d.Walls, func(wall constraint.Wall) bool { return !settled(wall.Scope) })
}

// partsOf is a rule's gaps, and the linked words that placeTerms found.
func (d *demands) partsOf(rule *feature.Rule, at *site, algorithm Algorithm) []part {
	d.parts = d.parts[:0]
	for _, link := range d.links {
		d.parts = append(d.parts, part{source: constraint.Span{Start: int(link.Source), End: int(link.Source) + 1}, place: int(link.Target)})
	}
	if algorithm != Chart {
		for i, gap := range rule.Order[:at.gaps] {
			d.parts = append(d.parts, part{wide(at.step.Gaps[gap]), len(rule.Target) + i, true})
		}
		return d.parts
	}
	for place, symbol := range rule.Target {
		if !symbol.IsWord() {
			d.parts = append(d.parts, part{wide(at.step.Gaps[symbol.Tail()]), place, true})
		}
	}
	return d.parts
}

// allowsGlue checks a phrase that the left-to-right search puts before the rest of a span.
func (d *demands) allowsGlue(span, phrase feature.Span, pending []feature.Span) bool {
	if d.bordersIn(span) == 0 {
		return true
	}
	d.parts = append(d.parts[:0], part{wide(phrase), 0, true})
	for i, gap := range pending {
		d.parts = append(d.parts, part{wide(gap), i + 1, true})
	}
	return d.keepsOrder(span, d.parts)
}

func (d *demands) keepsOrder(span feature.Span, parts []part) bool {
	for _, zone := range d.Zones {
		if overlap(zone, wide(span)) && !keepsTogether(zone, wide(span), parts) {
			return false
		}
	}
	for _, wall := range d.Walls {
		if int(span.Start) < wall.At && wall.At < int(span.End) && !keepsApart(wall, parts) {
			return false
		}
	}
	return true
}

// keepsTogether gives each place three steps, since a gap may have words before
// the zone, in it and after it.
func keepsTogether(zone, span constraint.Span, parts []part) bool {
	first, last := math.MaxInt, math.MinInt
	if zone.Start < span.Start {
		first = math.MinInt
	}
	if zone.End > span.End {
		last = math.MaxInt
	}
	for _, p := range parts {
		if overlap(p.source, zone) {
			first, last = min(first, 3*p.place), max(last, 3*p.place)
		}
	}
	for _, p := range parts {
		before, after := 3*p.place, 3*p.place
		if p.whole {
			before, after = before-1, after+1
		}
		if p.source.Start < zone.Start && first < before && before < last || p.source.End > zone.End && first < after && after < last {
			return false
		}
	}
	return true
}

func keepsApart(wall constraint.Wall, parts []part) bool {
	left, right := constraint.Span{Start: wall.Scope.Start, End: wall.At}, constraint.Span{Start: wall.At, End: wall.Scope.End}
	lastLeft, firstRight := math.MinInt, math.MaxInt
	for _, p := range parts {
		if overlap(p.source, left) {
			lastLeft = max(lastLeft, p.place)
		}
		if overlap(p.source, right) {
			firstRight = min(firstRight, p.place)
		}
	}
	return lastLeft <= firstRight
}

// breaksOrder reports whether the phrase-based search may not take a phrase next
// (Koehn and Haddow 2009).
func (p *phraseSearch) breaksOrder(phrase constraint.Span, firstGap int) bool {
	for _, wall := range p.demands.Walls {
		if phrase.End > wall.At && phrase.Start < wall.Scope.End {
			if behind := min(wall.At, phrase.Start); p.current.seek(wall.Scope.Start, behind, false) < behind {
				return true
			}
		}
	}
	return slices.ContainsFunc(p.demands.Zones, func(zone constraint.Span) bool { return p.breaksZone(zone, phrase, firstGap) })
}

func (p *phraseSearch) breaksZone(zone, phrase constraint.Span, firstGap int) bool {
	uncovered := p.current.seek(zone.Start, zone.End, false)
	if uncovered == zone.End {
		return false
	}
	entered := p.current.seek(zone.Start, zone.End, true) < zone.End
	switch {
	case !overlap(zone, phrase):
		return entered
	case phrase.End > zone.End:
		return uncovered < phrase.Start // it leaves the zone unfinished
	case entered && phrase.Start < zone.Start && !p.demands.Loose:
		return true
	}
	// A dead end: the zone must be finished first, and from its end the way back is too long.
	return firstGap < min(zone.Start, phrase.Start) && p.input.jump(zone.End, firstGap) > p.limit
}

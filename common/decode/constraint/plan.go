package constraint

import (
	"cmp"
	"fmt"
	"slices"
)

// Plan is a Set that can always be met, if only by translating in order.
type Plan struct {
	// Terms are in source order. A binding term overlaps no other.
	Terms    []Term
	Zones    []Span
	Walls    []Wall
	Reserved []string
	Loose    bool
}

// Wall has the words of Scope before At translated before its other words.
type Wall struct {
	At    int
	Scope Span
}

// Empty reports whether the plan demands nothing.
func (p *Plan) Empty() bool { return len(p.Terms)+len(p.Reserved) == 0 && !p.Orders() }

// Orders reports whether the plan limits reordering.
func (p *Plan) Orders() bool { return len(p.Zones)+len(p.Walls) > 0 }

// Plan checks the set against a sentence's length. Only terms can conflict, by
// overlapping. Then a binding term wins over an inclusive one, a longer over a
// shorter, and the first over later ones; the losers are returned.
func (s Set) Plan(length int) (plan Plan, dropped []Term, err error) {
	if err := s.check(length); err != nil {
		return plan, nil, err
	}
	plan = Plan{Reserved: s.Reserved, Loose: s.Loose}
	if len(s.Terms) > 0 {
		plan.Terms, dropped = settle(s.Terms, length)
	}
	for _, zone := range s.Zones {
		if zone.Len() > 1 && zone.Len() < length { // any translation meets the others
			plan.Zones = append(plan.Zones, zone)
		}
	}
	if len(s.Walls) > 0 {
		plan.Walls = scope(s.Walls, plan.Zones, length)
	}
	return plan, dropped, nil
}

func (s Set) check(length int) error {
	inside := func(kind string, span Span) error {
		if span.Start < 0 || span.Start >= span.End || span.End > length {
			return fmt.Errorf("the %s over words %d to %d is not within the sentence's %d words; positions count from 0", kind, span.Start, span.End-1, length)
		}
		return nil
	}
	for _, term := range s.Terms {
		if err := inside("term", term.Span); err != nil {
			return err
		}
		if len(term.Translations) == 0 {
			return fmt.Errorf("the term over words %d to %d has no translation; give it one", term.Start, term.End-1)
		}
	}
	for _, zone := range s.Zones {
		if err := inside("zone", zone); err != nil {
			return err
		}
	}
	for _, at := range s.Walls {
		if at < 0 || at > length {
			return fmt.Errorf("the wall before word %d is not within the sentence's %d words; positions count from 0", at, length)
		}
	}
	return nil
}

func settle(terms []Term, length int) (kept, dropped []Term) {
	optional := func(t *Term) int {
		if t.Binding() {
			return 0
		}
		return 1
	}
	terms = slices.Clone(terms)
	slices.SortStableFunc(terms, func(a, b Term) int {
		return cmp.Or(optional(&a)-optional(&b), b.Len()-a.Len(), a.Start-b.Start)
	})
	taken := make([]bool, length)
	for _, term := range terms {
		last := len(kept) - 1
		switch {
		case last >= 0 && kept[last].Span == term.Span && kept[last].Mode == term.Mode:
			kept[last].Translations = slices.Concat(kept[last].Translations, term.Translations)
		case slices.Contains(taken[term.Start:term.End], true):
			dropped = append(dropped, term)
		default:
			kept = append(kept, term)
			for position := term.Start; position < term.End; position++ {
				taken[position] = term.Binding()
			}
		}
	}
	slices.SortStableFunc(kept, func(a, b Term) int { return a.Start - b.Start })
	return kept, dropped
}

// scope gives each wall the narrowest zone around it, or else the sentence.
func scope(positions []int, zones []Span, length int) (walls []Wall) {
	around := slices.Repeat([]Span{{0, length}}, length)
	for _, zone := range zones {
		for at := zone.Start + 1; at < zone.End; at++ {
			if zone.Len() < around[at].Len() {
				around[at] = zone
			}
		}
	}
	for _, at := range slices.Compact(slices.Sorted(slices.Values(positions))) {
		if at > 0 && at < length {
			walls = append(walls, Wall{at, around[at]})
		}
	}
	return walls
}

// Piece is the plan for part of a sentence, which must cut no term, with
// positions counted from its start. The pieces' translations are joined in order,
// so the part of a zone that was cut is held next to the cut by a wall.
func (p *Plan) Piece(piece Span) Plan {
	part, whole := Plan{Reserved: p.Reserved, Loose: p.Loose}, Span{0, piece.Len()}
	clip := func(s Span) Span {
		return Span{max(s.Start, piece.Start) - piece.Start, min(s.End, piece.End) - piece.Start}
	}
	addWall := func(at int, scope Span) {
		if at > piece.Start && at < piece.End {
			part.Walls = append(part.Walls, Wall{at - piece.Start, scope})
		}
	}
	for _, term := range p.Terms {
		if term.Span = clip(term.Span); term.Len() > 0 {
			part.Terms = append(part.Terms, term)
		}
	}
	for _, zone := range p.Zones {
		switch {
		case zone.Start < piece.Start:
			addWall(zone.End, whole)
		case zone.End > piece.End:
			addWall(zone.Start, whole)
		default:
			part.Zones = append(part.Zones, clip(zone))
		}
	}
	for _, wall := range p.Walls {
		addWall(wall.At, clip(wall.Scope))
	}
	return part
}

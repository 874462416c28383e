package tune

import (
	"cmp"
	"math"
	"slices"
)

// line is a candidate's score as a function of the step along a direction.
type line struct {
	slope, intercept float64
	from             float64 // the step at which it becomes the best
	candidate        int
}

// envelope holds the memory for finding upper envelopes.
type envelope struct{ outside, lines []line }

// maxHullDepth ends the recursion early on bad inputs; the sort does the rest.
const maxHullDepth = 8

// of returns the lines that are best for some step, from left to right (Och 2003,
// section 5). They last until the next call.
//
// Read as points (slope, intercept), those lines are an upper convex hull. Few
// points are on it, so quickhull (Eddy 1977) discards the others before the sort.
func (e *envelope) of(slopes []float32, intercepts []float64) []line {
	intercepts = intercepts[:len(slopes)]
	left, top, right := 0, 0, 0
	least, highest, most := slopes[0], intercepts[0], slopes[0]
	for c, slope := range slopes {
		intercept := intercepts[c]
		if intercept > highest {
			top, highest = c, intercept
		}
		if slope <= least && (slope < least || intercept > intercepts[left]) {
			left, least = c, slope
		}
		if slope >= most && (slope > most || intercept > intercepts[right]) {
			right, most = c, slope
		}
	}
	at := func(c int) line { return line{slope: float64(slopes[c]), intercept: intercepts[c], candidate: c} }
	first, peak, last := at(left), at(top), at(right)
	rise, fall := chordGradient(first, peak), chordGradient(peak, last)
	outside := e.outside[:0]
	for c, slope := range slopes {
		offset, depth := float64(slope)-peak.slope, intercepts[c]-highest
		if depth > offset*rise || depth > offset*fall {
			outside = append(outside, at(c))
		}
	}
	e.outside, e.lines = outside, append(e.lines[:0], first)
	e.addHull(outside, first, peak, maxHullDepth)
	e.addHull(outside, peak, last, maxHullDepth)
	slices.SortFunc(e.lines, func(a, b line) int {
		switch {
		case a.slope < b.slope:
			return -1
		case a.slope > b.slope:
			return 1
		}
		return cmp.Or(cmp.Compare(b.intercept, a.intercept), a.candidate-b.candidate)
	})
	return sweep(e.lines)
}

// addHull appends the points that may be on the hull after a, up to and
// including b. It reorders points.
func (e *envelope) addHull(points []line, a, b line, depth int) {
	run, rise := b.slope-a.slope, b.intercept-a.intercept
	above, farthest, greatest := 0, a, 0.0
	for i, p := range points {
		if height := (p.intercept-a.intercept)*run - (p.slope-a.slope)*rise; height > 0 {
			if height > greatest || height == greatest && p.candidate < farthest.candidate {
				farthest, greatest = p, height
			}
			points[i], points[above] = points[above], p
			above++
		}
	}
	if above <= 1 || depth == 0 {
		e.lines = append(append(e.lines, points[:above]...), b)
		return
	}
	e.addHull(points[:above], a, farthest, depth-1)
	e.addHull(points[:above], farthest, b, depth-1)
}

func chordGradient(a, b line) float64 {
	if a.slope == b.slope {
		return 0
	}
	return (b.intercept - a.intercept) / (b.slope - a.slope)
}

// sweep keeps the envelope of lines sorted by slope, the highest first in a tie.
func sweep(lines []line) []line {
	hull := lines[:0]
	for _, next := range lines {
		if len(hull) > 0 && hull[len(hull)-1].slope == next.slope {
			continue
		}
		for next.from = math.Inf(-1); len(hull) > 0; hull = hull[:len(hull)-1] {
			last := hull[len(hull)-1]
			if next.from = (last.intercept - next.intercept) / (next.slope - last.slope); next.from > last.from {
				break
			}
		}
		hull = append(hull, next)
	}
	return hull
}

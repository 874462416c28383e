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

// upperEnvelope returns the lines that are best for some step, from left to
// right (Och 2003, section 5). It reuses the memory of lines.
//
// Read as points (slope, intercept), those lines are an upper convex hull. Most
// points lie under the chords from the highest point to the two ends, and are
// dropped before the sort (Akl and Toussaint 1978).
func upperEnvelope(lines []line, slopes []float32, intercepts []float64) []line {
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
	lines = append(lines[:0], at(left), at(top), at(right))
	rise, fall := chordGradient(lines[0], lines[1]), chordGradient(lines[1], lines[2])
	middle := lines[1].slope
	for c, slope := range slopes {
		offset, depth := float64(slope)-middle, intercepts[c]-highest
		if depth > offset*rise || depth > offset*fall {
			lines = append(lines, at(c))
		}
	}
	slices.SortFunc(lines, func(a, b line) int {
		switch {
		case a.slope < b.slope:
			return -1
		case a.slope > b.slope:
			return 1
		}
		return cmp.Or(cmp.Compare(b.intercept, a.intercept), a.candidate-b.candidate)
	})
	return sweep(lines)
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

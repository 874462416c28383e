package sentence

import (
	"math"
	"slices"
	"sort"
)

const (
	// Only stems with so few occurrences in the leap can point to a sentence.
	rareOccurrences = 30
	// A sighting counts if another, within so many sentences, agrees with it.
	sightingReach = 12
)

// bridge adds anchors where over widestLeap points lie between the given ones,
// as they do where lengths say little. It looks each source sentence up by its rare words.
func (w *witness) bridge(anchors []point, end point, widestLeap int) (bridged []point) {
	from := point{}
	for _, to := range append(slices.Clip(anchors), end) {
		if size := from.to(to); size[source]*size[target] > widestLeap {
			bridged = append(bridged, longestChain(confirmed(w.sightings(from, to)))...)
		}
		bridged, from = append(bridged, to), to
	}
	return bridged[:len(bridged)-1]
}

// sightings gives, for the source sentences of a rectangle, the target sentence that
// shares most with each, if that is more than chance would give.
func (w *witness) sightings(from, to point) (found []point) {
	first, end := int32(w.other.starts[from[target]]), int32(w.other.starts[to[target]])
	chance := float32(math.Log(float64(to[target] - from[target])))
	scores, touched := make([]float32, to[target]), []int32(nil)
	for i := from[source]; i < to[source]; i++ {
		touched = touched[:0]
		for _, o := range w.outlooks[w.own.starts[i]:w.own.starts[i+1]] {
			for _, g := range w.guesses[o.from:o.to] {
				places := w.other.occurrences[g.stem]
				low, _ := slices.BinarySearch(places, first)
				high, _ := slices.BinarySearch(places, end)
				if high-low > rareOccurrences {
					continue
				}
				for _, place := range places[low:high] {
					j := w.other.sentenceOf[place]
					scores[j] += roughLog(1 + g.lift/float32(len(w.other.span(int(j), 1))))
					touched = append(touched, j)
				}
			}
		}
		best, bestScore := -1, chance/2
		for _, j := range touched {
			if scores[j] > bestScore {
				best, bestScore = int(j), scores[j]
			}
			scores[j] = 0
		}
		if best >= 0 {
			found = append(found, point{i, best})
		}
	}
	return found
}

// confirmed keeps the sightings that lie between two others on nearly the same diagonal.
func confirmed(sightings []point) (kept []point) {
	agree := func(p, q point) bool {
		step := p.to(q)
		return min(step[source], step[target]) > 0 && max(step[source], step[target]) <= sightingReach &&
			2*max(step[source], step[target]) <= 3*min(step[source], step[target])+2
	}
	for n, p := range sightings {
		earlier, later := sightings[max(n-sightingReach, 0):n], sightings[n+1:min(n+1+sightingReach, len(sightings))]
		if slices.ContainsFunc(earlier, func(q point) bool { return agree(q, p) }) &&
			slices.ContainsFunc(later, func(q point) bool { return agree(p, q) }) {
			kept = append(kept, p)
		}
	}
	return kept
}

// longestChain is the longest increasing subsequence of points in source order.
func longestChain(points []point) []point {
	var ends []int // the last point of the best chain of each length
	previous := make([]int, len(points))
	for n, p := range points {
		length := sort.Search(len(ends), func(k int) bool { return points[ends[k]][target] >= p[target] })
		if length == len(ends) {
			ends = append(ends, 0)
		}
		if ends[length] = n; length > 0 {
			previous[n] = ends[length-1]
		}
	}
	chain := make([]point, len(ends))
	for k := len(ends) - 1; k >= 0; k-- {
		if chain[k] = points[ends[k]]; k > 0 {
			ends[k-1] = previous[ends[k]]
		}
	}
	return chain
}

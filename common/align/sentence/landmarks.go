package sentence

import (
	"math"
	"slices"
)

// point is a place in both documents: the number of sentences before it in each.
type point [2]int

func (p point) plus(s shape) point { return point{p[source] + s[source], p[target] + s[target]} }

func (p point) to(q point) shape { return shape{q[source] - p[source], q[target] - p[target]} }

func (p point) before(q point) bool { return p[source] <= q[source] && p[target] <= q[target] }

const (
	// A probe is so many lines of the source. The long one is for languages whose
	// lengths say little.
	shortProbe, longProbe = 128, 512
	probeStride           = 8192 // lines of the target searched at once
	probeTries            = 7    // places tried before a region is given up
	// A find must be e⁸ times as likely as the best that chance would give.
	probeMargin     = 8
	lengthBins      = 96
	landmarkSpacing = 8 // groups
)

// probeShapes are the steps of a probe, with the logarithms of their chances.
var (
	probeShapes = [...]shape{{1, 1}, {1, 2}, {2, 1}, {1, 0}, {0, 1}}
	probeCosts  = [...]float32{-0.1, -2.8, -2.8, -4, -4}
)

// surveyor finds the rough course of an alignment from lengths alone, however long
// its gaps. It looks for a stretch of the source in the target, by local alignment
// (Smith and Waterman 1981), and then does the same on each side of the find.
type surveyor struct {
	// bins holds the rounded length of each sentence, and of it with the one before.
	bins      [2][][2]uint8
	scores    [3][lengthBins][lengthBins]float32 // by paired shape
	steps     []uint8
	landmarks []point
}

// findLandmarks gives points in order, most of which lie on the alignment or near it.
func findLandmarks(m *lengthModel, lengths [2][]uint16) []point {
	const binsPerLog = 8
	bin := func(length int) uint8 { return uint8(math.Log(float64(length))*binsPerLog + 0.5) }
	s := new(surveyor)
	for side, list := range lengths {
		s.bins[side] = make([][2]uint8, len(list))
		for i, length := range list {
			s.bins[side][i] = [2]uint8{bin(int(length)), bin(int(length) + int(list[max(i-1, 0)]))}
		}
	}
	for k := range s.scores {
		for cell := range lengthBins * lengthBins {
			f, e := cell/lengthBins, cell%lengthBins
			middle := func(side, bin int) extent { return m.extent(side, int(math.Exp(float64(bin)/binsPerLog)+0.5)) }
			// A pair of freakish lengths must not make a find by itself.
			s.scores[k][f][e] = probeCosts[k] + float32(min(m.score(probeShapes[k], middle(source, f), middle(target, e)), 3))
		}
	}
	s.survey(point{}, point{len(lengths[source]), len(lengths[target])})
	return s.landmarks
}

func (s *surveyor) survey(start, end point) {
	size := start.to(end)
	if min(size[source], size[target]) < shortProbe/8 {
		return
	}
	path := s.probe(start, end, min(size[source], shortProbe))
	if path == nil && min(size[source], size[target]) > shortProbe {
		path = s.probe(start, end, min(size[source], longProbe))
	}
	if path != nil {
		s.survey(start, path[0])
		s.landmarks = append(s.landmarks, path...)
		s.survey(path[len(path)-1], end)
	}
}

// probe tries stretches of a region's source until it finds one in the target.
func (s *surveyor) probe(start, end point, lines int) []point {
	size := start.to(end)
	// A short target may match any part of a long source, so each part must be tried.
	tries := min(probeTries*max(size[source]/size[target], 1), 2*size[source]/lines-1)
	for try := 1; try <= tries; try++ {
		first := start[source] + int(halving(try)*float64(size[source]-lines))
		// The nearest copy of a repeated passage is the likeliest, and the quickest to find.
		expected := start[target] + (first-start[source])*size[target]/size[source]
		for reach := shortProbe / 4; ; reach *= 8 {
			from, to := max(expected-reach, start[target]), min(expected+lines+reach, end[target])
			if path := s.find(point{first, from}, point{first + lines, to}); path != nil {
				return path
			}
			if to-from == size[target] {
				break
			}
		}
	}
	return nil
}

// halving gives 1/2, 1/4, 3/4, 1/8, 5/8 and so on.
func halving(n int) (share float64) {
	for part := 0.5; n > 0; n, part = n/2, part/2 {
		share += part * float64(n%2)
	}
	return share
}

// find gives points along the best local alignment in a rectangle, if it beats chance.
func (s *surveyor) find(start, end point) (path []point) {
	size := start.to(end)
	least := float32(math.Log(float64(size[source])*float64(size[target])) + probeMargin)
	for from := start[target]; ; from += probeStride - 2*size[source] {
		corner, to := point{start[source], from}, min(from+probeStride, end[target])
		if score, last := s.fill(corner, point{end[source], to}); score > least {
			least, path = score, s.trace(corner, last, to-from+1)
		}
		if to == end[target] {
			return path
		}
	}
}

const noStep = math.MaxUint8

func (s *surveyor) fill(start, end point) (best float32, last point) {
	size := start.to(end)
	columns := size[target] + 1
	s.steps = slices.Grow(s.steps[:0], (size[source]+1)*columns)[:(size[source]+1)*columns]
	row, above, twoAbove := make([]float32, columns), make([]float32, columns), make([]float32, columns)
	targets := s.bins[target][start[target]:end[target]]
	for i, f := range s.bins[source][start[source]:end[source]] {
		row, above, twoAbove = twoAbove, row, above
		steps, single, split, joined := s.steps[(i+1)*columns:], &s.scores[0][f[0]], &s.scores[1][f[0]], &s.scores[2][f[1]]
		for j, e := range targets {
			score, step := float32(0), uint8(noStep)
			for k, option := range [...]float32{
				above[j] + single[e[0]], above[max(j-1, 0)] + split[e[1]], twoAbove[j] + joined[e[0]],
				above[j+1] + probeCosts[3], row[j] + probeCosts[4],
			} {
				if option > score {
					score, step = option, uint8(k)
				}
			}
			if row[j+1], steps[j+1] = score, step; score > best {
				best, last = score, point{i + 1, j + 1}
			}
		}
	}
	return best, last
}

// trace gives the landmarks of the path that ends at last.
func (s *surveyor) trace(corner, last point, columns int) (path []point) {
	for p, n := last, 0; ; n++ {
		first := min(p[source], p[target]) <= 0 || s.steps[p[source]*columns+p[target]] == noStep
		if first || n%landmarkSpacing == 0 {
			path = append(path, corner.plus(shape{max(p[source], 0), max(p[target], 0)}))
		}
		if first {
			slices.Reverse(path)
			return path
		}
		step := probeShapes[s.steps[p[source]*columns+p[target]]]
		p = p.plus(shape{-step[source], -step[target]})
	}
}

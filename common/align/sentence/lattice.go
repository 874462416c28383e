package sentence

import (
	"math"
	"slices"
)

// Each point of a corridor has a node for each of these states.
const (
	inSourceGap = source
	inTargetGap = target
	between     = 2 // groups
	states      = 3
)

// These follow the indexes of shapes as the kinds of an arc.
const (
	sourceGapLine = len(shapes) + iota
	targetGapLine
	gapEnd
)

// arc is a step of an alignment: a group, a line of a gap, or the end of a gap.
type arc struct {
	from, to  int32 // nodes
	start     [2]int32
	kind      uint8
	words     float32 // the part of the score that the words give
	score     float64
	posterior float64
}

func (a *arc) pairs() bool { return int(a.kind) < pairedShapes }

func (a *arc) first() point { return point{int(a.start[source]), int(a.start[target])} }

func (a *arc) last() point { return a.first().plus(a.shape()) }

func (a *arc) shape() shape {
	switch kind := int(a.kind); kind {
	case gapEnd:
		return shape{}
	case sourceGapLine, targetGapLine:
		return shapes[pairedShapes+kind-sourceGapLine]
	}
	return shapes[a.kind]
}

// lattice is the alignments worth a close look. Its arcs are in the order of the
// nodes that they leave, and every path runs from node between to the last node.
type lattice struct {
	arcs              []arc
	forward, backward []float64 // by node
}

var never = math.Inf(-1)

func (l *lattice) reset(nodes int) {
	for _, scores := range []*[]float64{&l.forward, &l.backward} {
		*scores = slices.Grow((*scores)[:0], nodes)[:nodes]
		for i := range *scores {
			(*scores)[i] = never
		}
	}
	l.forward[between], l.backward[nodes-1] = 0, 0
}

// scorer gives the score of an arc of some kind that starts at a point.
type scorer func(start point, kind int) float64

// appendArcs appends the arcs that leave a point.
func appendArcs(dst []arc, c *corridor, p point, score scorer) []arc {
	here := c.cell(p) * states
	add := func(from, to, kind int, score float64) {
		dst = append(dst, arc{from: int32(from), to: int32(to), start: [2]int32{int32(p[source]), int32(p[target])}, kind: uint8(kind), score: score})
	}
	skip := func(state int, costs [2]float64) {
		for side, cost := range costs {
			if next := c.cell(p.plus(shapes[pairedShapes+side])); next >= 0 {
				add(here+state, next*states+side, sourceGapLine+side, cost+score(p, sourceGapLine+side))
			}
		}
	}
	skip(inSourceGap, [2]float64{gapContinues, gapSwitches})
	add(here+inSourceGap, here+between, gapEnd, gapCloses)
	skip(inTargetGap, [2]float64{gapSwitches, gapContinues})
	add(here+inTargetGap, here+between, gapEnd, gapCloses)
	skip(between, [2]float64{gapOpens, gapOpens})
	for kind, s := range shapes {
		if next := c.cell(p.plus(s)); next >= 0 {
			if score := score(p, kind); score > never {
				add(here+between, next*states+between, kind, score)
			}
		}
	}
	return dst
}

// prune keeps the arcs of every path through a corridor that scores within beam of
// the best. It narrows the beam if that gives more than most.
func (l *lattice) prune(c *corridor, score scorer, beam float64, most int) {
	l.reset(c.size() * states)
	var leaving []arc
	for i := len(c.low) - 1; i >= 0; i-- {
		for j := c.high[i]; j >= c.low[i]; j-- {
			leaving = appendArcs(leaving[:0], c, point{i, j}, score)
			for k := len(leaving) - 1; k >= 0; k-- {
				if a := &leaving[k]; a.score+l.backward[a.to] > l.backward[a.from] {
					l.backward[a.from] = a.score + l.backward[a.to]
				}
			}
		}
	}
	const leastBeam = 1e-3 // for rounding
	for !l.collect(c, score, l.backward[between]-beam, most) {
		if beam *= 0.7; beam < 1 {
			beam, most = leastBeam, math.MaxInt
		}
	}
}

// collect goes forward along the arcs that lie on a path which scores at least floor.
func (l *lattice) collect(c *corridor, score scorer, floor float64, most int) bool {
	l.arcs = l.arcs[:0]
	for node := range l.forward {
		l.forward[node] = never
	}
	l.forward[between] = 0
	var leaving []arc
	for i := range c.low {
		for j := c.low[i]; j <= c.high[i]; j++ {
			if slices.Max(l.forward[c.cell(point{i, j})*states:][:states]) == never {
				continue
			}
			leaving = appendArcs(leaving[:0], c, point{i, j}, score)
			for _, a := range leaving {
				if reached := l.forward[a.from] + a.score; reached+l.backward[a.to] >= floor {
					l.forward[a.to], l.arcs = max(l.forward[a.to], reached), append(l.arcs, a)
				}
			}
		}
		if len(l.arcs) > most {
			return false
		}
	}
	return true
}

// total is ln of the sum over all paths, once they are weighed.
func (l *lattice) total() float64 { return l.forward[len(l.forward)-1] }

// weigh gives each arc its posterior, by the forward-backward algorithm.
func (l *lattice) weigh() {
	l.reset(len(l.forward))
	for i := range l.arcs {
		a := &l.arcs[i]
		l.forward[a.to] = logAdd(l.forward[a.to], l.forward[a.from]+a.score)
	}
	total := l.total()
	for i := len(l.arcs) - 1; i >= 0; i-- {
		a := &l.arcs[i]
		l.backward[a.from] = logAdd(l.backward[a.from], a.score+l.backward[a.to])
		a.posterior = math.Exp(l.forward[a.from] + a.score + l.backward[a.to] - total)
	}
}

func logAdd(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if b == never || a-b > 30 {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}

// choose gives the paired groups of the path with the most right groups to be
// expected, less a price for each group that it proposes.
func (l *lattice) choose(price float64) (groups []arc) {
	for node := range l.backward {
		l.backward[node] = never
	}
	l.backward[len(l.backward)-1] = 0
	gain := func(a *arc) float64 {
		if a.pairs() {
			return a.posterior - price
		}
		return 0
	}
	for i := len(l.arcs) - 1; i >= 0; i-- {
		a := &l.arcs[i]
		l.backward[a.from] = max(l.backward[a.from], gain(a)+l.backward[a.to])
	}
	node := int32(between)
	for i := range l.arcs {
		if a := &l.arcs[i]; a.from == node && gain(a)+l.backward[a.to] == l.backward[node] {
			if node = a.to; a.pairs() {
				groups = append(groups, *a)
			}
		}
	}
	return groups
}

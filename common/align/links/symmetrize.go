// Package links works on finished word alignments: it reads GIZA++'s files,
// merges two directions and scores links against a gold standard.
//
// In a forward alignment each target word has at most one link; in a reverse
// one each source word has. Links are source-target in both.
package links

import (
	"cmp"
	"slices"

	"phrasepipe/common/format/corpus"
)

// Heuristic is a way to merge two directions (Koehn et al. 2005).
type Heuristic string

// The heuristics, from the most precise to the most complete.
const (
	Intersect        Heuristic = "intersect"
	Grow             Heuristic = "grow"
	GrowDiag         Heuristic = "grow-diag"
	GrowDiagFinalAnd Heuristic = "grow-diag-final-and"
	GrowDiagFinal    Heuristic = "grow-diag-final"
	Union            Heuristic = "union"
)

// Merger symmetrizes one pair after another, reusing its memory.
type Merger struct {
	Heuristic Heuristic
	// Atools follows fast_align's atools instead of Moses's symal. The two visit
	// links in different orders, and so keep different ones.
	Atools bool

	points                []point // the union, in the order of visiting
	rowTaken, columnTaken []bool
	agenda                agenda
}

// point is a link. Its row is the position that the order of visiting takes
// first: the target's in symal, the source's in atools.
type point struct {
	row, column              int32
	forward, reverse, chosen bool
}

func comparePoints(a, b point) int {
	if a.row != b.row {
		return cmp.Compare(a.row, b.row)
	}
	return cmp.Compare(a.column, b.column)
}

// neighbors are steps in row and column, in symal's order; diagonals come last.
var neighbors = [8][2]int32{{-1, 0}, {0, -1}, {1, 0}, {0, 1}, {-1, -1}, {-1, 1}, {1, -1}, {1, 1}}

// Merge appends the symmetrized links, in the order that the old tool prints them.
func (m *Merger) Merge(dst, forward, reverse []corpus.Link) []corpus.Link {
	m.collect(forward, reverse)
	for i, p := range m.points {
		if p.forward && p.reverse || m.Heuristic == Union && (p.reverse || m.Atools) {
			m.choose(i)
		}
	}
	switch m.Heuristic {
	case Grow:
		m.grow(neighbors[:4])
	case GrowDiag:
		m.grow(neighbors[:])
	case GrowDiagFinal, GrowDiagFinalAnd:
		m.grow(neighbors[:])
		m.final(func(p point) bool { return p.forward })
		m.final(func(p point) bool { return p.reverse })
	}
	start := len(dst)
	dst = m.appendLinks(dst, true)
	if m.Heuristic == Intersect || m.Heuristic == Union {
		corpus.SortLinks(dst[start:])
	}
	if m.Heuristic == Union { // symal prints the links that are only forward last
		dst = m.appendLinks(dst, false)
	}
	for _, p := range m.points {
		m.rowTaken[p.row], m.columnTaken[p.column] = false, false
	}
	return dst
}

func (m *Merger) collect(forward, reverse []corpus.Link) {
	all := m.points[:0]
	for direction, links := range [][]corpus.Link{forward, reverse} {
		for _, link := range links {
			p := point{row: link.Target, column: link.Source, forward: direction == 0, reverse: direction == 1}
			if m.Atools {
				p.row, p.column = p.column, p.row
			}
			for len(m.rowTaken) <= int(max(p.row, p.column)) {
				m.rowTaken, m.columnTaken = append(m.rowTaken, false), append(m.columnTaken, false)
			}
			all = append(all, p)
		}
	}
	slices.SortFunc(all, comparePoints)
	m.points = all[:0]
	for _, p := range all {
		if n := len(m.points); n > 0 && comparePoints(m.points[n-1], p) == 0 {
			last := &m.points[n-1]
			last.forward, last.reverse = last.forward || p.forward, last.reverse || p.reverse
		} else {
			m.points = append(m.points, p)
		}
	}
}

func (m *Merger) appendLinks(dst []corpus.Link, chosen bool) []corpus.Link {
	for _, p := range m.points {
		switch {
		case p.chosen != chosen:
		case m.Atools:
			dst = append(dst, corpus.Link{Source: p.row, Target: p.column})
		default:
			dst = append(dst, corpus.Link{Source: p.column, Target: p.row})
		}
	}
	return dst
}

func (m *Merger) choose(i int) {
	p := &m.points[i]
	p.chosen, m.rowTaken[p.row], m.columnTaken[p.column] = true, true, true
}

// open reports whether a point has a word that is still unaligned.
func (m *Merger) open(i int) bool {
	return !m.rowTaken[m.points[i].row] || !m.columnTaken[m.points[i].column]
}

// grow adds open points next to chosen ones. The old tools sweep over all points
// until nothing changes, which is quadratic. A point that is not open never
// opens again, so only a point's first visit can matter, and the agenda makes
// just those visits, in the same order. symal chooses the neighbors of the point
// under its cursor; atools chooses the point itself.
func (m *Merger) grow(steps [][2]int32) {
	for i, p := range m.points {
		if p.chosen {
			if m.Atools {
				m.reach(visit{0, -1}, i, steps)
			} else {
				m.agenda.push(visit{0, i})
			}
		}
	}
	for len(m.agenda) > 0 {
		now := m.agenda.pop()
		if m.Atools {
			if !m.open(now.point) {
				continue
			}
			m.choose(now.point)
		}
		m.reach(now, now.point, steps)
	}
}

// reach puts the open neighbors of a point on the agenda.
func (m *Merger) reach(now visit, from int, steps [][2]int32) {
	for _, step := range steps {
		next := point{row: m.points[from].row + step[0], column: m.points[from].column + step[1]}
		i, found := slices.BinarySearchFunc(m.points, next, comparePoints)
		if !found || !m.open(i) {
			continue
		}
		if !m.Atools {
			m.choose(i)
		}
		if i > now.point {
			m.agenda.push(visit{now.sweep, i})
		} else {
			m.agenda.push(visit{now.sweep + 1, i})
		}
	}
}

func (m *Merger) final(inDirection func(point) bool) {
	for i, p := range m.points {
		bothFree := !m.rowTaken[p.row] && !m.columnTaken[p.column]
		if inDirection(p) && (bothFree || m.Heuristic == GrowDiagFinal && m.open(i)) {
			m.choose(i)
		}
	}
}

// Invert swaps the two positions of each link.
func Invert(links []corpus.Link) {
	for i, link := range links {
		links[i] = corpus.Link{Source: link.Target, Target: link.Source}
	}
}

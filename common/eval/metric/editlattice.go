package metric

import "math"

const (
	editBeam    = 25
	unreachable = math.MaxInt32 / 2
)

// editLattice is the edit distance table in a beam around its diagonal, with
// costs both from the start and to the end. The distance after a shift then
// needs only the rows that the shift changes.
type editLattice struct {
	reference         []symbol
	rows              []editRow // row i follows i hypothesis words
	forward, backward []int32
	words             []symbol
	backwardReady     bool
	scratch           [2][]int32
}

// editRow holds columns first to end-1, stored from offset.
type editRow struct{ first, end, offset int }

func (r editRow) in(table []int32) []int32 { return table[r.offset : r.offset+r.end-r.first] }

// at reads a column from the row's cells.
func (r editRow) at(cells []int32, column int) int32 {
	if i := uint(column - r.first); i < uint(len(cells)) {
		return cells[i]
	}
	return unreachable
}

func mismatch(a, b symbol) int32 {
	if a == b {
		return 0
	}
	return 1
}

func (l *editLattice) reset(length int, reference []symbol) {
	slope, beam := float64(len(reference))/float64(length), editBeam
	if slope/2 > editBeam { // or neighbouring rows would not overlap
		beam = int(math.Ceil(slope/2 + editBeam))
	}
	columns := len(reference) + 1
	l.reference, l.rows = reference, append(l.rows[:0], editRow{0, columns, 0})
	size := columns
	for i := 1; i <= length; i++ {
		diagonal := int(float64(i) * slope)
		row := editRow{max(0, diagonal-beam), min(columns, diagonal+beam), size}
		if i == length {
			row.end = columns
		}
		l.rows, size = append(l.rows, row), size+row.end-row.first
	}
	l.forward, l.backward = resize(l.forward, size), resize(l.backward, size)
	l.scratch = [2][]int32{resize(l.scratch[0], columns), resize(l.scratch[1], columns)}
	for j := range columns {
		l.forward[j] = int32(j)
	}
}

func (l *editLattice) costTo(i, j int) int32 { return l.rows[i].at(l.rows[i].in(l.forward), j) }

// fill computes the costs from the start and returns the edit distance.
func (l *editLattice) fill(words []symbol) int {
	l.words, l.backwardReady = words, false
	for i, word := range words {
		l.step(l.rows[i+1].in(l.forward), l.rows[i].in(l.forward), i, word)
	}
	return int(l.costTo(len(words), len(l.reference)))
}

// step computes row i+1 from row i, which is above.
func (l *editLattice) step(cells, above []int32, i int, word symbol) {
	upper, first := l.rows[i], l.rows[i+1].first
	cost, diagonal := int32(unreachable), upper.at(above, first-1)
	for k := range cells {
		up := upper.at(above, first+k)
		cost = min(cost, up) + 1
		if first+k > 0 {
			cost = min(cost, diagonal+mismatch(word, l.reference[first+k-1]))
		}
		cells[k], diagonal = cost, up
	}
}

func (l *editLattice) fillBackward() {
	last := l.rows[len(l.words)].in(l.backward)
	for k := range last {
		last[k] = int32(len(last) - 1 - k)
	}
	for i := len(l.words) - 1; i > 0; i-- {
		row, lower := l.rows[i], l.rows[i+1]
		cells, below := row.in(l.backward), lower.in(l.backward)
		cost, diagonal := int32(unreachable), lower.at(below, row.end)
		for j := row.end - 1; j >= row.first; j-- {
			down := lower.at(below, j)
			cost = min(cost, down) + 1
			if j < len(l.reference) {
				cost = min(cost, diagonal+mismatch(l.words[i], l.reference[j]))
			}
			cells[j-row.first], diagonal = cost, down
		}
	}
	l.backwardReady = true
}

// distanceWith is the edit distance if the words from start on were those of window.
func (l *editLattice) distanceWith(start int, window []symbol) int {
	if !l.backwardReady {
		l.fillBackward()
	}
	above := l.rows[start].in(l.forward)
	for n, word := range window {
		row := l.rows[start+n+1]
		cells := l.scratch[n&1][:row.end-row.first]
		l.step(cells, above, start+n, word)
		above = cells
	}
	distance := math.MaxInt
	for k, rest := range l.rows[start+len(window)].in(l.backward) {
		distance = min(distance, int(above[k])+int(rest))
	}
	return distance
}

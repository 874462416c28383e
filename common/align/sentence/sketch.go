package sentence

import (
	"math"
	"slices"

	"phrasepipe/common/sys/parallel"
)

// sketch is a quick account of the evidence of the source's words, with every place
// as likely as any other. It covers each group of a corridor, and serves to prune it.
type sketch struct {
	from, starts []int                   // by source sentence: its first target sentence, and first cell
	cells        [][longestGroup]float32 // by the number of target sentences, less 1
}

func (s *sketch) evidence(start point, group shape) (total float32) {
	for i := start[source]; i < start[source]+group[source]; i++ {
		total += s.cells[s.starts[i]+start[target]-s.from[i]][group[target]-1]
	}
	return total
}

// newSketch covers groups of up to longest lines a side.
func newSketch(texts [2]*text, f *forecast, c *corridor, longest, threads int) (*sketch, error) {
	s, rows := &sketch{starts: []int{0}}, len(texts[source].sentences)
	for i := range rows {
		from, to := c.low[max(i+1-longest, 0)], min(c.high[i]+longest, len(texts[target].sentences))
		s.from, s.starts = append(s.from, from), append(s.starts, s.starts[i]+to-from)
	}
	s.cells = make([][longestGroup]float32, s.starts[rows])
	parts := max(min(threads, rows/256), 1)
	return s, parallel.For(threads, parts, func(_, part int) error {
		d := sketcher{witness: newWitness(texts, source, f), longest: longest}
		for i := part * rows / parts; i < (part+1)*rows/parts; i++ {
			d.fill(s.cells[s.starts[i]:s.starts[i+1]], i, s.from[i])
		}
		return nil
	})
}

type sketcher struct {
	*witness
	longest int
	// lifts has a row for each target sentence, and a column for each token with a match.
	lifts, sums []float32
}

// fill scores a source sentence against each run of target sentences, starting at from.
func (d *sketcher) fill(cells [][longestGroup]float32, sentence, from int) {
	d.findMatches(sentence, from, from+len(cells))
	opensColumn := func(k int) bool { return k == 0 || d.matches[k].own != d.matches[k-1].own }
	columns := 0
	for k := range d.matches {
		if opensColumn(k) {
			columns++
		}
	}
	d.lifts, d.sums = slices.Grow(d.lifts[:0], len(cells)*columns)[:len(cells)*columns], slices.Grow(d.sums[:0], columns)[:columns]
	clear(d.lifts)
	column := -1
	for k, m := range d.matches {
		if opensColumn(k) {
			column++
		}
		d.lifts[(int(d.other.sentenceOf[m.other])-from)*columns+column] += m.lift
	}
	logMiss, sums, starts := float32(d.logMiss(sentence)), d.sums, d.other.starts[from:]
	for j := range cells {
		clear(sums)
		for n := range min(d.longest, len(cells)-j) {
			share, total := 1/float32(max(starts[j+n+1]-starts[j], 1)), logMiss
			for k, lift := range d.lifts[(j+n)*columns:][:len(sums)] {
				sums[k] += lift
				total += roughLog(1 + sums[k]*share)
			}
			cells[j][n] = total
		}
	}
}

// roughLog is within 0.06 of ln x, and exact at 1: a float's bits grow about as its logarithm does.
func roughLog(x float32) float32 {
	const one, perDoubling = 0x3f800000, 1 << 23
	return float32(int32(math.Float32bits(x)-one)) * (math.Ln2 / perDoubling)
}

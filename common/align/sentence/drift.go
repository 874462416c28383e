package sentence

import "math"

const (
	driftBlock = 100 // pairs judged together
	driftReach = 50  // the longest shift looked for, in lines
	// A block is shifted if its lengths correlate this well at some shift, which is
	// 4.5 standard errors above chance, and by this much better than as they stand.
	driftCorrelation = 0.45
	driftLead        = 0.25
)

// Drift notices when the sides of a corpus have slipped against each other by up
// to 50 lines. It looks at lengths alone, in constant memory. The zero value is
// ready to use.
type Drift struct {
	// logLengths holds the pairs not judged yet, after up to driftReach earlier ones.
	logLengths     [2][]float64
	earlier        int
	pairs, shifted int
}

// Add takes the next pair, as raw or as tokenized text.
func (d *Drift) Add(sourceText, targetText []byte) {
	for side, text := range [2][]byte{sourceText, targetText} {
		d.logLengths[side] = append(d.logLengths[side], math.Log(float64(len(text)+10)))
	}
	if d.pairs++; len(d.logLengths[source]) < d.earlier+2*driftBlock {
		return
	}
	done := d.earlier + driftBlock
	if d.looksShifted(d.earlier, done) {
		d.shifted += driftBlock
	}
	for side, lengths := range d.logLengths {
		d.logLengths[side] = append(lengths[:0], lengths[done-driftReach:]...)
	}
	d.earlier = driftReach
}

// Share is the part of the pairs so far that look shifted, from 0 to 1. It is 0 for
// fewer than 100 pairs, which are too few to tell.
func (d *Drift) Share() float64 {
	if d.pairs < driftBlock {
		return 0
	}
	shifted, end := d.shifted, len(d.logLengths[source])
	if d.looksShifted(d.earlier, end) {
		shifted += end - d.earlier
	}
	return float64(shifted) / float64(d.pairs)
}

func (d *Drift) looksShifted(start, end int) bool {
	at := func(shift int) float64 {
		from, to := max(start, -shift), min(end, len(d.logLengths[target])-shift)
		if to-from < driftBlock*4/5 {
			return 0
		}
		return correlation(d.logLengths[source][from:to], d.logLengths[target][from+shift:to+shift])
	}
	needed := max(driftCorrelation, at(0)+driftLead)
	for shift := 1; shift <= driftReach && needed < 1; shift++ {
		if at(shift) > needed || at(-shift) > needed {
			return true
		}
	}
	return false
}

// correlation is Pearson's, or 0 if either list hardly varies.
func correlation(xs, ys []float64) float64 {
	var x, y, xx, yy, xy float64
	for i, a := range xs {
		b := ys[i]
		x, y, xx, yy, xy = x+a, y+b, xx+a*a, yy+b*b, xy+a*b
	}
	n := float64(len(xs))
	xx, yy, xy = xx-x*x/n, yy-y*y/n, xy-x*y/n
	if min(xx, yy) < 1e-6 {
		return 0
	}
	return xy / math.Sqrt(xx*yy)
}

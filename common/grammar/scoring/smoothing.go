package scoring

import "encoding/binary"

// Smoothing is a way of estimating p(e|f) and p(f|e), named as in the flag. See
// Foster, Kuhn and Johnson 2006.
type Smoothing string

// The kinds of smoothing.
const (
	Unsmoothed Smoothing = "none"
	GoodTuring Smoothing = "good-turing"
	KneserNey  Smoothing = "kneser-ney"
)

const (
	goodTuringLimit = 8 // greater counts are trusted
	kneserNeyLimit  = 3 // greater counts share this one's discount
)

// census is the count of counts.
type census struct {
	rules     int
	withCount [goodTuringLimit + 2]int
}

func (c *census) add(seen count) {
	c.rules++
	if n := seen.rounded(); n < len(c.withCount) {
		c.withCount[n]++
	}
}

func (c *census) merge(other *census) {
	c.rules += other.rules
	for n := range c.withCount {
		c.withCount[n] += other.withCount[n]
	}
}

// totals describe the rules that share a side.
type totals struct {
	count count
	rules int
	// discounted is how many times each Kneser-Ney discount is taken from them.
	discounted [kneserNeyLimit]count
}

func (t *totals) add(seen count) {
	t.count += seen
	t.rules++
	class, share := discountShare(seen)
	t.discounted[class] += share
}

// discountShare says which Kneser-Ney discount a count pays, and how much of it.
// A fractional count pays in proportion, so that it never falls below zero.
func discountShare(seen count) (class int, share count) {
	if n := seen.rounded(); n > 1 {
		n = min(n, kneserNeyLimit)
		return n - 1, min(once, seen/count(n))
	}
	return 0, min(once, seen)
}

func (t *totals) append(dst []byte, smoothing Smoothing) []byte {
	if dst = appendCount(dst, t.count); smoothing == KneserNey {
		dst = binary.AppendUvarint(dst, uint64(t.rules))
		for _, share := range t.discounted {
			dst = appendCount(dst, share)
		}
	}
	return dst
}

func (t *totals) decode(f *fields, smoothing Smoothing) {
	if t.count = f.count(); smoothing == KneserNey {
		t.rules = int(f.uvarint())
		for class := range t.discounted {
			t.discounted[class] = f.count()
		}
	}
}

// discounts are the parameters of a Smoothing.
type discounts struct {
	// factor multiplies a count, by its rounded value (Good-Turing).
	factor []float64
	// absolute is subtracted from a count, by its class (Kneser-Ney).
	absolute []float64
	rules    float64
}

func (s Smoothing) discounts(c *census) discounts {
	d := discounts{rules: float64(c.rules)}
	n := func(i int) float64 { return float64(c.withCount[i]) }
	switch s {
	case GoodTuring:
		// As in Moses, the factors are kept ascending, and within 0.01 and 1.
		d.factor = []float64{0.01}
		for i := 1; i <= goodTuringLimit; i++ {
			factor := float64(i+1) / float64(i) * (n(i+1) + 0.1) / (n(i) + 0.1)
			d.factor = append(d.factor, max(min(factor, 1), d.factor[i-1]))
		}
	case KneserNey:
		y := n(1) / (n(1) + 2*n(2))
		for i := 1; i <= kneserNeyLimit; i++ {
			discount := float64(i) - float64(i+1)*y*n(i+1)/n(i)
			if !(discount > 0 && discount < float64(i)) { // too few rules to tell
				discount = float64(i) / 2
			}
			d.absolute = append(d.absolute, discount)
		}
	}
	return d
}

// probability estimates p(predicted side | given side) for a rule seen so often.
// Unsmoothed, it is the relative frequency (NTT 2006, equation 5).
func (d *discounts) probability(seen count, given, predicted *totals) float64 {
	mass := seen.float()
	switch {
	case d.factor != nil && seen.rounded() <= goodTuringLimit:
		mass *= d.factor[seen.rounded()]
	case d.absolute != nil:
		class, share := discountShare(seen)
		freed := 0.0
		for class, shares := range given.discounted {
			freed += d.absolute[class] * shares.float()
		}
		mass += freed*float64(predicted.rules)/d.rules - d.absolute[class]*share.float()
	}
	return mass / given.count.float()
}

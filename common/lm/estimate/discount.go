package estimate

// Discounts are taken from adjusted counts of 1, 2, and 3 or more.
type Discounts [3]float64

func (d *Discounts) of(count uint64) float64 {
	if count == 0 {
		return 0
	}
	return d[min(count, 3)-1]
}

func (d *Discounts) valid() bool {
	for i, amount := range d {
		if !(amount > 0 && amount <= float64(i+1)) {
			return false
		}
	}
	return true
}

// estimateDiscounts is equation 26 of Chen and Goodman, where t[k] n-grams have
// an adjusted count of k. It fails on text with too few rare n-grams: a few
// lines, or a tiny vocabulary.
func estimateDiscounts(t [6]uint64) (d Discounts, ok bool) {
	if t[1] == 0 || t[2] == 0 || t[3] == 0 {
		return d, false
	}
	y := float64(t[1]) / float64(t[1]+2*t[2])
	for k := 1; k <= len(d); k++ {
		d[k-1] = float64(k) - float64(k+1)*y*float64(t[k+1])/float64(t[k])
	}
	return d, d.valid()
}

package hmm

import "math"

// inference finds the link posteriors of one pair after another, in both
// directions, reusing its memory.
type inference struct {
	lexical
	pair      pair
	hmms      [2]hmm // by predicted side
	penalized []float32
	fertility []float32
}

// forwardAt and reverseAt are the posteriors of the link from source position i to
// target position j.
func (x *inference) forwardAt(i, j int) float32 {
	return x.hmms[target].posterior[j*len(x.pair[source])+i]
}

func (x *inference) reverseAt(i, j int) float32 {
	return x.hmms[source].posterior[i*len(x.pair[target])+j]
}

func (x *inference) task(m *Model, side int) task {
	return task{&m.moves[side], x.pair[1-side], x.pair[side], x.lift[side], m.effort.beam}
}

// runHMMs computes the posteriors, and adds to counts unless that is nil.
func (x *inference) runHMMs(m *Model, leftOut []link, counts *[2]moveCounts) {
	x.fill(m, x.pair, leftOut)
	for side := range x.hmms {
		h, t := &x.hmms[side], x.task(m, side)
		h.forward(t)
		for range m.effort.rounds - 1 {
			h.backward(nil)
			t.lift = x.penalize(x.lift[side], h.posterior, len(t.given))
			h.forward(t)
		}
		if counts == nil {
			h.backward(nil)
		} else {
			h.backward(&counts[side])
		}
	}
}

// penalize is a mean-field fertility model, which an HMM lacks: it weakens a link
// by the links that its given word is expected to have with other words.
func (x *inference) penalize(lift, posterior []float32, n int) []float32 {
	x.fertility, x.penalized = zeroed(x.fertility, n), resized(x.penalized, len(lift))
	fertility := x.fertility
	for start := 0; start < len(lift); start += n {
		for i, p := range posterior[start:][:len(fertility)] {
			fertility[i] += p
		}
	}
	for start := 0; start < len(lift); start += n {
		from, to := lift[start:][:len(fertility)], x.penalized[start:][:len(fertility)]
		for i, p := range posterior[start:][:len(fertility)] {
			to[i] = from[i] * freeBonus / (1 + crowding*(fertility[i]-p))
		}
	}
	return x.penalized
}

// runModel1 computes the posteriors of IBM Model 1, which ignores word order.
func (x *inference) runModel1(m *Model, leftOut []link) {
	x.fill(m, x.pair, leftOut)
	for side, lift := range x.lift {
		n := len(x.pair[1-side])
		posterior := resized(x.hmms[side].posterior, len(lift))
		copy(posterior, lift)
		for start := 0; start < len(lift); start += n {
			row, total := posterior[start:][:n], nullProbability*float32(n)
			for _, p := range row {
				total += p
			}
			for i := range row {
				row[i] /= total
			}
		}
		x.hmms[side].posterior = posterior
	}
}

// appendAgreed appends the links on which the directions agree, with the
// geometric mean of their posteriors, where that exceeds least. Liang et al. take
// the product, which here leaves too little for rare words to learn from.
func (x *inference) appendAgreed(dst []link, least float32) []link {
	for i := range x.pair[source] {
		for j := range x.pair[target] {
			if product := x.forwardAt(i, j) * x.reverseAt(i, j); product > least*least {
				dst = append(dst, link{uint16(i), uint16(j), float32(math.Sqrt(float64(product)))})
			}
		}
	}
	return dst
}

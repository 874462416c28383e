package hmm

import "math"

// hmm runs the forward-backward algorithm for one direction.
//
// The state after each predicted word is the position of the last link, from -1
// before the first given word; a word given to the empty word keeps it (Och and
// Ney 2003). A last jump leads to the position just past the given words. Far
// jumps are uniform, so running sums handle them and a pair takes time
// proportional to the product of its lengths.
type hmm struct {
	// posterior has a row for each predicted word and a column for each given one.
	posterior []float32

	task
	origins []origin  // of every step in turn
	starts  []int     // step j leaves origins[starts[j]:starts[j+1]]
	totals  []float32 // the factor by which each step's mass was divided
	// By state, at position+1.
	mass, beta []float32
	// By the position that a jump arrives at.
	arrival, fromLeft, fromRight []float32
}

// task is what a run works on.
type task struct {
	moves            *moves
	given, predicted []word
	lift             []float32 // laid out as posterior is
	beam             float32
}

// origin is a state that survived the beam, with the jumps that leave it.
type origin struct {
	position  int32
	low, high int32 // the positions in reach
	mass      float32
	// jumps holds the probability of each near position, and at its two ends that
	// of each far one.
	jumps jumps
}

// near is the jumps to the positions from low to high.
func (o *origin) near() []float32 { return o.jumps[o.low-o.position+reach+1:][:o.high-o.low] }

func classAt(words []word, position int) uint8 {
	if position < 0 {
		return startClass
	}
	return words[position].class
}

// logLift is ln of the probability of the predicted words over their unigram
// probability, after forward.
func (h *hmm) logLift() (sum float64) {
	for _, total := range h.totals[:len(h.predicted)] {
		sum += math.Log(float64(total))
	}
	return sum
}

// forward leaves the forward probabilities in posterior.
func (h *hmm) forward(t task) {
	n := len(t.given)
	h.task, h.posterior = t, resized(h.posterior, n*len(t.predicted))
	h.origins, h.starts, h.totals = h.origins[:0], append(h.starts[:0], 0), h.totals[:0]
	h.mass, h.arrival = zeroed(h.mass, n+1), resized(h.arrival, n+1)
	h.fromLeft, h.fromRight = resized(h.fromLeft, n+2), resized(h.fromRight, n+2)
	h.mass[0] = 1
	best := float32(1)
	for j, w := range t.predicted {
		origins := h.survivors(j, best*t.beam)
		null := t.moves.null[w.class]
		total := h.jump(origins) * null
		alpha, lift, arrival := h.posterior[j*n:][:n], t.lift[j*n:][:n], h.arrival[:n]
		for i := range alpha {
			alpha[i] = arrival[i] * lift[i]
			total += alpha[i]
		}
		h.totals = append(h.totals, total)
		scale := 1 / total
		for i := range alpha {
			alpha[i] *= scale
		}
		h.mass[0] = 0
		copy(h.mass[1:], alpha)
		for k := range origins {
			h.mass[origins[k].position+1] += origins[k].mass * null * scale
		}
		best = largest(h.mass)
	}
	h.jump(h.survivors(len(t.predicted), best*t.beam))
	h.totals = append(h.totals, h.arrival[n])
}

// largest is the maximum of numbers that are not negative, whose bits sort as they do.
func largest(values []float32) float32 {
	bits := uint32(0)
	for _, value := range values {
		bits = max(bits, math.Float32bits(value))
	}
	return math.Float32frombits(bits)
}

// survivors records the states that step j leaves.
func (h *hmm) survivors(j int, least float32) []origin {
	after, end := &h.moves.after[classAt(h.predicted, j-1)], int32(len(h.given)+1)
	for state, mass := range h.mass {
		if mass < least {
			continue
		}
		position := int32(state - 1)
		h.origins = append(h.origins, origin{position: position, low: max(position-reach, 0), high: min(position+reach+1, end), mass: mass})
		h.origins[len(h.origins)-1].weigh(&h.moves.from[classAt(h.given, state-1)], after, end)
	}
	h.starts = append(h.starts, len(h.origins))
	return h.origins[h.starts[j]:]
}

// weigh sets the probabilities of the jumps to the positions before end.
func (o *origin) weigh(from, after *jumps, end int32) {
	total, first := float32(0), o.low-o.position+reach+1
	near := o.near()
	nearFrom, nearAfter := from[first:][:len(near)], after[first:][:len(near)]
	for d := range near {
		near[d] = nearFrom[d] * nearAfter[d]
		total += near[d]
	}
	if o.low > 0 {
		weight := from[farBack] * after[farBack]
		o.jumps[farBack], total = weight/float32(o.low), total+weight
	}
	if o.high < end {
		weight := from[farAhead] * after[farAhead]
		o.jumps[farAhead], total = weight/float32(end-o.high), total+weight
	}
	scale := (1 - nullProbability) / total
	for d := range o.jumps {
		o.jumps[d] *= scale
	}
}

// jump sets arrival, and returns the mass of the origins.
func (h *hmm) jump(origins []origin) (total float32) {
	arrival, fromLeft, fromRight := h.arrival, h.fromLeft, h.fromRight
	clear(arrival)
	clear(fromLeft)
	clear(fromRight)
	for k := range origins {
		o := &origins[k]
		mass, near := o.mass, o.near()
		inReach := arrival[o.low:][:len(near)]
		for i, p := range near {
			inReach[i] += mass * p
		}
		fromRight[o.low] += mass * o.jumps[farBack]
		fromLeft[o.high] += mass * o.jumps[farAhead]
		total += mass
	}
	var left, right float32
	for i, last := 0, len(arrival)-1; i <= last; i++ {
		left, right = left+fromLeft[i], right+fromRight[last+1-i]
		arrival[i] += left
		arrival[last-i] += right
	}
	return total
}

// backward completes the posteriors, and adds to counts unless that is nil.
func (h *hmm) backward(counts *moveCounts) {
	n, last := len(h.given), len(h.predicted)
	h.beta = zeroed(h.beta, n+1)
	clear(h.arrival)
	h.arrival[n] = 1 / h.totals[last]
	h.retreat(last, 0, counts)
	h.arrival[n] = 0
	for j := last - 1; j >= 0; j-- {
		scale, linked := 1/h.totals[j], float32(0)
		posterior, lift, beta, arrival := h.posterior[j*n:][:n], h.lift[j*n:][:n], h.beta[1:][:n], h.arrival[:n]
		for i := range posterior {
			arrival[i] = lift[i] * beta[i] * scale
			posterior[i] *= beta[i]
			linked += posterior[i]
		}
		class := h.predicted[j].class
		if counts != nil {
			counts.nulls[class] += toFixed(max(1-linked, 0))
			counts.words[class] += fixedOne
		}
		h.retreat(j, h.moves.null[class]*scale, counts)
	}
}

// retreat moves beta to before step j. arrival holds the probability of all that
// follows an arrival at each position.
func (h *hmm) retreat(j int, null float32, counts *moveCounts) {
	const leastCounted = 0.01
	arrival, before, beyond := h.arrival, h.fromLeft, h.fromRight
	var left, right float32
	before[0], beyond[len(arrival)] = 0, 0
	for i, last := 0, len(arrival)-1; i <= last; i++ {
		left, right = left+arrival[i], right+arrival[last-i]
		before[i+1], beyond[last-i] = left, right
	}
	earlier := h.mass
	clear(earlier)
	for k := h.starts[j]; k < h.starts[j+1]; k++ {
		o := &h.origins[k]
		near := o.near()
		back, ahead := o.jumps[farBack]*before[o.low], o.jumps[farAhead]*beyond[o.high]
		beta, inReach := back+ahead, arrival[o.low:][:len(near)]
		for i, p := range near {
			beta += p * inReach[i]
		}
		earlier[o.position+1] = beta + null*h.beta[o.position+1]
		if counts != nil && beta*o.mass > leastCounted {
			from, after := &counts.from[classAt(h.given, int(o.position))], &counts.after[classAt(h.predicted, j-1)]
			o.jumps[farBack], o.jumps[farAhead] = back, ahead
			for i := range near {
				near[i] *= inReach[i]
			}
			for d, p := range o.jumps {
				count := toFixed(p * o.mass)
				from[d] += count
				after[d] += count
			}
		}
	}
	h.beta, h.mass = earlier, h.beta
}

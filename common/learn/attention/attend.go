package attention

import (
	"math"

	"phrasepipe/common/sys/simd"
)

// impossible is a score that softmax turns into exactly 0.
const impossible = -1e30

var keyScale = float32(1 / math.Sqrt(HeadSize))

// attention is one use of multi-head attention.
type attention struct {
	query, keyValue, mix *linear
	distances            tensor // none between two sentences
	spans                []span
	causal               bool
	linked               []extent
}

// attend adds to x what its rows find in memory, or without one, in each other.
func (p *pass) attend(x states, memory *states, a attention) {
	mark := p.used
	in, normalizeBackward := p.normalize(x)
	attended := in
	if memory != nil {
		attended = memory.values
	}
	queries, keyValues, found := p.times(in, a.query), p.times(attended, a.keyValue), p.matrix(in.Rows, p.width)
	var shares []simd.Matrix
	for _, s := range a.spans {
		mark := p.used
		if spanShares := p.attendSpan(&a, s, queries, keyValues, found); p.learning() {
			shares = append(shares, spanShares)
		} else {
			p.used = mark
		}
	}
	addBackward := p.addTimes(x, found, a.mix)
	p.record(mark, func() {
		found := states{found, addBackward()}
		queries, keyValues := states{queries, p.matrix(in.Rows, p.width)}, p.newStates(keyValues)
		for i, s := range a.spans {
			p.attendSpanBackward(&a, s, queries, keyValues, found.gradient, shares[i])
		}
		inGradient := p.matrix(in.Rows, p.width)
		p.timesBackward(inGradient, simd.Set, in, a.query, queries.gradient)
		attendedGradient := inGradient
		if memory != nil {
			attendedGradient = memory.gradient
		}
		p.timesBackward(attendedGradient, simd.Add, attended, a.keyValue, keyValues.gradient)
		normalizeBackward(inGradient)
	})
}

// gather copies a span's keys, scaled, and its values, with zeros up to a whole panel.
func (p *pass) gather(s span, keyValues simd.Matrix) (keys, values simd.Matrix) {
	d := p.width
	both := p.matrix(simd.Padded(len(s.keys)), 2*d)
	for i, key := range s.keys {
		simd.Scale(both.Row(i)[:d], keyScale, keyValues.Row(int(key)))
		copy(both.Row(i)[d:], keyValues.Row(int(key))[d:])
	}
	clear(both.Data[len(s.keys)*2*d:])
	return both.ColRange(0, d), both.ColRange(d, 2*d)
}

func headOf(m simd.Matrix, head int) simd.Matrix {
	return m.ColRange(head*HeadSize, (head+1)*HeadSize)
}

// sees gives the position of a span's row among its keys, and how many of them it may use.
func (a *attention) sees(s span, row int) (position, visible int) {
	if position = len(s.keys) - (s.to - s.from) + row; a.causal {
		return position, position + 1
	}
	return position, len(s.keys)
}

func distanceIndex(distance int) int { return reach + max(-reach, min(distance, reach)) }

// attendSpan fills a span's rows of found, and returns each head's share for each key.
func (p *pass) attendSpan(a *attention, s span, queries, keyValues, found simd.Matrix) simd.Matrix {
	rows, heads, count := s.to-s.from, p.width/HeadSize, len(s.keys)
	all := p.matrix(heads*rows, simd.Padded(count))
	mark := p.used
	keys, values := p.gather(s, keyValues)
	room := p.matrix(keys.Rows, HeadSize).Data
	for head := range heads {
		shares := all.RowRange(head*rows, (head+1)*rows)
		simd.Product(shares, headOf(queries.RowRange(s.from, s.to), head), headOf(keys, head).PackTransposed(room), simd.Set)
		for i := range rows {
			row := shares.Row(i)
			position, visible := a.sees(s, i)
			if a.distances.rows > 0 {
				biases := a.distances.in(p.weights).Row(head)
				for j := range row[:visible] {
					row[j] += biases[distanceIndex(j-position)]
				}
			}
			for j := visible; j < len(row); j++ {
				row[j] = impossible
			}
			simd.Softmax(row)
		}
		simd.Product(headOf(found.RowRange(s.from, s.to), head), shares.ColRange(0, count), headOf(values.RowRange(0, count), head).InPlace(), simd.Set)
	}
	if a.linked != nil {
		for i, linked := range a.linked[s.from:s.to] {
			if linked.to > linked.from {
				p.linkLoss -= float64(p.guidance) * math.Log(float64(linkedShare(all.Row(i), linked)+linkFloor))
			}
		}
	}
	p.used = mark
	return all
}

// The first head of the last layer is also taught to follow the word links (Garg
// et al. 2019). Its loss is -ln(linkFloor + the share of the linked word's pieces).
const linkFloor = 0.01

func linkedShare(shares []float32, linked extent) (sum float32) {
	for _, share := range shares[linked.from:linked.to] {
		sum += share
	}
	return sum
}

func (p *pass) attendSpanBackward(a *attention, s span, queries, keyValues states, foundGradient, all simd.Matrix) {
	mark, rows, count, d := p.used, s.to-s.from, len(s.keys), p.width
	keys, values := p.gather(s, keyValues.values)
	room, scores := p.matrix(keys.Rows, HeadSize).Data, p.matrix(rows, keys.Rows)
	keyGradient, valueGradient := p.matrix(count, d), p.matrix(count, d)
	for head := range d / HeadSize {
		own := func(m simd.Matrix) simd.Matrix { return headOf(m.RowRange(s.from, s.to), head) }
		shares := all.RowRange(head*rows, (head+1)*rows)
		simd.Product(headOf(valueGradient, head), shares.ColRange(0, count), own(foundGradient).InPlace(), simd.TransposeLeft)
		simd.Product(scores, own(foundGradient), headOf(values, head).PackTransposed(room), simd.Set)
		for i := range rows {
			row, share := scores.Row(i), shares.Row(i)
			if head == 0 && a.linked != nil {
				linked := a.linked[s.from+i]
				pull := p.guidance / (linkedShare(share, linked) + linkFloor)
				for j := linked.from; j < linked.to; j++ {
					row[j] -= pull
				}
			}
			// The gradient of the shares becomes that of their scores.
			position, visible := a.sees(s, i)
			mean := simd.Dot(row[:visible], share)
			for j := range row[:count] {
				row[j] = share[j] * (row[j] - mean)
			}
			if a.distances.rows > 0 {
				biases := a.distances.in(p.gradients).Row(head)
				for j, gradient := range row[:visible] {
					biases[distanceIndex(j-position)] += gradient
				}
			}
		}
		simd.Product(own(queries.gradient), scores.ColRange(0, count), headOf(keys.RowRange(0, count), head).InPlace(), simd.Set)
		simd.Product(headOf(keyGradient, head), scores.ColRange(0, count), own(queries.values).InPlace(), simd.TransposeLeft)
	}
	for i, key := range s.keys {
		simd.AddScaled(keyValues.gradient.Row(int(key))[:d], keyScale, keyGradient.Row(i))
		simd.AddScaled(keyValues.gradient.Row(int(key))[d:], 1, valueGradient.Row(i))
	}
	p.used = mark
}

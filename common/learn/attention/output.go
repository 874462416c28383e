package attention

import (
	"math"

	"phrasepipe/common/sys/simd"
)

// outputRows is how many rows' probabilities are held at once.
const outputRows = 96

// predict appends the log probability of each of b.next. In learning, where no row
// is shared, it also starts the gradient of their negated sum on its way back.
func (p *pass) predict(dst []float64, b *batch) []float64 {
	out := p.forward(b)
	logTotals := p.matrix(1, len(b.decoded)).Data
	l := b.sections[0].output
	first, _ := p.outputs(l)
	table := &p.outputFactors[l]
	for from := 0; from < len(b.decoded); from += outputRows {
		mark, to := p.used, min(len(b.decoded), from+outputRows)
		vectors := out.values.RowRange(from, to)
		shares := p.shares(l, vectors, logTotals[from:to])
		if p.learning() {
			for i := range shares.Rows {
				shares.Row(i)[int(b.next[from+i])-first]--
				simd.AddScaled(p.biases[l].in(p.gradients).Data, 1, shares.Row(i))
			}
			simd.Product(out.gradient.RowRange(from, to), shares, table.backward, simd.Set)
			simd.Product(table.in(p.gradients), shares, vectors.Pack(p.matrix(to-from, p.width).Data), simd.Add|simd.TransposeLeft)
		}
		p.used = mark
	}
	embeddings, biases := p.embeddings.in(p.weights), p.biases[l].in(p.weights).Data
	for i, row := range b.paths {
		next := int(b.next[i])
		dst = append(dst, float64(simd.Dot(out.values.Row(int(row)), embeddings.Row(next))+biases[next-first]-logTotals[row]))
	}
	return dst
}

// shares gives, for each vector, the probability of every piece of a language. It sets
// logTotals to what turns a score into a log probability.
func (p *pass) shares(l language, vectors simd.Matrix, logTotals []float32) simd.Matrix {
	table, biases := &p.outputFactors[l], p.biases[l].in(p.weights).Data
	shares := p.matrix(vectors.Rows, table.rows)
	simd.Product(shares, vectors, table.forward, simd.Set)
	for i := range shares.Rows {
		row := shares.Row(i)
		simd.AddScaled(row[:len(biases)], 1, biases)
		for j := len(biases); j < len(row); j++ {
			row[j] = impossible
		}
		largest, sum := simd.Softmax(row)
		logTotals[i] = largest + float32(math.Log(float64(sum)))
	}
	return shares
}

package noise

import (
	"math"
	"math/rand/v2"
)

// example is a pair's features, with the label +1 for a translation and -1 for a
// swapped pair.
type example struct {
	features features
	label    float64
}

// svm is a linear support vector machine. Models store it as it is.
type svm struct {
	weights features
	bias    float64
	// A feature is clipped to the range that training saw. Beyond it, one extreme
	// length or count would outweigh everything else.
	low, high features
}

func (m *svm) score(f *features) float64 {
	sum := m.bias
	for k, value := range f {
		sum += m.weights[k] * min(max(value, m.low[k]), m.high[k])
	}
	return sum
}

// trainSVM minimises |w|²/2 + cost × the sum of hinge losses, over features
// scaled to mean 0 and variance 1.
func trainSVM(examples []example, random *rand.Rand) svm {
	m := svm{low: examples[0].features, high: examples[0].features}
	var mean, scale features
	for k := range featureCount {
		var sum, squares float64
		for i := range examples {
			value := examples[i].features[k]
			sum, squares = sum+value, squares+value*value
			m.low[k], m.high[k] = min(m.low[k], value), max(m.high[k], value)
		}
		mean[k] = sum / float64(len(examples))
		if variance := squares/float64(len(examples)) - mean[k]*mean[k]; variance > 1e-9 {
			scale[k] = 1 / math.Sqrt(variance)
		}
	}
	points := make([]point, len(examples))
	for i, e := range examples {
		for k, value := range e.features {
			points[i][k] = e.label * (value - mean[k]) * scale[k]
		}
		points[i][featureCount] = e.label
	}
	w := descend(points, random)
	m.bias = w[featureCount]
	for k := range featureCount {
		m.weights[k] = w[k] * scale[k]
		m.bias -= m.weights[k] * mean[k]
	}
	return m
}

// point is the scaled features and a constant 1 for the bias, times the label.
type point [featureCount + 1]float64

func (p *point) dot(q *point) (sum float64) {
	for k := range p {
		sum += p[k] * q[k]
	}
	return sum
}

// descend is dual coordinate descent (Hsieh et al. 2008), the method of the
// paper's LIBLINEAR. It keeps w equal to the sum of alpha[i] × points[i].
func descend(points []point, random *rand.Rand) (w point) {
	const maxEpochs, tolerance = 200, 0.01
	alpha, order := make([]float64, len(points)), random.Perm(len(points))
	for range maxEpochs {
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		worst := 0.0
		for _, i := range order {
			p := &points[i]
			gradient := w.dot(p) - 1
			if alpha[i] == 0 && gradient >= 0 || alpha[i] == cost && gradient <= 0 {
				continue
			}
			worst = max(worst, math.Abs(gradient))
			next := min(max(alpha[i]-gradient/p.dot(p), 0), cost)
			for k := range w {
				w[k] += (next - alpha[i]) * p[k]
			}
			alpha[i] = next
		}
		if worst < tolerance {
			break
		}
	}
	return w
}

package strict

import (
	"math"
	"math/rand/v2"
)

const featureCount, hiddenUnits = 23, 16

type features [featureCount]float32

type example struct {
	features
	label float32 // 0 or 1
}

// network is logistic regression over one hidden layer. A linear model will not do,
// since what a difference in length means depends on the length.
type network struct {
	mean, scale features
	hidden      [hiddenUnits]struct {
		in        features
		bias, out float32
	}
	bias float32
}

func (n *network) standardize(f *features) {
	for i := range f {
		f[i] = (f[i] - n.mean[i]) * n.scale[i]
	}
}

func (n *network) score(f *features) float32 {
	var activations [hiddenUnits]float32
	n.standardize(f)
	return n.forward(f, &activations)
}

func (n *network) forward(f *features, activations *[hiddenUnits]float32) float32 {
	logOdds := n.bias
	for h := range n.hidden {
		unit := &n.hidden[h]
		sum := unit.bias
		for i := range f {
			sum += unit.in[i] * f[i]
		}
		activations[h] = max(sum, 0)
		logOdds += unit.out * activations[h]
	}
	return logOdds
}

// train is stochastic gradient descent, at a rate that falls to zero.
func (n *network) train(examples []example, random *rand.Rand) {
	const epochs, firstRate = 15, 0.01
	n.start(examples, random)
	var activations [hiddenUnits]float32
	steps := epochs * len(examples)
	for step := range steps {
		e := &examples[random.IntN(len(examples))]
		probability := 1 / (1 + math.Exp(-float64(n.forward(&e.features, &activations))))
		change := firstRate * float32(steps-step) / float32(steps) * (e.label - float32(probability))
		n.bias += change
		for h, activation := range activations {
			if unit := &n.hidden[h]; activation > 0 {
				back := change * unit.out
				unit.out, unit.bias = unit.out+change*activation, unit.bias+back
				for i := range unit.in {
					unit.in[i] += back * e.features[i]
				}
			}
		}
	}
}

// start gives the features mean 0 and variance 1, and draws the first weights.
func (n *network) start(examples []example, random *rand.Rand) {
	for i := range featureCount {
		var sum, squares float64
		for _, e := range examples {
			sum, squares = sum+float64(e.features[i]), squares+float64(e.features[i])*float64(e.features[i])
		}
		mean := sum / float64(len(examples))
		n.mean[i], n.scale[i] = float32(mean), float32(1/math.Sqrt(squares/float64(len(examples))-mean*mean+0.01))
	}
	for i := range examples {
		n.standardize(&examples[i].features)
	}
	for h := range n.hidden {
		n.hidden[h].out = float32(random.NormFloat64() / 4)
		for i := range featureCount {
			n.hidden[h].in[i] = float32(random.NormFloat64() / 4)
		}
	}
}

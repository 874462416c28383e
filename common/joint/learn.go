package joint

import (
	"math"
	"math/rand/v2"
)

const (
	learningRate = 0.06
	inputDropout = 0.1
	initialRange = 0.1
	noiseSamples = 16 // for words; half as many for jumps
	// Noise is drawn from a table, by frequency raised to noiseFlattening.
	noiseTableSize  = 1 << 16
	noiseFlattening = 0.75
)

// learner trains one network by stochastic gradient descent on noise-contrastive
// estimation (Gutmann and Hyvärinen 2010).
type learner struct {
	*network
	random   *rand.Rand
	noise    []word    // each output as often as it is to be drawn
	logNoise []float32 // ln of an output's expected number of draws
	samples  int

	terms            []term
	hidden, gradient []float32
}

func newLearner(s shape, outputCounts []float64, random *rand.Rand) *learner {
	l := &learner{
		network: &network{s, make([]float32, s.inputRows()*s.hidden), make([]float32, s.outputRows()*s.hidden), make([]float32, s.outputRows())},
		random:  random, hidden: make([]float32, s.hidden), gradient: make([]float32, s.hidden), logNoise: make([]float32, s.outputRows()),
		samples: noiseSamples,
	}
	if s.outputs == jumps {
		l.samples /= 2
	}
	for _, table := range [][]float32{l.inputs, l.outputs} {
		for i := range table {
			table[i] = initialRange * (random.Float32() - 0.5)
		}
	}
	var total, flattened float64
	for _, count := range outputCounts {
		total, flattened = total+count+1, flattened+math.Pow(count+1, noiseFlattening)
	}
	for w, count := range outputCounts {
		l.biases[w] = float32(math.Log((count + 1) / total))
		l.logNoise[w] = float32(math.Ceil(noiseTableSize * math.Pow(count+1, noiseFlattening) / flattened))
		for range int(l.logNoise[w]) {
			l.noise = append(l.noise, word(w))
		}
	}
	for w, entries := range l.logNoise {
		l.logNoise[w] = float32(math.Log(float64(l.samples) * float64(entries) / float64(len(l.noise))))
	}
	return l
}

// learn takes one step toward telling an event's output from noise.
func (l *learner) learn(source []word, e *event, rate float32) {
	l.forward(source, e)
	clear(l.gradient)
	l.contrast(e.output, 1, rate)
	for range l.samples {
		l.contrast(l.noise[l.random.IntN(len(l.noise))], 0, rate)
	}
	for i, value := range l.hidden {
		active := uint32(-int32(math.Float32bits(value)) >> 31)
		l.gradient[i] = math.Float32frombits(math.Float32bits(l.gradient[i]) & active)
	}
	for _, t := range l.terms {
		addScaled(l.input(t.row), t.weight, l.gradient)
	}
}

// forward hides some inputs at random, so that no few of them can explain an event.
func (l *learner) forward(source []word, e *event) {
	l.terms = l.appendHistory(l.appendSource(l.terms[:0], source, e.anchor), e)
	kept := l.terms[:0]
	for _, t := range l.terms {
		if l.random.Float64() >= inputDropout {
			kept = append(kept, term{t.row, t.weight / (1 - inputDropout)})
		}
	}
	l.terms = kept
	clear(l.hidden)
	l.addTerms(l.hidden, l.terms)
	rectify(l.hidden)
}

func (l *learner) contrast(w word, label, rate float32) {
	const settled = 1e-3
	logOdds := float64(l.score(l.hidden, w) - l.logNoise[w])
	if mistake := label - float32(1/(1+math.Exp(-logOdds))); mistake > settled || mistake < -settled {
		addScaled(l.gradient, rate*mistake, l.output(w))
		addScaled(l.output(w), rate*mistake, l.hidden)
		l.biases[w] += rate * mistake
	}
}

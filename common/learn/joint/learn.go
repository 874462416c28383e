package joint

import (
	"math"
	"math/rand/v2"

	"phrasepipe/common/sys/hugepages"
	"phrasepipe/common/sys/simd"
)

const (
	learningRate = 0.06
	inputDropout = 0.2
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

	terms, bag          []term
	hidden, gradient    []float32
	bagSum, bagGradient []float32
	contrasts           []contrast
}

// contrast is an output to move toward its label: 1 for the true one, 0 for noise.
type contrast struct {
	output       word
	label, score float32
}

func newLearner(s shape, outputCounts []float64, random *rand.Rand) *learner {
	l := &learner{
		network: &network{
			shape: s, inputs: hugepages.Make[float32](s.inputRows() * s.hidden),
			outputs: make([]float32, s.outputRows()*s.hidden), biases: make([]float32, s.outputRows()),
		},
		random: random, hidden: make([]float32, s.hidden), gradient: make([]float32, s.hidden), logNoise: make([]float32, s.outputRows()),
		samples: noiseSamples, bagSum: make([]float32, s.hidden), bagGradient: make([]float32, s.hidden),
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

// learnSentence takes a step for each event. Events with the same bag of words
// share its sum, and update its rows once.
func (l *learner) learnSentence(source []word, events []event, rate float32) {
	for len(events) > 0 {
		first := bagStart(source, events[0].anchor)
		l.bag = l.dropSome(l.appendBag(l.bag[:0], source, first))
		clear(l.bagSum)
		clear(l.bagGradient)
		l.addTerms(l.bagSum, l.bag)
		for ; len(events) > 0 && bagStart(source, events[0].anchor) == first; events = events[1:] {
			l.learn(source, &events[0], rate)
			simd.AddScaled(l.bagGradient, 1, l.gradient)
		}
		l.update(l.bag, l.bagGradient)
	}
}

// learn takes one step toward telling an event's output from noise.
func (l *learner) learn(source []word, e *event, rate float32) {
	const settled = 1e-2
	l.terms = l.dropSome(l.appendHistory(l.appendWindow(l.terms[:0], source, e.anchor), e))
	copy(l.hidden, l.bagSum)
	l.addTerms(l.hidden, l.terms)
	simd.Rectify(l.hidden, l.hidden)

	l.contrasts = append(l.contrasts[:0], contrast{output: e.output, label: 1})
	for range l.samples {
		l.contrasts = append(l.contrasts, contrast{output: l.noise[l.random.IntN(len(l.noise))]})
	}
	// Scoring all of them first lets their cache misses overlap.
	for i, c := range l.contrasts {
		l.contrasts[i].score = l.score(l.hidden, c.output) - l.logNoise[c.output]
	}
	clear(l.gradient)
	for _, c := range l.contrasts {
		if mistake := c.label - sigmoid(c.score); mistake > settled || mistake < -settled {
			simd.AddScaled(l.gradient, rate*mistake, l.output(c.output))
			simd.AddScaled(l.output(c.output), rate*mistake, l.hidden)
			l.biases[c.output] += rate * mistake
		}
	}
	simd.Rectify(l.gradient, l.hidden)
	l.update(l.terms, l.gradient)
}

func (l *learner) update(terms []term, gradient []float32) {
	for _, t := range terms {
		simd.AddScaled(l.input(t.row), t.weight, gradient)
	}
}

// dropSome hides some inputs at random, so that no few of them can explain an event.
func (l *learner) dropSome(terms []term) []term {
	kept := terms[:0]
	for _, t := range terms {
		if l.random.Float32() >= inputDropout {
			kept = append(kept, term{t.row, t.weight / (1 - inputDropout)})
		}
	}
	return kept
}

// sigmoid takes (1 + x/64)^64 for e^x, which is close wherever the result is not
// nearly 0 or 1.
func sigmoid(x float32) float32 {
	power := 1 - max(-32, min(x, 32))/64
	for range 6 {
		power *= power
	}
	return 1 / (1 + power)
}

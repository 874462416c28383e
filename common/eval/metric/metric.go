// Package metric scores translations. Every metric reduces a hypothesis to
// statistics that add up over sentences, so that bleu, the tuners, the
// rerankers and the significance tests work with any of them.
package metric

// Stats are the sufficient statistics of one sentence, or the sum over many.
type Stats []float64

// Add adds other to s.
func (s Stats) Add(other Stats) {
	for i, value := range other {
		s[i] += value
	}
}

// Subtract takes other from s.
func (s Stats) Subtract(other Stats) {
	for i, value := range other {
		s[i] -= value
	}
}

// Metric is one way of scoring, with its options.
type Metric interface {
	// Name is what a score is printed under, such as "BLEU".
	Name() string
	// Size is the length of its Stats.
	Size() int
	// Prepare digests references[sentence][alternative], once for all hypotheses.
	Prepare(references [][]string) Scorer
	// Score turns summed statistics into the figure that is reported.
	Score(total Stats) float64
	// LowerIsBetter is true of error rates.
	LowerIsBetter() bool
}

// Scorer compares hypotheses with prepared references, from any goroutine.
type Scorer interface {
	// Stats overwrites dst with the statistics of a hypothesis for a sentence.
	Stats(dst Stats, sentence int, hypothesis string)
}

// Gain is the score with its sign chosen so that more is better.
func Gain(m Metric, total Stats) float64 {
	if m.LowerIsBetter() {
		return -m.Score(total)
	}
	return m.Score(total)
}

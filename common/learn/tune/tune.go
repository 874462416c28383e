// Package tune chooses the weights of a linear model so that the best candidates
// in k-best lists score well under a metric.
//
// A Pool accumulates the lists; Tune hands them to MERT, minimum-risk training,
// batch MIRA or PRO. Learner is the large-margin update alone, for training with
// the decoder in the loop.
package tune

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
)

// Options choose and adjust a tuner. Embed them in a command with `embed:""`.
type Options struct {
	Tuner            string  `default:"min-risk" enum:"min-risk,mert,mira,pro,pro-interpolated" placeholder:"NAME" help:"min-risk (default), mert, mira, pro or pro-interpolated."`
	Seed             uint64  `default:"1" placeholder:"N" help:"Seed of the random choices (default 1)."`
	Regularization   float64 `default:"1" placeholder:"X" help:"Multiplies the tuner's own restraint on the weights (default 1). Not for mert."`
	MaxStep          float64 `placeholder:"X" help:"Move the dense weights by at most this share of their size (default: no limit). A tuning loop needs a limit, such as 0.3."`
	MinSentences     int     `default:"2" placeholder:"N" help:"Tune a sparse feature only if it tells candidates apart in N sentences (default 2)."`
	Restarts         int     `default:"20" placeholder:"N" help:"mert: random starting points besides the given weights (default 20)."`
	RandomDirections int     `default:"3" placeholder:"N" help:"mert: random directions after each round of the axes (default 3)."`
	Epochs           int     `default:"30" placeholder:"N" help:"mira: passes over the sentences (default 30)."`
}

const maxRepeats = 100_000

// Validate refuses settings that no tuner can work with.
func (o Options) Validate() error {
	for _, count := range []struct {
		flag         string
		value, least int
	}{
		{"--min-sentences", o.MinSentences, 1}, {"--restarts", o.Restarts, 0},
		{"--random-directions", o.RandomDirections, 0}, {"--epochs", o.Epochs, 1},
	} {
		if count.value < count.least || count.value > maxRepeats {
			return fmt.Errorf("%s must be between %d and %d", count.flag, count.least, maxRepeats)
		}
	}
	if !(o.Regularization >= 1e-9 && o.Regularization <= 1e9) {
		return fmt.Errorf("--regularization must be between 1e-9 and 1e9, not %v", o.Regularization)
	}
	if !(o.MaxStep >= 0) {
		return fmt.Errorf("--max-step must not be negative")
	}
	return nil
}

// random gives each task its own generator, so that threads do not matter.
func (o Options) random(task int) *rand.Rand { return rand.New(rand.NewPCG(o.Seed, uint64(task))) }

// Report says how a step of tuning went.
type Report struct {
	Metric        string
	LowerIsBetter bool
	Decoded       float64 // the score of the first hypotheses of the last lists
	Length        float64 // their length over the references'
	Guarded       float64 // Decoded, made worse if Length is far from 1
	Predicted     float64 // the score of the candidates that the new weights choose
	Candidates    int
	Added         int     // candidates that only the last lists have
	Changed       float64 // the share of sentences for which the new weights choose anew
	Limited       bool    // MaxStep held the weights back
	Tuned         int     // weights that were free to move
	Held          int     // sparse weights that MERT had to leave alone
}

// Write prints one "name⇥value" line for each figure.
func (r Report) Write(w io.Writer) error {
	better := "higher"
	if r.LowerIsBetter {
		better = "lower"
	}
	_, err := fmt.Fprintf(w, "metric\t%s\nbetter\t%s\ndecoded\t%.4f\npredicted\t%.4f\ncandidates\t%d\nadded\t%d\nchanged\t%.4f\ntuned\t%d\nlength\t%.4f\nguarded\t%.4f\nlimited\t%t\n",
		r.Metric, better, r.Decoded, r.Predicted, r.Candidates, r.Added, r.Changed, r.Tuned, r.Length, r.Guarded, r.Limited)
	return err
}

// Tune changes the pool's Weights, and uses the pool up.
func (p *Pool) Tune(options Options) (Report, error) {
	report := Report{
		Metric: p.metric.Name(), LowerIsBetter: p.metric.LowerIsBetter(), Added: p.added,
		Decoded: p.metric.PlainScore(p.decoded), Length: p.metric.Ratio(p.decoded), Guarded: p.metric.Score(p.decoded),
	}
	if options.Tuner == "mert" {
		options.MinSentences = math.MaxInt
		for _, info := range p.weights.features {
			if info.sparse && !info.fixed {
				report.Held++
			}
		}
	}
	q, err := p.problem(options.MinSentences)
	if err != nil {
		return report, err
	}
	tuned := q.start
	if len(tuned) > 0 {
		if tuned, err = q.solve(options, p.weights.scaleIsFree()); err != nil {
			return report, err
		}
		tuned = slices.Clone(tuned) // it may be the start itself
		q.mendLength(tuned)
		if options.MaxStep > 0 {
			tuned, report.Limited = q.limitStep(tuned, options.MaxStep, p.weights.scaleIsFree(), p.passes == 1)
		}
	}
	before, after := q.choose(q.start), q.choose(tuned)
	for i := range before {
		if before[i] != after[i] {
			report.Changed += 1 / float64(len(before))
		}
	}
	report.Predicted, report.Candidates, report.Tuned = p.metric.PlainScore(q.total(after)), q.size, len(tuned)
	for place, index := range q.origin {
		p.weights.values[index] = tuned[place]
	}
	p.weights.normalize()
	return report, nil
}

func (p *problem) solve(options Options, scaleIsFree bool) ([]float64, error) {
	switch options.Tuner {
	case "min-risk":
		return p.minRisk(options)
	case "mert":
		return p.mert(options)
	case "mira":
		return p.mira(options)
	case "pro":
		return p.pro(options)
	case "pro-interpolated":
		return p.proInterpolated(options, scaleIsFree)
	}
	return nil, fmt.Errorf("there is no tuner %q", options.Tuner)
}

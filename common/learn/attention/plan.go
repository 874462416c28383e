package attention

import (
	"math"

	"phrasepipe/common/sys/simd"
)

// A budget of time becomes one of arithmetic, so that the model depends neither on
// the clock nor on the threads. These are the multiplications and additions in a
// second of training on two cores of an AMD Zen 3, with the assembly and without.
// NEON is given as much as AVX2, so that it makes as good a model.
const (
	vectorizedSpeed = 110e9
	portableSpeed   = 5e9
)

func workInAMinute() float64 {
	if simd.Vectorized {
		return 60 * vectorizedSpeed
	}
	return 60 * portableSpeed
}

const (
	// maxPasses bounds the time spent on a small corpus.
	maxPasses = 40
	// A step learns from several groups of examples, each in both directions, in parallel.
	minGroups, maxGroups = 2, 8
)

// plan is how training will spend its budget.
type plan struct {
	steps       int
	groups      int
	groupPieces int
	passes      float64
	// The run ends at end. If that was brought forward, it was at step stopped.
	end, stopped int
}

func newPlan(n *network, examples []example, minutes float64) plan {
	budget := minutes * workInAMinute()
	var pieces, work float64
	for i := range examples {
		pieces, work = pieces+float64(examples[i].size()), work+n.learningWork(&examples[i])
	}
	// Batches and steps both grow as the square root of what there is time to read.
	batch := math.Sqrt(pieces * min(budget/work, maxPasses))
	p := plan{groups: max(minGroups, min(int(batch/1000), maxGroups))}
	p.groupPieces = max(1, min(int(batch)/p.groups, 2000))
	// A group ends with the example that fills it.
	batch = float64(p.groups) * (float64(p.groupPieces) + pieces/float64(len(examples))/2)
	p.steps = int(math.Ceil(min(budget/(batch*work/pieces+n.updateWork()), maxPasses*pieces/batch)))
	p.passes = float64(p.steps) * batch / pieces
	p.end = p.steps
	return p
}

func (p plan) passesAt(step int) float64 { return p.passes * float64(step) / float64(p.steps) }

// nextCheck is the step at which the held-out pairs are next scored.
func (p plan) nextCheck(step int) int {
	const mostChecks, fewestSteps = 20, 25
	checks := max(1, min(p.steps/fewestSteps, mostChecks))
	return min(p.end, step+(p.steps+checks-1)/checks)
}

// stopSoon leaves a few steps in which the rates fall to nothing, since that often
// lowers a loss that has stalled.
func (p *plan) stopSoon(step int) {
	if p.stopped == 0 {
		p.stopped, p.end = step, min(p.end, step+step/5+1)
	}
}

// guidance is the weight of the word links, which help most at the start.
func (p plan) guidance(step int) float32 { return float32(0.5 * (1 - float64(step)/float64(p.steps))) }

// learningWork counts the operations of an example's products, forward and back.
func (s shape) learningWork(e *example) (work float64) {
	d := s.width
	for l, side := range e.sides {
		own, other := len(side)+1, len(e.sides[language(l).other()])+1
		from, to := s.outputs(language(l))
		perLayer := d * (4*d + 2*s.inner + 2*attentionCost*own)
		perRow := s.encoderLayers*perLayer + s.decoderLayers*2*d*d
		for _, t := range tasks {
			if t.output == language(l) {
				perRow += s.decoderLayers*(perLayer+d*(2*d+2*attentionCost*other)) + d*(d+to-from)
			}
		}
		work += 6 * float64(own) * float64(perRow)
	}
	return work
}

// attentionCost is how much slower attention's small products are than the others.
const attentionCost = 4

// updateWork counts the operations of one step of the optimizer.
func (n *network) updateWork() float64 {
	const perWeight = 300 // in effect: Adam and the sums wait on division and memory
	work := perWeight * float64(len(n.weights))
	for _, l := range n.linears {
		side := float64(min(l.rows, l.cols))
		work += newtonSchulzRounds * side * (4*float64(l.rows*l.cols) + 2*side*side)
	}
	return work
}

// dropout starts once pairs come round again, and grows the more often they do.
func (p plan) dropout(step int) float64 {
	return 0.05 * math.Log2(max(1, p.passesAt(step)/2))
}

// rates rise quickly, and then fall evenly to nothing at the last step. A longer
// run takes smaller steps, and one with more passes forgets more.
func (p plan) rates(step int) (rate, decay float64) {
	const warmUp, coolDown = 0.03, 0.8 // shares of the run
	steps := float64(p.steps)
	done := (float64(step) + 0.5) / steps
	pace := min(done/warmUp, 1, (1-done)/coolDown)
	if p.stopped > 0 {
		pace *= float64(p.end-step) / float64(p.end-p.stopped)
	}
	return pace * 0.025 * min(1, math.Pow(1000/steps, 0.25)), pace * min(0.01, 1.7*math.Sqrt(p.passes)/steps)
}

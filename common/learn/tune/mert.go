package tune

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/sys/parallel"
)

const (
	mertRounds = 30
	// minImprovement, in points of the metric, is what a step must bring.
	minImprovement = 1e-4
	// minInterval, relative to the weights, leaves out optima so narrow that they
	// would not survive writing the weights down.
	minInterval = 1e-5
	// maxStep, relative to the weights, keeps them from outgrowing the fixed ones.
	maxStep = 10
)

// mert is minimum error rate training (Och 2003): exact line searches along each
// axis and along random directions (Cer et al. 2008), from the given weights and
// from random ones. The best end point wins.
func (p *problem) mert(options Options) ([]float64, error) {
	columns, spreads := p.columns(), p.denseSpreads()
	ends, gains := make([][]float64, options.Restarts+1), make([]float64, options.Restarts+1)
	searches := make([]*lineSearch, p.threads)
	err := parallel.For(p.threads, len(ends), func(worker, restart int) error {
		if searches[worker] == nil {
			searches[worker] = p.newLineSearch(columns)
		}
		random := options.random(restart)
		weights := slices.Clone(p.start)
		if restart > 0 {
			weights = randomDirection(random, spreads)
			scale(weights, cmp.Or(sumOfSizes(p.start), 1))
		}
		searches[worker].climb(weights, func() [][]float64 {
			directions := make([][]float64, options.RandomDirections)
			for i := range directions {
				directions[i] = randomDirection(random, spreads)
			}
			return directions
		})
		ends[restart], gains[restart] = weights, p.gain(weights)
		return nil
	})
	return ends[argmax(gains)], err
}

// randomDirection gives each feature a like say, whatever its units.
func randomDirection(random *rand.Rand, spreads []float64) []float64 {
	direction := make([]float64, len(spreads))
	for i, spread := range spreads {
		direction[i] = random.NormFloat64() / spread
	}
	scale(direction, 1/sumOfSizes(direction))
	return direction
}

// columns holds each dense feature's values for all candidates: the slopes along
// that axis.
func (p *problem) columns() [][]float32 {
	columns := make([][]float32, p.dense)
	for i := range columns {
		columns[i] = make([]float32, p.size)
	}
	for i := range p.sentences {
		s := &p.sentences[i]
		for c := range s.base {
			for k, value := range p.denseOf(s, c) {
				columns[k][s.first+c] = value
			}
		}
	}
	return columns
}

// lineSearch is one worker's state.
type lineSearch struct {
	*problem
	columns  [][]float32
	scores   []float64 // under the current weights
	slopes   []float32 // along a random direction
	envelope envelope
	switches []choiceSwitch
	stats    metric.Stats
}

// choiceSwitch is a step at which a sentence's best candidate changes.
type choiceSwitch struct {
	step               float64
	sentence, from, to int32
}

func (p *problem) newLineSearch(columns [][]float32) *lineSearch {
	return &lineSearch{
		problem: p, columns: columns,
		scores: make([]float64, p.size), slopes: make([]float32, p.size), stats: make(metric.Stats, p.statsSize),
	}
}

// climb moves weights along one direction after another until none improves.
func (l *lineSearch) climb(weights []float64, randomDirections func() [][]float64) {
	gain := l.gain(weights)
	for i := range l.sentences {
		l.score(l.sentences[i].part(l.scores), &l.sentences[i], weights)
	}
	try := func(slopes []float32) float64 {
		step, reached := l.best(slopes, cmp.Or(sumOfSizes(weights), 1))
		if reached < gain+minImprovement {
			return 0
		}
		gain = reached
		addScaled(l.scores, step, slopes)
		return step
	}
	for round, before := 0, math.Inf(-1); round < mertRounds && gain > before; round++ {
		before = gain
		for axis, column := range l.columns {
			weights[axis] += try(column)
		}
		for _, direction := range randomDirections() {
			addScaled(weights, try(l.slopesAlong(direction)), direction)
		}
	}
}

func (l *lineSearch) slopesAlong(direction []float64) []float32 {
	for i := range l.sentences {
		s := &l.sentences[i]
		for c := range s.base {
			l.slopes[s.first+c] = float32(dot(direction, l.denseOf(s, c)))
		}
	}
	return l.slopes
}

// best returns the middle of the best interval of steps, the nearest in a tie,
// and its gain. size is the scale of the weights.
func (l *lineSearch) best(slopes []float32, size float64) (step, gain float64) {
	limit := maxStep * size
	l.findSwitches(slopes, limit)
	gain, left := math.Inf(-1), -limit
	consider := func(right float64) {
		if right-left > minInterval*size {
			middle := (left + right) / 2
			// An end interval is open: stay close to what has been seen.
			if margin := min(size/10, middle-left); left == -limit {
				middle = right - margin
			} else if right == limit {
				middle = left + margin
			}
			if here := metric.Gain(l.metric, l.stats); here > gain || here == gain && math.Abs(middle) < math.Abs(step) {
				step, gain = middle, here
			}
		}
		left = right
	}
	for _, change := range l.switches {
		consider(change.step)
		s := &l.sentences[change.sentence]
		addScaled(l.stats, -1, l.statsOf(s, int(change.from)))
		addScaled(l.stats, 1, l.statsOf(s, int(change.to)))
	}
	consider(limit)
	return step, gain
}

// findSwitches sets stats to those at step -limit, and switches to the changes
// from there to +limit, in order.
func (l *lineSearch) findSwitches(slopes []float32, limit float64) {
	clear(l.stats)
	l.switches = l.switches[:0]
	for i := range l.sentences {
		s := &l.sentences[i]
		hull := l.envelope.of(slopes[s.first:s.first+len(s.base)], s.part(l.scores))
		for len(hull) > 1 && hull[1].from <= -limit {
			hull = hull[1:]
		}
		addScaled(l.stats, 1, l.statsOf(s, hull[0].candidate))
		for k := 1; k < len(hull) && hull[k].from < limit; k++ {
			l.switches = append(l.switches, choiceSwitch{hull[k].from, int32(i), int32(hull[k-1].candidate), int32(hull[k].candidate)})
		}
	}
	slices.SortFunc(l.switches, func(a, b choiceSwitch) int { return cmp.Compare(a.step, b.step) })
}

package tune

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/learn/minrisk"
	"phrasepipe/common/sys/testkit"
)

func TestEnvelopeMatchesBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var slopes []float32
		var intercepts []float64
		small := rapid.IntRange(-5, 5) // so that ties and concurrent lines are common
		for range rapid.IntRange(1, 20).Draw(t, "lines") {
			slopes, intercepts = append(slopes, float32(small.Draw(t, "slope"))), append(intercepts, float64(small.Draw(t, "intercept")))
		}
		hull := new(envelope).of(slopes, intercepts)
		for step := -11.00371; step < 11; step += 0.0173 {
			scores := slices.Clone(intercepts)
			addScaled(scores, step, slopes)
			for len(hull) > 1 && hull[1].from < step {
				hull = hull[1:]
			}
			if want := argmax(scores); hull[0].candidate != want {
				t.Fatalf("at %v: line %d, want %d", step, hull[0].candidate, want)
			}
		}
	})
}

func smallProblem(t *testing.T, fixed ...string) *problem {
	t.Helper()
	p, err := newTask(3, 8, 1).pool(t, loadWeights(t, testConfig, fixed...), "bleu", 1).problem(1)
	testkit.Check(t, err)
	return p
}

func TestLineSearchBeatsAFineGrid(t *testing.T) {
	p := smallProblem(t, "W")
	search := p.newLineSearch(p.columns())
	for i := range p.sentences {
		p.score(p.sentences[i].part(search.scores), &p.sentences[i], p.start)
	}
	for axis, column := range search.columns {
		at := func(step float64) float64 {
			weights := slices.Clone(p.start)
			weights[axis] += step
			return p.gain(weights)
		}
		step, gain := search.best(column, 1)
		expectClose(t, []float64{at(step)}, []float64{gain}, 1e-9)
		for other := -9.9; other < 9.9; other += 0.003 {
			if at(other) > gain+1e-9 {
				t.Fatalf("axis %d: step %v gains %v, more than the %v found", axis, other, at(other), gain)
			}
		}
	}
}

func TestRiskGradientMatchesDifferences(t *testing.T) {
	p := smallProblem(t)
	r := minrisk.New(p, minrisk.Options{Metric: p.metric, Sentences: len(p.sentences), Unit: 1, DocumentSize: len(p.sentences) / 2})
	loss := func(weights, gradient []float64) float64 {
		value, err := r.Loss(weights, gradient)
		testkit.Check(t, err)
		return value
	}
	const step = 1e-5
	got, want, ignored := make([]float64, len(p.start)), make([]float64, len(p.start)), make([]float64, len(p.start))
	loss(p.start, got)
	for i := range want {
		above, below := slices.Clone(p.start), slices.Clone(p.start)
		above[i], below[i] = above[i]+step, below[i]-step
		want[i] = (loss(above, ignored) - loss(below, ignored)) / (2 * step)
	}
	if math.Abs(want[0]) < 0.1 {
		t.Fatalf("the gradient %v is too flat to test", want)
	}
	expectClose(t, got, want, 1e-3)
}

func TestMarginUpdateSolvesEquation3(t *testing.T) {
	first, both := Vector{{0, 1}}, Vector{{0, 1}, {1, 1}}
	for _, example := range []struct {
		constraints []Constraint
		c           float64
		want        []float64
	}{
		{[]Constraint{{both, 4}}, 10, []float64{2, 2}},
		{[]Constraint{{both, 4}}, 0.5, []float64{0.5, 0.5}},              // slack is cheaper
		{[]Constraint{{both, -1}}, 10, []float64{0, 0}},                  // met already
		{[]Constraint{{both, 4}, {first, 3}}, 10, []float64{3, 1}},       // both bind
		{[]Constraint{{first, 1}, {both, 4}}, 10, []float64{2, 2}},       // the first is undone
		{[]Constraint{{Vector{{1, 1}, {1, 1}}, 4}}, 10, []float64{0, 2}}, // repeats add up
		{[]Constraint{{Vector{{1, 1}, {1, -1}}, 4}}, 10, []float64{0, 0}},
	} {
		learner := NewLearner([]float64{0})
		learner.Update(example.constraints, example.c)
		expectClose(t, learner.Weights, example.want, 1e-4)
	}
}

func TestAverageIsTheMeanOverUpdates(t *testing.T) {
	learner, want := NewLearner([]float64{1, 2, 3}), make([]float64, 3)
	for i := range int32(10) {
		learner.Update([]Constraint{{Vector{{i % 3, -1}, {(i + 1) % 3, 0.5}}, float64(i % 4)}}, 0.7)
		addScaled(want, 0.1, learner.Weights)
	}
	expectClose(t, learner.Average(), want, 1e-12)
}

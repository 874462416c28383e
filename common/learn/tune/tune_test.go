package tune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

const testConfig = `[feature]
UnknownWordPenalty
Errors name=E
Noise name=N
Words name=W
[weight]
UnknownWordPenalty0= 1
E= 0.1
N= 0.5 -0.4
`

var tuners = []string{"min-risk", "mert", "mira", "pro", "pro-interpolated"}

func defaults(tuner string) Options {
	return Options{Tuner: tuner, Seed: 1, Regularization: 1, MinSentences: 2, Restarts: 3, RandomDirections: 2, Epochs: 30}
}

// task is lists of references with some words spoiled. E counts those, with the
// given noise; N is only noise; W has a sparse feature for each word.
type task struct {
	lists      string
	references [][]string
}

func newTask(seed uint64, sentences int, noise float64) (k task) {
	random := rand.New(rand.NewPCG(seed, 0))
	var lists []byte
	for id := range sentences {
		reference := make([]string, 10)
		for i := range reference {
			reference[i] = fmt.Sprint("w", random.IntN(30))
		}
		list := kbest.List{ID: id, Hyps: make([]kbest.Hyp, 12)}
		for c := range list.Hyps {
			h, words, errors := &list.Hyps[c], slices.Clone(reference), 0.0
			for i := range words {
				if random.IntN(4) == 0 {
					words[i], errors = fmt.Sprint("bad", random.IntN(3)), errors+1
				}
				h.Sparse = append(h.Sparse, kbest.Sparse{Name: "W_" + words[i], Value: 1})
			}
			h.Text = strings.Join(words, " ")
			h.SetFeature("UnknownWordPenalty0", 0)
			h.SetFeature("E", errors+noise*random.NormFloat64())
			h.SetFeature("N", random.NormFloat64(), 5*random.NormFloat64())
		}
		lists = kbest.JSON.Append(lists, &list)
		k.references = append(k.references, []string{strings.Join(reference, " ")})
	}
	k.lists = string(lists)
	return k
}

func loadWeights(t *testing.T, text string, fixed ...string) *Weights {
	t.Helper()
	config, err := mosesini.Read(stream.FromString("moses.ini", text))
	testkit.Check(t, err)
	weights, err := NewWeights(config, fixed)
	testkit.Check(t, err)
	return weights
}

func (k task) pool(t *testing.T, weights *Weights, metricName string, threads int) *Pool {
	t.Helper()
	m, err := metric.New(metricName, metric.Options{})
	testkit.Check(t, err)
	pool := NewPool(weights, m, k.references, threads)
	_, err = pool.Add(stream.FromString("lists", k.lists), "references")
	testkit.Check(t, err)
	return pool
}

func (k task) tune(t *testing.T, weights *Weights, metricName string, threads int, options Options) Report {
	t.Helper()
	report, err := k.pool(t, weights, metricName, threads).Tune(options)
	testkit.Check(t, err)
	return report
}

// rescore is the metric under weights, computed from the lists without a pool.
func (k task) rescore(t *testing.T, weights *Weights, metricName string) float64 {
	t.Helper()
	byName := map[string][]float64{}
	for _, weight := range weights.List() {
		byName[weight.Name] = weight.Values
	}
	m, err := metric.New(metricName, metric.Options{})
	testkit.Check(t, err)
	scorer, table := m.Prepare(k.references), metric.NewTable(m, len(k.references))
	testkit.Check(t, kbest.Each(stream.FromString("lists", k.lists), func(list *kbest.List) error {
		for c := range list.Hyps {
			h := &list.Hyps[c]
			for _, sparse := range h.Sparse {
				h.Features = append(h.Features, kbest.Feature{Name: sparse.Name, Values: []float64{sparse.Value}})
			}
			for _, feature := range h.Features {
				for i, weight := range byName[feature.Name] {
					h.Score += weight * feature.Values[i]
				}
			}
		}
		list.Sort()
		scorer.Stats(table[list.ID], list.ID, list.Best())
		return nil
	}))
	return m.Score(metric.Sum(m, table))
}

func TestTunersFindTheTellingFeature(t *testing.T) {
	dev, heldOut := newTask(1, 60, 0.1), newTask(2, 60, 0.1)
	ideal := loadWeights(t, strings.NewReplacer("E= 0.1", "E= -1", "N= 0.5 -0.4", "N= 0 0").Replace(testConfig))
	for _, name := range []string{"bleu", "wer"} {
		start, goal := heldOut.rescore(t, loadWeights(t, testConfig), name), heldOut.rescore(t, ideal, name)
		for _, tuner := range tuners[:4] {
			weights := loadWeights(t, testConfig, "W")
			report := dev.tune(t, weights, name, 2, defaults(tuner))
			if got := dev.rescore(t, weights, name); math.Abs(got-report.Predicted) > 1e-6 {
				t.Errorf("%s, %s: predicted %v, but the weights give %v", tuner, name, report.Predicted, got)
			}
			if got := heldOut.rescore(t, weights, name); (got-start)/(goal-start) < 0.9 {
				t.Errorf("%s, %s: went from %.1f to %.1f of a possible %.1f", tuner, name, start, got, goal)
			}
		}
	}
}

func TestSparseFeaturesHelpOnHeldOutSentences(t *testing.T) {
	dev, heldOut := newTask(1, 150, 3), newTask(2, 100, 3)
	for _, tuner := range []string{"min-risk", "mira", "pro"} {
		dense, sparse := loadWeights(t, testConfig, "W"), loadWeights(t, testConfig)
		dev.tune(t, dense, "bleu", 2, defaults(tuner))
		dev.tune(t, sparse, "bleu", 2, defaults(tuner))
		if before, after := heldOut.rescore(t, dense, "bleu"), heldOut.rescore(t, sparse, "bleu"); after < before+10 {
			t.Errorf("%s: %.1f with dense features, %.1f with sparse ones too", tuner, before, after)
		}
	}
}

// Weights that reward errors make a decoder write nonsense with extreme features.
func TestAnIterationOfNonsenseDoesNoHarm(t *testing.T) {
	dev := newTask(1, 60, 0.1)
	want := dev.tune(t, loadWeights(t, testConfig, "W"), "bleu", 1, defaults("min-risk")).Predicted
	for id := range dev.references {
		for c := range 12 {
			dev.lists += fmt.Sprintf("%d ||| %s ||| E= %d N= %d -%d ||| 0\n", id, strings.Repeat("bad ", 80+c), 300+c, 900+id, 2000+c)
		}
	}
	if got := dev.tune(t, loadWeights(t, testConfig, "W"), "bleu", 1, defaults("min-risk")).Predicted; got < want-0.5 {
		t.Errorf("BLEU %.1f with the nonsense, %.1f without", got, want)
	}
}

func TestThreadsDoNotMatter(t *testing.T) {
	dev := newTask(1, 40, 1)
	for _, tuner := range tuners {
		one, many := loadWeights(t, testConfig), loadWeights(t, testConfig)
		dev.tune(t, one, "bleu", 1, defaults(tuner))
		dev.tune(t, many, "bleu", 8, defaults(tuner))
		if !slices.Equal(one.values, many.values) {
			t.Errorf("%s depends on the threads", tuner)
		}
	}
}

func TestFixedWeightsStayAndSetTheScale(t *testing.T) {
	dev := newTask(1, 40, 1)
	for _, tuner := range tuners {
		weights := loadWeights(t, strings.Replace(testConfig, "name=N", "name=N tuneable=false", 1))
		report := dev.tune(t, weights, "bleu", 1, defaults(tuner))
		list := weights.List()
		if list[0].String() != "UnknownWordPenalty0= 1" || list[2].String() != "N= 0.5 -0.4" {
			t.Errorf("%s moved a fixed weight: %v", tuner, list[:3])
		}
		if got := dev.rescore(t, weights, "bleu"); math.Abs(got-report.Predicted) > 1e-6 {
			t.Errorf("%s: predicted %v, but the weights give %v", tuner, report.Predicted, got)
		}
	}
}

func TestInterpolatedPROMovesATenth(t *testing.T) {
	dev := newTask(1, 40, 1)
	want, basic, got := loadWeights(t, testConfig, "W"), loadWeights(t, testConfig, "W"), loadWeights(t, testConfig, "W")
	dev.tune(t, basic, "bleu", 1, defaults("pro"))
	dev.tune(t, got, "bleu", 1, defaults("pro-interpolated"))
	for i := 1; i < 4; i++ {
		want.values[i] = 0.9*want.values[i] + 0.1*basic.values[i]
	}
	want.normalize()
	expectClose(t, got.values[:4], want.values, 1e-9)
}

func TestRepeatedListsAddNothing(t *testing.T) {
	dev := newTask(1, 3, 1)
	dev.lists += dev.lists
	if report := dev.tune(t, loadWeights(t, testConfig), "bleu", 4, defaults("mert")); report.Candidates != 36 || report.Added != 0 {
		t.Errorf("got %+v", report)
	}
}

func expectClose(t *testing.T, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

package rerank

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/minrisk"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// world makes lists whose hypotheses are the reference with some words wrong, and
// whose scores know nothing of that.
type world struct {
	denseClue  bool // the feature Clue counts the wrong words
	sparseClue bool // wrong words come from a vocabulary of their own
}

func (w world) make(seed uint64, sentences int) (lists []*kbest.List, references [][]string) {
	random := rand.New(rand.NewPCG(seed, 0))
	word := func(prefix string) string { return prefix + strconv.Itoa(random.IntN(12)) }
	for id := range sentences {
		reference, list := make([]string, 8), &kbest.List{ID: id, Source: "f"}
		for i := range reference {
			reference[i] = word("e")
		}
		for range 12 {
			words, wrong := slices.Clone(reference), random.IntN(4)
			for _, i := range random.Perm(len(words))[:wrong] {
				if words[i] = word("e"); w.sparseClue {
					words[i] = word("x")
				}
			}
			h := kbest.Hyp{Text: strings.Join(words, " "), Score: random.Float64()}
			if h.SetFeature("Noise", random.Float64(), random.Float64()); w.denseClue {
				h.SetFeature("Clue", 1000*float64(wrong))
			}
			list.Hyps = append(list.Hyps, h)
		}
		list.Sort()
		lists, references = append(lists, list), append(references, []string{strings.Join(reference, " ")})
	}
	return lists, references
}

func source(lists []*kbest.List, references [][]string) Source {
	var text []byte
	for _, list := range lists {
		text = append(list.AppendJSON(text), '\n')
	}
	return Source{Lists: stream.FromString("lists", string(text)), References: references}
}

func testOptions(t testing.TB, metricName string, learners ...Learner) Options {
	m, err := metric.New(metricName, metric.Options{})
	testkit.Check(t, err)
	return Options{Metric: m, Learners: learners, WERConstraint: true, Folds: 3, Confidence: 0.9, Memory: 1 << 30, Spill: spill.Dir(t.TempDir()), Threads: 2}
}

func train(t testing.TB, options Options, dev Source, more ...Source) (*Model, []byte) {
	t.Helper()
	model, err := Train(options, dev, more...)
	testkit.Check(t, err)
	var file bytes.Buffer
	testkit.Check(t, model.Write(&file))
	model, err = Open(testkit.WriteFile(t, "reranker", file.String()))
	testkit.Check(t, err)
	return model, file.Bytes()
}

func rerankedScore(t *testing.T, model *Model, m metric.Metric, lists []*kbest.List, references [][]string) float64 {
	t.Helper()
	reranker := model.NewReranker()
	var best []string
	for _, list := range lists {
		testkit.Check(t, reranker.Rerank(list))
		for i := 1; i < len(list.Hyps); i++ {
			if list.Hyps[i].Score > list.Hyps[i-1].Score {
				t.Fatalf("list %d is not in order", list.ID)
			}
		}
		best = append(best, list.Best())
	}
	table, err := metric.ScoreAll(m, m.Prepare(references), best, 1)
	testkit.Check(t, err)
	return m.Score(metric.Sum(m, table))
}

func TestEveryLearnerFindsAClue(t *testing.T) {
	for learner := range learners {
		for metricName, w := range map[string]world{"bleu": {sparseClue: true}, "wer": {denseClue: true}} {
			options := testOptions(t, metricName, learner)
			model, _ := train(t, options, source(w.make(1, 150)))
			lists, references := w.make(1, 150)
			if got := rerankedScore(t, model, options.Metric, lists, references); math.Abs(got-model.Report.Reranked) > 1e-6 {
				t.Errorf("%s: applying gives %v, but training reported %v", learner, got, model.Report.Reranked)
			}
			lists, references = w.make(2, 100)
			perfect := map[string]float64{"bleu": 100, "wer": 0}[metricName]
			if got := rerankedScore(t, model, options.Metric, lists, references); math.Abs(got-perfect) > math.Abs(model.Report.Decoder-perfect)/2 {
				t.Errorf("%s, %+v: %v on new lists; %s", learner, w, got, model.Report.Summary())
			}
		}
	}
}

func TestNoiseKeepsTheOrder(t *testing.T) {
	options := testOptions(t, "bleu", Risk)
	options.Confidence = 0.99
	fooled := 0
	for seed := range uint64(5) {
		model, _ := train(t, options, source(world{}.make(seed, 100)))
		lists, _ := world{}.make(9, 1)
		before := string(lists[0].AppendJSON(nil))
		testkit.Check(t, model.NewReranker().Rerank(lists[0]))
		if model.Report.Chosen != nil {
			fooled++
		} else if string(lists[0].AppendJSON(nil)) != before {
			t.Error(model.Report.Summary())
		}
	}
	// The best of ten trials passes a test at 99% by luck in up to a tenth of all sets.
	if fooled > 1 {
		t.Errorf("%d of 5 sets of noise gave a reranker", fooled)
	}
}

func TestDevNeverLoses(t *testing.T) {
	// The corpus's lists teach the opposite of the truth, and no test stands guard.
	options, w := testOptions(t, "bleu", Perceptron), world{denseClue: true}
	options.Confidence, options.Regularizations = 0, []float64{0.1}
	misleading, references := w.make(5, 400)
	for _, list := range misleading {
		for _, h := range list.Hyps {
			h.Feature("Clue")[0] *= -1
		}
	}
	model, _ := train(t, options, source(w.make(6, 20)), source(misleading, references))
	if model.Report.Chosen != nil || !strings.Contains(model.Report.Reason, "worse") {
		t.Error(model.Report.Summary())
	}
}

func TestThreadsAndMemoryDoNotMatter(t *testing.T) {
	w, options := world{sparseClue: true}, testOptions(t, "bleu", Risk, SVM, Perceptron)
	options.Regularizations = []float64{10}
	_, want := train(t, options, source(w.make(7, 40)))
	options.Threads, options.Memory = 5, 40_000
	if _, got := train(t, options, source(w.make(7, 40))); !bytes.Equal(got, want) {
		t.Error("spilling or threads changed the model")
	}
}

func TestFoldsKeepDialoguesWhole(t *testing.T) {
	d := &data{Options: Options{Folds: 5}, dialogues: strings.Fields("a a b c c c a b"), devSize: 8}
	d.assignFolds()
	for i, name := range d.dialogues {
		for j, other := range d.dialogues {
			if (name == other) != (d.fold[i] == d.fold[j]) {
				t.Fatalf("folds %v", d.fold)
			}
		}
	}
}

func TestUpdatesEqualTheirSumsOverPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	for range 200 {
		n := 1 + random.IntN(perceptronDepth)
		e, scores := new(example), make([]float64, n)
		for i := range scores {
			scores[i] = random.NormFloat64()
			e.gains, e.edits = append(e.gains, float32(random.IntN(3))), append(e.edits, float32(random.IntN(3)))
		}
		perceptron, svm, pairs, top := make([]float64, n), make([]float64, n), 0.0, slices.Max(e.gains)
		for i := range n {
			for j := range n {
				if loss := float64(e.gains[j] - e.gains[i]); scores[j]-scores[i] < perceptronMargin*loss && loss > 0 && e.edits[j] <= e.edits[i] {
					perceptron[i], perceptron[j] = perceptron[i]-loss, perceptron[j]+loss
				}
				if e.gains[j] == top && e.gains[i] != top {
					if pairs++; scores[j]-scores[i] < 1 {
						svm[i], svm[j] = svm[i]-1, svm[j]+1
					}
				}
			}
		}
		updates, descent := new(pairRanker).updates(e, scores), new(hingeLoss).descent(e.gains, scores)
		for i := range n {
			if math.Abs(updates[i]*float64(n*n)/2-perceptron[i]) > 1e-9 || math.Abs(descent[i]*pairs-svm[i]) > 1e-9 {
				t.Fatalf("%v and %v; want %v and %v over %v", updates, descent, perceptron, svm, pairs)
			}
		}
	}
}

func TestRiskGradient(t *testing.T) {
	d, err := newData(testOptions(t, "bleu", Risk))
	testkit.Check(t, err)
	testkit.Check(t, d.read(source(world{true, true}.make(9, 30))))
	testkit.Check(t, d.prepare())
	lists := &riskLists{split: split{d, noFold, false}}
	r := minrisk.New(lists, minrisk.Options{Metric: d.Metric, Sentences: 30, Unit: 1, DocumentSize: 10})
	x, gradient := slices.Repeat([]float64{0.01}, d.keys.Len()), make([]float64, d.keys.Len())
	here, err := r.Loss(x, gradient)
	testkit.Check(t, err)
	for i := range x {
		const step = 1e-6
		x[i] += step
		there, _ := r.Loss(x, make([]float64, len(x)))
		if slope := (there - here) / step; math.Abs(slope-gradient[i]) > 1e-4 {
			t.Errorf("variable %d: gradient %v, slope %v", i, gradient[i], slope)
		}
		x[i] -= step
	}
}

func TestVotesBeatTheMeanScore(t *testing.T) {
	model := &Model{voters: [][]float64{{1}, {1}, {-9}}}
	model.addFeature(denseKey("A"), []byte("A"), property{Unit: 1})
	list, err := new(kbest.Parser).ParseJSON([]byte(`{"hyps":[{"text":"low","features":{"A":0}},{"text":"","features":{"A":5}},{"text":"high","features":{"A":1}}]}`), 0)
	testkit.Check(t, err)
	testkit.Check(t, model.NewReranker().Rerank(list))
	if list.Best() != "high" {
		t.Errorf("chose %q", list.Best())
	}
}

func TestExplanationAddsUp(t *testing.T) {
	w := world{sparseClue: true}
	model, _ := train(t, testOptions(t, "bleu", Risk), source(w.make(10, 60)))
	reranker := model.NewReranker()
	reranker.Explain = true
	lists, _ := w.make(11, 10)
	for _, list := range lists {
		testkit.Check(t, reranker.Rerank(list))
		var explanation struct {
			Over   string
			Margin float64
		}
		text, _ := list.Extra.Get("explanation")
		testkit.Check(t, json.Unmarshal([]byte(text), &explanation))
		if !slices.ContainsFunc(list.Hyps, func(h kbest.Hyp) bool {
			return h.Text == explanation.Over && math.Abs(list.Hyps[0].Score-h.Score-explanation.Margin) <= 1e-3*explanation.Margin
		}) {
			t.Errorf("%s does not fit %s", text, list.AppendJSON(nil))
		}
	}
}

func TestVersion1(t *testing.T) {
	path, w, options := testkit.Fixture("formats/reranker-v1.bin"), world{sparseClue: true}, testOptions(t, "bleu", Risk)
	model, err := Open(path)
	testkit.Check(t, err)
	lists, references := w.make(1, 150)
	if got := rerankedScore(t, model, options.Metric, lists, references); math.Abs(got-model.Report.Reranked) > 1e-6 || got < 90 {
		t.Errorf("BLEU %v; %s", got, model.Report.Summary())
	}
}

func TestOnlyTheNamedDenseFeaturesAreWeighed(t *testing.T) {
	for name, gains := range map[string]bool{"Clue": true, "Noise": false} {
		options := testOptions(t, "wer", Risk)
		options.Dense, options.Regularizations = []string{name}, []float64{1}
		model, _ := train(t, options, source(world{denseClue: true}.make(1, 100)))
		lists, references := world{denseClue: true}.make(2, 100)
		if errors := rerankedScore(t, model, options.Metric, lists, references); errors < model.Report.Decoder/2 != gains {
			t.Errorf("%s: %v errors, where the decoder has %v", name, errors, model.Report.Decoder)
		}
	}
	options := testOptions(t, "bleu", Risk)
	options.Dense = []string{"Noise", "Nose"}
	if _, err := Train(options, source(world{}.make(1, 10))); err == nil || !strings.Contains(err.Error(), "feature Nose") {
		t.Errorf("a misspelt name gives %v", err)
	}
}

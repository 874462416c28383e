package mix

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"phrasepipe/common/lm/estimate"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// domain makes text in which words from first on follow each other by a rule.
func domain(seed uint64, lines, first, stride int) string {
	random := rand.New(rand.NewPCG(seed, 1))
	var text strings.Builder
	for range lines {
		word := random.IntN(20)
		for range random.IntN(10) {
			word = (word*stride + random.IntN(3)) % 20
			text.WriteString("w" + strconv.Itoa(first+word) + " ")
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func load(t *testing.T, text string) *ngram.Model {
	t.Helper()
	model, err := ngram.Load(stream.FromString("model", text), 1)
	testkit.Check(t, err)
	return model
}

func train(t *testing.T, text string, order int, prune ...int) *ngram.Model {
	t.Helper()
	var out strings.Builder
	_, err := estimate.Train(stream.FromString("text", text), &out,
		estimate.Options{Order: order, Prune: prune, Fallback: estimate.Discounts{0.5, 1, 1.5}, Memory: 1 << 30})
	testkit.Check(t, err)
	return load(t, out.String())
}

func write(t *testing.T, m *Mixture, weights []float64, threads int) string {
	t.Helper()
	var out strings.Builder
	testkit.Check(t, m.Write(&out, weights, threads))
	return out.String()
}

// walk visits every token of a text with the state before it.
func walk(model *ngram.Model, text string, visit func(s ngram.State, w ngram.Word)) {
	for line := range strings.Lines(text) {
		s := model.BeginState()
		for _, spelling := range strings.Fields(line + " </s>") {
			word := model.Lookup([]byte(spelling))
			visit(s, word)
			_, s = model.Score(s, word)
		}
	}
}

func prob(model *ngram.Model, s ngram.State, w ngram.Word) float64 {
	log10, _ := model.Score(s, w)
	return math.Pow(10, float64(log10))
}

func tokenProbs(model *ngram.Model, text string) (probs []float64) {
	walk(model, text, func(s ngram.State, w ngram.Word) { probs = append(probs, prob(model, s, w)) })
	return probs
}

func logLikelihood(model *ngram.Model, text string) (sum float64) {
	for _, p := range tokenProbs(model, text) {
		sum += math.Log(p)
	}
	return sum
}

func TestMixtureOfDomains(t *testing.T) {
	models := []*ngram.Model{train(t, domain(1, 400, 0, 3), 5), train(t, domain(2, 400, 8, 7), 3, 0, 1), train(t, domain(3, 50, 30, 9), 1)}
	dev := domain(4, 60, 0, 3) + domain(5, 30, 8, 7) + domain(6, 10, 30, 9) + "w1 unseen w2\n"
	mixture := New(models)
	weights, err := mixture.Fit(stream.FromString("dev", dev))
	testkit.Check(t, err)
	if !(weights[0] > weights[1] && weights[1] > weights[2] && weights[2] > 0) {
		t.Errorf("the weights %v do not follow the dev text's shares", weights)
	}
	text := write(t, mixture, weights, 1)
	if write(t, mixture, weights, 8) != text {
		t.Error("8 threads give other bytes")
	}
	mixed := load(t, text)
	for i, model := range models {
		if own, got := logLikelihood(model, dev), logLikelihood(mixed, dev); got <= own {
			t.Errorf("the mixture's likelihood %g is not above model %d's %g", got, i, own)
		}
	}
	walk(mixed, dev+domain(1, 400, 0, 3)+domain(7, 50, 5, 11), func(s ngram.State, _ ngram.Word) {
		sum := 0.0
		for word := range ngram.Word(mixed.Size(1)) {
			if string(mixed.Spelling(word)) != "<s>" {
				sum += prob(mixed, s, word)
			}
		}
		if math.Abs(sum-1) > 1e-5 {
			t.Fatalf("state %d sums to %g", s, sum)
		}
	})
}

// Every n-gram of a component's training text is listed, so is mixed exactly.
func TestListedNgramsAreExact(t *testing.T) {
	text := domain(1, 200, 0, 3)
	a, b := train(t, text, 4), train(t, domain(2, 200, 0, 7), 2)
	mixed := load(t, write(t, New([]*ngram.Model{b, a}), []float64{0.3, 0.7}, 2))
	fromA, fromB := tokenProbs(a, text), tokenProbs(b, text)
	for i, got := range tokenProbs(mixed, text) {
		if want := 0.7*fromA[i] + 0.3*fromB[i]; math.Abs(got/want-1) > 1e-5 {
			t.Fatalf("token %d has %g, want %g", i, got, want)
		}
	}
}

func TestWeightsBeatAGrid(t *testing.T) {
	a, b := train(t, domain(1, 300, 0, 3), 3), train(t, domain(2, 300, 0, 7), 3)
	dev := domain(3, 40, 0, 3) + domain(4, 15, 0, 7)
	weights, err := New([]*ngram.Model{a, b}).Fit(stream.FromString("dev", dev))
	testkit.Check(t, err)
	fromA, fromB := tokenProbs(a, dev), tokenProbs(b, dev)
	likelihood := func(weight float64) (sum float64) {
		for i := range fromA {
			sum += math.Log(weight*fromA[i] + (1-weight)*fromB[i])
		}
		return sum
	}
	for step := range 101 {
		if weight := float64(step) / 100; likelihood(weight) > likelihood(weights[0])+1e-6 {
			t.Fatalf("%g is better than the fitted %g", weight, weights[0])
		}
	}
}

package model1

import (
	"bytes"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

const houses = "das haus\tthe house\ndas buch\tthe book\nein buch\ta book\n\tlonely\n"

func train(t *testing.T, text string, options Options) *Model {
	t.Helper()
	m, err := Train(stream.FromString("pairs", text), options)
	testkit.Check(t, err)
	return m
}

// textbookEM estimates t(predicted|given) sentence by sentence; "" is the empty word.
func textbookEM(given, predicted [][]string, iterations int) map[[2]string]float64 {
	t := map[[2]string]float64{}
	for iteration := range iterations {
		counts, totals := map[[2]string]float64{}, map[string]float64{}
		for n := range given {
			words := append([]string{""}, given[n]...)
			for _, p := range predicted[n] {
				sum := 0.0
				for _, g := range words {
					if iteration == 0 {
						t[[2]string{g, p}] = 1
					}
					sum += t[[2]string{g, p}]
				}
				for _, g := range words {
					counts[[2]string{g, p}] += t[[2]string{g, p}] / sum
					totals[g] += t[[2]string{g, p}] / sum
				}
			}
		}
		for pair, count := range counts {
			t[pair] = count / totals[pair[0]]
		}
	}
	return t
}

func TestTrainingMatchesTextbookEM(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var sides [2][][]string
	var text strings.Builder
	for range 40 {
		for side, end := range []string{"\t", "\n"} {
			words := make([]string, 1+random.IntN(6))
			for i := range words {
				words[i] = strings.Fields("a b c d e f NULL |||")[random.IntN(8)]
			}
			sides[side] = append(sides[side], words)
			text.WriteString(strings.Join(words, " ") + end)
		}
	}
	m := train(t, text.String(), Options{Iterations: 4, Prune: Floor, Threads: 2})
	for pair, want := range textbookEM(sides[0], sides[1], 4) {
		if got := m.TargetGivenSource(m.TargetID([]byte(pair[1])), m.SourceID([]byte(pair[0]))); math.Abs(got-want) > 1e-5 {
			t.Errorf("forward %q = %g, want %g", pair, got, want)
		}
	}
	for pair, want := range textbookEM(sides[1], sides[0], 4) {
		if got := m.SourceGivenTarget(m.SourceID([]byte(pair[1])), m.TargetID([]byte(pair[0]))); math.Abs(got-want) > 1e-5 {
			t.Errorf("backward %q = %g, want %g", pair, got, want)
		}
	}
}

func TestSentenceScoresAndLinks(t *testing.T) {
	m := train(t, houses, Options{})
	source, target := m.SourceIDs(nil, []byte("ein haus")), m.TargetIDs(nil, []byte("house unseen a"))
	var a Alignment
	m.Forward(&a, source, target)
	sum, best := 1.0, 1.0
	for _, e := range target {
		null, first, second := m.TargetGivenSource(e, Null), m.TargetGivenSource(e, source[0]), m.TargetGivenSource(e, source[1])
		sum, best = sum*(null+first+second)/3, best*max(null, first, second)/3
	}
	if math.Abs(a.LogProb-math.Log(sum)) > 1e-9 || math.Abs(a.ViterbiLogProb-math.Log(best)) > 1e-9 {
		t.Errorf("got %+v, want %g and %g", a, math.Log(sum), math.Log(best))
	}
	if got := string(corpus.AppendLinks(nil, a.Links)); got != "1-0 0-2" {
		t.Errorf("forward links: %s", got)
	}
	m.Backward(&a, source, target)
	if got := string(corpus.AppendLinks(nil, a.Links)); got != "0-2 1-0" {
		t.Errorf("backward links: %s", got)
	}
	if m.Forward(&a, source, nil); a.LogProb != 0 || len(a.Links) != 0 {
		t.Errorf("empty target: %+v", a)
	}
}

func TestLongPairsAreSkippedButScored(t *testing.T) {
	source, target := bytes.Repeat([]byte("haus "), 5*MaxLength), bytes.Repeat([]byte("house "), 5*MaxLength)
	trainer := NewTrainer()
	if trainer.Add(source, target); trainer.TooLong != 1 {
		t.Error("the pair was not counted as too long")
	}
	m := train(t, houses, Options{})
	var a Alignment
	m.Forward(&a, m.SourceIDs(nil, source), m.TargetIDs(nil, target))
	if len(a.Links) != 5*MaxLength || a.Links[1234] != (corpus.Link{Source: 1234, Target: 1234}) {
		t.Errorf("%d links, or off the diagonal", len(a.Links))
	}
}

func TestSavedModels(t *testing.T) {
	trained := train(t, houses, Options{})
	var saved strings.Builder
	testkit.Check(t, trained.Write(&saved))
	for _, path := range []string{testkit.WriteFile(t, "model", saved.String()), testkit.Fixture("formats/model1-v1.bin")} {
		m, err := Open(path)
		testkit.Check(t, err)
		want := trained.Get(trained.SourceID([]byte("buch")), trained.TargetID([]byte("book")))
		got := m.Get(m.SourceID([]byte("buch")), m.TargetID([]byte("book")))
		if want.Forward < 0.8 || math.Abs(float64(got.Forward-want.Forward))+math.Abs(float64(got.Backward-want.Backward)) > 1e-5 {
			t.Errorf("%s: got %v, want %v", path, got, want)
		}
	}
}

func TestCompactModels(t *testing.T) {
	trained := train(t, houses, Options{})
	var saved strings.Builder
	testkit.Check(t, trained.WriteCompact(&saved))
	near := func(a, b float32) bool { return math.Abs(float64(a-b)) <= 0.08*float64(b) }
	for _, path := range []string{testkit.WriteFile(t, "model", saved.String()), testkit.Fixture("formats/model1-v2.bin")} {
		m, err := Open(path)
		testkit.Check(t, err)
		for _, f := range append(strings.Fields(houses), "") {
			for _, e := range append(strings.Fields(houses), "") {
				want, got := trained.Get(trained.SourceID([]byte(f)), trained.TargetID([]byte(e))), m.Get(m.SourceID([]byte(f)), m.TargetID([]byte(e)))
				if !near(got.Forward, want.Forward) || !near(got.Backward, want.Backward) {
					t.Errorf("%s: %q and %q have %v, want %v", path, f, e, got, want)
				}
			}
		}
	}
}

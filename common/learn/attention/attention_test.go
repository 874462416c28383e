package attention

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"phrasepipe/common/sys/simd"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// toyPairs are of a language in which fN is eN, and f0 swaps the two words after it.
func toyPairs(count int) (pairs string) {
	random := rand.New(rand.NewPCG(1, 1))
	for range count {
		if a, b, c := random.IntN(3), 3+random.IntN(4), 3+random.IntN(4); a == 0 {
			pairs += fmt.Sprintf("f0 f%d f%d\te0 e%d e%d\t0-0 1-2 2-1\n", b, c, c, b)
		} else {
			pairs += fmt.Sprintf("f%d f%d f%d\te%[1]d e%d e%d\n", a, b, c)
		}
	}
	return pairs
}

// train makes a small model's file, with a budget of so many billion operations.
func train(t *testing.T, pairs string, billions float64, options Options) []byte {
	t.Helper()
	options.Minutes, options.Width, options.Layers, options.Subwords = billions*1e9/workInAMinute(), 32, 2, 100
	model, err := Train(stream.FromString("pairs", pairs), options)
	testkit.Check(t, err)
	var file bytes.Buffer
	testkit.Check(t, model.Write(&file))
	return file.Bytes()
}

func score(s *Scorer, sentence string, translations ...string) []Scores {
	pieces := make([][]uint32, len(translations))
	for i, translation := range translations {
		for word := range strings.FieldsSeq(translation) {
			pieces[i] = s.AppendWord(pieces[i], []byte(word))
		}
	}
	return s.Score([]byte(sentence), pieces)
}

func open(t testing.TB, path string) *Scorer {
	t.Helper()
	model, err := Open(path)
	testkit.Check(t, err)
	return model.NewScorer()
}

func fixture(t testing.TB) *Scorer { return open(t, testkit.Fixture("formats/attention-model-v1.bin")) }

func checkToy(t *testing.T, s *Scorer) {
	t.Helper()
	wrong := []string{"e0 e3 e4", "e0 e4 e5", "e1 e4 e3"}
	scores := score(s, "f0 f3 f4", append(wrong, "e0 e4 e3")...)
	for task, right := range scores[len(wrong)] {
		for i := range wrong {
			if right < -0.5 || scores[i][task] > right-2 {
				t.Errorf("score %d is %v for the right translation, and %v for %q", task, right, scores[i][task], wrong[i])
			}
		}
	}
}

func TestLearnsWordsAndOrder(t *testing.T) {
	checkToy(t, open(t, testkit.WriteFile(t, "attention.bin", string(train(t, toyPairs(500), 12, Options{Threads: 1})))))
}

func TestVersion1(t *testing.T) {
	s := fixture(t)
	checkToy(t, s)
	for task, got := range score(s, "f2 f5 new", "e2 e6 e5 e3")[0] {
		if want := (Scores{-13.3113, -9.1369, -36.9928})[task]; math.Abs(got-want) > 1e-3 {
			t.Errorf("score %d is %v, but was %v when the model was stored", task, got, want)
		}
	}
}

func TestOnlyTheSeedChangesTheModel(t *testing.T) {
	pairs := toyPairs(40)
	one := train(t, pairs, 1, Options{Threads: 1})
	if !bytes.Equal(one, train(t, pairs, 1, Options{Threads: 3})) || bytes.Equal(one, train(t, pairs, 1, Options{Threads: 1, Seed: 2})) {
		t.Error("the model must change with the seed, and not with the threads")
	}
}

// The held-out pairs contradict the others, so learning makes them ever worse.
func TestStopsOnHeldOutLoss(t *testing.T) {
	var checks []Check
	file := train(t, toyPairs(100), 40, Options{
		HeldOut: stream.FromString("held-out", "f1 f3 f4\te2 e5 e6\n"), Threads: 1,
		Checked: func(c Check) { checks = append(checks, c) },
	})
	if last := checks[len(checks)-1]; last.Best || last.Step == last.Steps {
		t.Errorf("training went on to step %d of %d: %v", last.Step, last.Steps, checks)
	}
	best := slices.DeleteFunc(checks, func(c Check) bool { return !c.Best })
	for task, got := range score(open(t, testkit.WriteFile(t, "attention.bin", string(file))), "f1 f3 f4", "e2 e5 e6")[0] {
		if want := -4 * best[len(best)-1].Losses[task]; math.Abs(got-want) > 0.02 {
			t.Errorf("score %d is %v, but %v at the best check", task, got, want)
		}
	}
}

func TestTrainsOnLongPairs(t *testing.T) {
	pairs := strings.Repeat("a b ", MaxPieces) + "\tc\t0-0\n" + strings.Repeat("x", 3*MaxPieces) + "\t" + strings.Repeat("d ", 2*MaxPieces) + "\n"
	s := open(t, testkit.WriteFile(t, "attention.bin", string(train(t, pairs, 0.5, Options{Threads: 1}))))
	checkAlone(t, s, "a b", []string{"c", "d d"})
}

// checkAlone holds each score from a list against that of its translation alone.
func checkAlone(t *testing.T, s *Scorer, sentence string, translations []string) {
	t.Helper()
	for i, got := range score(s, sentence, translations...) {
		if alone := score(s, sentence, translations[i])[0]; got != alone || !(slices.Max(got[:]) < 1e-4 && slices.Min(got[:]) > -1e9) {
			t.Errorf("%q from %q: %v in its list, and %v alone", translations[i], sentence, got, alone)
		}
	}
}

func TestSharingChangesNoScore(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	translations := []string{"", "", "猫 e1", strings.Repeat("e1 e3 ", MaxPieces), strings.Repeat("e", 3*MaxPieces)}
	for range 200 { // more than one batch
		var words []string
		for range random.IntN(12) {
			words = append(words, fmt.Sprint("e", random.IntN(3)))
		}
		translations = append(translations, strings.Join(words, " "))
	}
	s := fixture(t)
	checkAlone(t, s, "f0 f3 f4", translations)
	checkAlone(t, s, "", translations[:8])
	checkAlone(t, s, strings.Repeat("f1 ", 2*MaxPieces), translations[:8])
}

// If a row could see the piece that it predicts, they would not.
func TestProbabilitiesAddUpToOne(t *testing.T) {
	random, s := rand.New(rand.NewPCG(1, 1)), shape{64, 64, 1, 2, 5, 14, 23}
	p, e := pass{network: randomNetwork(random, s)}, randomExample(random, s, 5, 5)
	for _, task := range tasks {
		var b batch
		var sum float64
		from, to := s.outputs(task.output)
		for middle := from; middle < to; middle++ {
			e.sides[task.output][2] = piece(middle)
			b.reset(piece(s.targetStart))
			b.decode(task, b.encode(e.sides[task.output.other()], task.output.other()), e.sides[task.output], false)
			sum += math.Exp(p.predict(nil, &b)[2])
		}
		if math.Abs(sum-1) > 1e-5 {
			t.Errorf("task %d: %v", task.number, sum)
		}
	}
}

func TestOrthogonalize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, sides := range [][2]int{{32, 96}, {96, 32}} {
		m, dense := simd.Shape(make([]float32, 32*96), sides[0], sides[1]), mat.NewDense(sides[0], sides[1], nil)
		for i := range m.Data {
			m.Data[i] = float32(random.NormFloat64() * float64(1+i%16))
		}
		orthogonalize(m, new(pass))
		dense.Apply(func(i, j int, _ float64) float64 { return float64(m.Row(i)[j]) }, dense)
		var svd mat.SVD
		svd.Factorize(dense, mat.SVDNone)
		if values := svd.Values(nil); slices.Min(values) < 0.6 || slices.Max(values) > 1.25 {
			t.Errorf("%v: singular values %v", sides, values)
		}
	}
}

func FuzzScore(f *testing.F) {
	f.Add("f0 f3 f4", "e0 e4 e3\ne0 e4\n\n\xff猫")
	s := fixture(f)
	f.Fuzz(func(t *testing.T, sentence, translations string) {
		checkAlone(t, s, sentence, strings.Split(translations, "\n"))
	})
}

package hmm

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/align/links"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

var defaults = Decoding{Method: Posterior, Threshold: 0.45, Attach: true}

func newTrainer(t *testing.T, lines []string, options Options) *Trainer {
	t.Helper()
	trainer := NewTrainer(options)
	for _, line := range lines {
		testkit.Check(t, trainer.Add([]byte(line)))
	}
	return trainer
}

func train(t *testing.T, lines []string, options Options) *Model {
	t.Helper()
	m, err := newTrainer(t, lines, options).Train()
	testkit.Check(t, err)
	return m
}

func apply(t *testing.T, m *Model, lines []string, columns Columns) string {
	t.Helper()
	var out strings.Builder
	in := stream.FromString("pairs", strings.Join(lines, "\n"))
	testkit.Check(t, stream.Map(in, &out, stream.Workers{Threads: 2}, func() stream.LineFunc { return m.NewAligner(defaults).Lines(columns) }))
	return out.String()
}

func errorRate(t *testing.T, m *Model, lines, gold []string) float64 {
	t.Helper()
	var total links.Stats
	proposed := stream.FromString("links", apply(t, m, lines[:len(gold)], Columns{}))
	testkit.Check(t, links.Scorer{}.Score(proposed, stream.FromString("gold", strings.Join(gold, "\n")), func(s links.Stats) error {
		total.Add(s)
		return nil
	}))
	return 100 * total.AER()
}

// cipher makes pairs whose target is the source word for word, in other letters,
// with some neighbors swapped.
func cipher(pairs int) (lines, gold []string) {
	random := rand.New(rand.NewPCG(9, 10))
	zipf := rand.NewZipf(random, 1.1, 4, 300)
	var words [2][301]string
	for side, letters := range []string{"abcdefg", "mnoprst"} {
		for id := range words[side] {
			for range 6 {
				words[side][id] += string(letters[random.IntN(len(letters))])
			}
		}
	}
	for range pairs {
		n := 3 + random.IntN(10)
		sources, targets, links, swapped := make([]string, n), make([]string, n), "", random.IntN(n-1)
		for i := range n {
			id, j := zipf.Uint64(), i
			if i == swapped || i == swapped+1 {
				j = 2*swapped + 1 - i
			}
			sources[i], targets[j] = words[source][id], words[target][id]
			links += fmt.Sprintf("%d-%d ", i, j)
		}
		lines, gold = append(lines, strings.Join(sources, " ")+"\t"+strings.Join(targets, " ")), append(gold, links)
	}
	return lines, gold
}

func TestDeciphersUnseenPairs(t *testing.T) {
	lines, gold := cipher(1100)
	for _, fast := range []bool{false, true} {
		if aer := errorRate(t, train(t, lines[100:], Options{Fast: fast}), lines, gold[:100]); aer > map[bool]float64{false: 1.2, true: 1.8}[fast] {
			t.Errorf("fast %v: AER %.1f", fast, aer)
		}
	}
}

func TestThreadsAndSavingChangeNothing(t *testing.T) {
	lines, _ := cipher(600)
	var first []byte
	for _, threads := range []int{1, 2, 8} {
		m := train(t, lines, Options{Threads: threads})
		var saved bytes.Buffer
		testkit.Check(t, m.Write(&saved))
		if first == nil {
			first = saved.Bytes()
		}
		if !bytes.Equal(saved.Bytes(), first) {
			t.Errorf("%d threads give another model", threads)
		}
		loaded, err := Open(testkit.WriteFile(t, "aligner", saved.String()))
		testkit.Check(t, err)
		if apply(t, loaded, lines, Columns{Score: true}) != apply(t, m, lines, Columns{Score: true}) {
			t.Error("the saved model gives other links or scores")
		}
	}
}

func TestLeavingOutEqualsNotCounting(t *testing.T) {
	lines, _ := cipher(30)
	trainer := newTrainer(t, lines, Options{})
	p, found := pass{model1: true, stride: 1}, make([][]seenLink, len(lines))
	testkit.Check(t, trainer.run([]pass{p}, 1, func(_, pair int, links []seenLink) { found[pair] = slices.Clone(links) }))
	countFrom := func(first int) {
		sums := newTally(math.MaxInt)
		for _, l := range slices.Concat(found[first:]...) {
			sums.add(l.words, l.count)
		}
		testkit.Check(t, trainer.maximize(p, sums, nil))
	}
	for n, line := range lines {
		var leftOut, notCounted inference
		var own []link
		for _, l := range found[n] {
			own = append(own, l.link)
		}
		trainer.load(&leftOut.pair, []byte(line))
		countFrom(n)
		leftOut.fill(trainer.model, leftOut.pair, own)
		countFrom(n + 1)
		notCounted.fill(trainer.model, leftOut.pair, nil)
		for side := range leftOut.lift {
			if !slices.EqualFunc(leftOut.lift[side], notCounted.lift[side], func(a, b float32) bool { return math.Abs(float64(a/b-1)) < 1e-3 }) {
				t.Fatalf("pair %d: got %v, want %v", n, leftOut.lift[side], notCounted.lift[side])
			}
		}
	}
}

func TestScoreFindsBadTrainingPairs(t *testing.T) {
	lines, _ := cipher(500)
	const bad = 25
	for n := range bad {
		sourceText, _, _ := strings.Cut(lines[n], "\t")
		_, targetText, _ := strings.Cut(lines[n+1], "\t")
		lines[n] = sourceText + "\t" + targetText
	}
	aligner, wrong := train(t, lines, Options{}).NewAligner(defaults), 0
	for n, line := range lines {
		sourceText, targetText, _ := strings.Cut(line, "\t")
		if _, score := aligner.Align([]byte(sourceText), []byte(targetText), true); (score < 0.5) != (n < bad) {
			wrong++
		}
	}
	if wrong > 1 {
		t.Errorf("%d pairs fall on the wrong side", wrong)
	}
}

func TestSpellingAlignsUnknownWords(t *testing.T) {
	lines, _ := cipher(200)
	got, _ := train(t, lines, Options{}).NewAligner(defaults).Align([]byte("1989 Protocol Berlín"), []byte("1989 берлин протокол"), false)
	if text := string(corpus.AppendLinks(nil, got)); text != "0-0 1-2 2-1" {
		t.Errorf("got %s", text)
	}
}

func TestLongPairsAreAlignedInPieces(t *testing.T) {
	lines, _ := cipher(300)
	var sources, targets []byte
	for _, line := range lines {
		s, t, _ := strings.Cut(line, "\t")
		sources, targets = append(sources, s+" "...), append(targets, t+" "...)
	}
	aligner, n := train(t, lines, Options{}).NewAligner(defaults), corpus.CountTokens(sources)
	got, score := aligner.Align(sources, targets, true)
	near := slices.DeleteFunc(got, func(l corpus.Link) bool { return l.Source > l.Target+1 || l.Target > l.Source+1 })
	if n <= MaxLength || len(near) < n*995/1000 || !(score > 0) {
		t.Errorf("%d of %d words are linked in place; score %g", len(near), n, score)
	}
	if got, score = aligner.Align(sources, targets[:6], true); math.IsNaN(score) || corpus.CheckLinks(got, n, 1) != nil {
		t.Errorf("against one word: %v, score %g", got, score)
	}
}

func TestSchedulesEndOnEveryPair(t *testing.T) {
	for cells := 0; cells < 1<<30; cells = 3*cells + 1 {
		for _, iterations := range []int{0, 1, 40} {
			passes, _ := schedule(cells, Options{Iterations: iterations})
			if last := passes[len(passes)-1]; last.stride != 1 || last.model1 || len(passes) <= iterations {
				t.Errorf("%d cells, %d iterations: %v", cells, iterations, passes)
			}
		}
	}
}

// everyOther is the even-numbered lines, on which no constant was chosen.
func everyOther(lines []string) (even []string) {
	for n := 1; n < len(lines); n += 2 {
		even = append(even, lines[n])
	}
	return even
}

// The figures are those of docs/alignment.md, by default and with --fast. Nothing
// is random, so the margin need cover only rounding on other processors.
func TestErrorRateOnXLWA(t *testing.T) {
	const margin = 0.2
	for language, quoted := range map[string][2]float64{"es": {12.7, 14.1}, "it": {17.1, 18.1}, "ru": {15.7, 17.1}} {
		lines := testkit.Lines(t, testkit.Data(t, "corpora/xl-wa/en-"+language+".tsv"))
		gold := testkit.Lines(t, testkit.Data(t, "corpora/xl-wa/en-"+language+".gold"))
		for i, want := range quoted {
			m := train(t, lines, Options{Fast: i == 1, Threads: 2})
			if aer := errorRate(t, m, everyOther(lines), everyOther(gold)); math.Abs(aer-want) > margin {
				t.Errorf("%s, fast %v: AER is %.2f, and the manual says %.1f", language, i == 1, aer, want)
			}
		}
	}
}

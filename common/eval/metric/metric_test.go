package metric

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

var allMetrics = []string{"bleu", "chrf", "chrf++", "ter", "nist", "wer", "per", "meteor"}

func mustNew(t testing.TB, name string, options Options) Reportable {
	t.Helper()
	m, err := New(name, options)
	testkit.Check(t, err)
	return m
}

func statsOf(m Metric, hypothesis string, references ...string) Stats {
	stats := make(Stats, m.Size())
	m.Prepare([][]string{references}).Stats(stats, 0, hypothesis)
	return stats
}

func TestPeersScores(t *testing.T) {
	for _, line := range testkit.Lines(t, testkit.Data(t, "golden/metrics.tsv"))[1:] {
		row := strings.Split(line, "\t")
		var paths []string
		for path := range strings.FieldsSeq(row[1]) {
			paths = append(paths, testkit.Data(t, "corpora/"+path))
		}
		references, err := ReadReferences(stream.Open, paths)
		testkit.Check(t, err)
		m := mustNew(t, row[2], Options{Tokenize: strings.TrimPrefix(row[3], "-"), Detokenized: true})
		table, err := ScoreAll(m, m.Prepare(references), testkit.Lines(t, testkit.Data(t, "corpora/"+row[0])), 2)
		testkit.Check(t, err)
		if got := strconv.FormatFloat(m.Score(Sum(m, table)), 'f', 4, 64); got != row[4] {
			t.Errorf("%s: got %s", line, got)
		}
	}
}

func TestWorkedExamples(t *testing.T) {
	const cat = "the cat is on the mat"
	for _, c := range []struct {
		metric     string
		options    Options
		hypothesis string
		references []string
		want       float64
	}{
		// Papineni et al.'s clipped 2/7, and three orders without a match.
		{"bleu", Options{}, "the the the the the the the", []string{cat, "there is a cat on the mat"}, 100 * math.Pow(2./7*0.5/6*0.25/5*0.125/4, 0.25)},
		{"bleu", Options{Smooth: "none"}, "the cat on mat", []string{cat}, 0},
		{"bleu", Options{Smooth: "floor"}, "a b c x", []string{"a b c d"}, 100 * math.Pow(3./4*2/3*1/2*0.1, 0.25)},
		{"bleu", Options{Smooth: "add-k"}, "a b c x", []string{"a b c d"}, 100 * math.Pow(3./4*3/4*2/3*1/2, 0.25)},
		{"bleu", Options{}, "the cat", []string{cat}, 0},
		{"bleu", Options{EffectiveOrder: true}, "the cat", []string{cat}, 100 * math.Exp(-2)},
		{"bleu", Options{}, "a b c d e", []string{"a b c d e f", "a b c d"}, 100}, // the shorter wins the tie
		{"bleu", Options{Lowercase: true}, "ΟΔΟΣ A b c", []string{"οδος a B c"}, 100},
		{"chrf", Options{}, "a b", []string{"abc"}, 100 * 5 * (7. / 12) / (4 + 7./12)},
		{"chrf++", Options{}, "hi!", []string{"hi !"}, 100},
		// Snover et al.'s example: a shift, two substitutions and an insertion.
		{"ter", Options{}, "THIS WEEK THE SAUDIS denied information published in the new york times",
			[]string{"SAUDI ARABIA denied THIS WEEK information published in the AMERICAN new york times"}, 100 * 4. / 13},
		{"ter", Options{}, "a", []string{""}, 100},
		{"ter", Options{CaseSensitive: true}, "A b", []string{"a b", "x y z w"}, 100. / 3},
		{"wer", Options{}, "b a c", []string{"x y z w", "a b c"}, 100 * 2. / 3},
		{"per", Options{}, "b a a c", []string{"a b c"}, 100. / 3},
		{"nist", Options{}, "a b a c", []string{"a b a c"}, (1+2+1+2)/4. + (1+0+1)/3.},
		// Banerjee and Lavie's example of two chunks.
		{"meteor", Options{WordNet: "none"}, "the president spoke to the audience", []string{"the president then spoke to the audience"},
			100 * 10 * (6. / 7) / (6./7 + 9) * (1 - 0.5/27)},
		{"meteor", Options{WordNet: "none"}, "walked home", []string{"walking home"}, 100 * (1 - 0.5/8)},
		{"meteor", Options{WordNet: "none", StemLang: "none"}, "walked home", []string{"walking home"}, 25},
		{"meteor", Options{WordNet: testkit.Fixture("wordnet")}, "discuss", []string{"saucer"}, 0},
		{"meteor", Options{WordNet: testkit.Fixture("wordnet")}, "two autos", []string{"two cars"}, 100 * (1 - 0.5/8)},
	} {
		m := mustNew(t, c.metric, c.options)
		if got := m.Score(statsOf(m, c.hypothesis, c.references...)); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s of %q = %v, want %v", c.metric, c.hypothesis, got, c.want)
		}
	}
}

func TestEmptyAndLongSentences(t *testing.T) {
	var words []string
	for i := range 50_000 {
		words = append(words, "w"+strconv.Itoa(i*i%97))
	}
	long, rotated := strings.Join(words, " "), strings.Join(append(words[3:], words[:3]...), " ")
	for _, name := range allMetrics {
		m := mustNew(t, name, Options{WordNet: "none"})
		for _, pair := range [][2]string{{"", ""}, {"", "a"}, {"a", ""}, {rotated, long}, {"w1 w4", long}, {long, "w1 w4"}} {
			score := m.Score(statsOf(m, pair[0], pair[1]))
			if blank := pair[0] == "" || pair[1] == ""; !(score >= 0) || blank && !m.LowerIsBetter() && score != 0 {
				t.Errorf("%s of %d and %d bytes = %v", name, len(pair[0]), len(pair[1]), score)
			}
		}
	}
}

func TestBedReplacesOneSentence(t *testing.T) {
	references := [][]string{{"a b c d e"}, {"f g h i j"}}
	for _, name := range allMetrics {
		m := mustNew(t, name, Options{WordNet: "none"})
		scorer, bed := m.Prepare(references), NewBed(m, 2)
		before, err := ScoreAll(m, scorer, []string{"a b c d", "f x"}, 1)
		testkit.Check(t, err)
		after, err := ScoreAll(m, scorer, []string{"a b c d", "f g h i"}, 2)
		testkit.Check(t, err)
		bed.Set(1, after[1])
		bed.Set(0, before[0])
		bed.Set(1, before[1])
		if got, want := bed.Gain(1, after[1]), Gain(m, Sum(m, after)); math.Abs(got-want) > 1e-9 || got <= bed.Gain(1, before[1]) {
			t.Errorf("%s: gain %v, want %v", name, got, want)
		}
	}
}

func TestBootstrap(t *testing.T) {
	m := mustNew(t, "wer", Options{})
	// Half of 400 one-word sentences are wrong: 50% with a standard error of 2.5.
	var half, better, mirrored []Stats
	for i := range 400 {
		half, better = append(half, Stats{float64(i % 2), 1}), append(better, Stats{float64(i % 2 * (i / 2 % 2)), 1})
		mirrored = append(mirrored, Stats{float64(1 - i%2), 1})
	}
	estimates, err := Bootstrap{1000, 1, 1}.Compare(m, half, half, better, mirrored)
	testkit.Check(t, err)
	if e := estimates[0]; e.Score != 50 || math.Abs(e.High-e.Low-2*1.96*2.5) > 0.5 || math.Abs(e.Mean-50) > 0.25 {
		t.Errorf("estimate %+v", e)
	}
	// The mirrored systems differ by a normal variable, whose size exceeds its mean 42.5% of the time.
	if estimates[1].P != 1 || estimates[2].P != 1./1001 || math.Abs(estimates[3].P-0.425) > 0.05 {
		t.Errorf("p-values of %+v", estimates)
	}
	again, err := Bootstrap{1000, 1, 4}.Compare(m, half, half, better)
	if err != nil || again[2] != estimates[2] {
		t.Errorf("threads changed %+v to %+v (%v)", estimates[2], again[2], err)
	}
}

func TestRandomizationAgreesWithEveryDeal(t *testing.T) {
	m := mustNew(t, "wer", Options{})
	a := []Stats{{1, 4}, {0, 3}, {2, 6}, {1, 5}, {0, 2}, {3, 7}, {1, 1}, {0, 4}}
	b := []Stats{{2, 4}, {2, 3}, {1, 6}, {4, 5}, {0, 2}, {4, 7}, {0, 1}, {2, 4}}
	difference := func(swapped int) float64 {
		x, y := slices.Clone(a), slices.Clone(b)
		for i := range a {
			if swapped>>i&1 == 1 {
				x[i], y[i] = y[i], x[i]
			}
		}
		return math.Abs(m.Score(Sum(m, x)) - m.Score(Sum(m, y)))
	}
	exact, deals := 0.0, 1<<len(a)
	for swapped := range deals {
		if difference(swapped) >= difference(0)-1e-9 {
			exact += 1 / float64(deals)
		}
	}
	p, err := Randomization{10_000, 1, 1}.P(m, a, b)
	if err != nil || math.Abs(p-exact) > 0.012 { // three standard errors
		t.Errorf("p = %v, %v; want %v", p, err, exact)
	}
	if again, _ := (Randomization{10_000, 1, 4}).P(m, a, b); again != p {
		t.Errorf("threads changed %v to %v", p, again)
	}
}

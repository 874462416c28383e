package scoring

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/extract"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func counted(t *testing.T, aligned string, options extract.Options) string {
	t.Helper()
	var out strings.Builder
	testkit.Check(t, extract.Run(stream.FromString("aligned", aligned), &out, options, 2))
	return out.String()
}

func readLexicon(t testing.TB, text string) *lexicon.Lexicon {
	t.Helper()
	l, err := lexicon.Read(stream.FromString("lexicon", text))
	testkit.Check(t, err)
	return l
}

func lexiconOf(t *testing.T, aligned string) *lexicon.Lexicon {
	t.Helper()
	counts, err := lexicon.Count(stream.FromString("aligned", aligned))
	testkit.Check(t, err)
	var out strings.Builder
	testkit.Check(t, lexicon.Write(&out, counts.Entries(), lexicon.AppendTSV))
	return readLexicon(t, out.String())
}

// scored runs s; its memory and threads have defaults.
func scored(t *testing.T, s Scorer, counts string) string {
	t.Helper()
	if s.Memory == 0 {
		s.Memory, s.Threads = 256<<20, 2
	}
	var out strings.Builder
	_, err := s.Score(stream.FromString("counts", counts), &out)
	testkit.Check(t, err)
	return out.String()
}

// entries maps each "source/target" of a table to its scores.
func entries(t *testing.T, table string) map[string][]float64 {
	t.Helper()
	all := map[string][]float64{}
	var r rule.Rule
	for line := range strings.Lines(table) {
		testkit.Check(t, r.Parse([]byte(strings.TrimSuffix(line, "\n"))))
		var name []byte
		for _, side := range [][]rule.Symbol{r.Source, r.Target} {
			for _, s := range side {
				if name = append(name, s.Word...); s.Gap > 0 {
					name = rule.AppendGap(name, s.Gap)
				}
				name = append(name, ' ')
			}
			name = append(name[:len(name)-1], '/')
		}
		all[string(name[:len(name)-1])] = slices.Clone(r.Scores)
	}
	return all
}

func near(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*b })
}

// randomCorpus has few words, so that rules recur with different links.
func randomCorpus(pairs int) string {
	random := rand.New(rand.NewPCG(3, 4))
	words := []string{"a", "b", "c", "|||", "[X,1]", "[X]", "NULL", "<s>", "sixteen-bytes-and-more", "東京都庁舎", "\x01"}
	var text strings.Builder
	for range pairs {
		length := 2 + random.IntN(7)
		for range 2 {
			for range length {
				text.WriteString(words[random.IntN(1+random.IntN(len(words)))] + " ")
			}
			text.WriteByte('\t')
		}
		for i := range length - 1 {
			fmt.Fprintf(&text, "%d-%d ", i, i+random.IntN(2))
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func TestTheTableDependsOnTheRulesAlone(t *testing.T) {
	aligned := randomCorpus(250)
	for _, grammar := range []rule.Grammar{rule.Phrase, rule.Hiero, rule.LeftToRight} {
		counts := counted(t, aligned, extract.Defaults(grammar))
		s := Scorer{Lexicon: lexiconOf(t, randomCorpus(5)), Smoothing: KneserNey}
		want := scored(t, s, counts)
		lines := slices.Collect(strings.Lines(counts))
		slices.Reverse(lines)
		for _, s.Threads = range []int{1, 8} {
			if s.Memory = int64(s.Threads*s.Threads) << 22; scored(t, s, strings.Join(lines, "")) != want {
				t.Errorf("%s: the table changes with %d threads and %d bytes", grammar, s.Threads, s.Memory)
			}
		}
		if scored(t, s, strings.ReplaceAll(counts, "\t", " \t")) != want {
			t.Errorf("%s: the quick and the general reader disagree", grammar)
		}
		finished, previous := map[string]bool{}, ""
		for line := range strings.Lines(want) {
			source, _, _ := strings.Cut(line, "\t")
			if source != previous && finished[source] {
				t.Fatalf("%s: the rules of %q are apart", grammar, source)
			}
			finished[source], previous = true, source
		}
	}
}

func TestProbabilitiesAreRelativeFrequencies(t *testing.T) {
	aligned := randomCorpus(100)
	counts := counted(t, aligned, extract.Defaults(rule.Hiero))
	unnumbered := strings.NewReplacer(`\[X,1]`, "word", "[X,2]", "[X,1]")
	joint, sources, targets := map[[2]string]float64{}, map[string]float64{}, map[string]float64{}
	for line := range strings.Lines(counts) {
		columns := strings.Split(line, "\t")
		var share float64
		_, err := fmt.Sscan(columns[3], &share)
		testkit.Check(t, err)
		joint[[2]string(columns)] += share
		sources[columns[0]] += share
		targets[unnumbered.Replace(columns[1])] += share
	}
	var r rule.Rule
	for line := range strings.Lines(scored(t, Scorer{Lexicon: lexiconOf(t, aligned)}, counts)) {
		testkit.Check(t, r.Parse([]byte(line)))
		sides := [2]string(strings.Split(line, "\t"))
		want := []float64{joint[sides] / targets[unnumbered.Replace(sides[1])], joint[sides] / sources[sides[0]]}
		if !near([]float64{r.Scores[0], r.Scores[2]}, want, 1e-5) {
			t.Fatalf("%q should have the probabilities %v", line, want)
		}
		delete(joint, sides)
	}
	if len(joint) > 0 {
		t.Errorf("%d rules are missing", len(joint))
	}
}

func TestKneserNeySumsToOneOverAllTargets(t *testing.T) {
	// Every source has every target, so no mass goes to a rule outside the table.
	var counts strings.Builder
	for i, seen := range []float64{1, 1, 1, 2, 0.25, 3, 2, 1.5, 9, 4, 1, 1} {
		fmt.Fprintf(&counts, "f%d\te%d\t0-0\t%g\n", i/4, i%4, seen)
	}
	table := entries(t, scored(t, Scorer{Lexicon: readLexicon(t, ""), Smoothing: KneserNey}, counts.String()))
	sums := make([]float64, 3+4)
	for i := range 12 {
		scores := table[fmt.Sprintf("f%d/e%d", i/4, i%4)]
		sums[i/4] += scores[2]
		sums[3+i%4] += scores[0]
	}
	if !near(sums, slices.Repeat([]float64{1}, len(sums)), 1e-5) {
		t.Errorf("the distributions sum to %v", sums)
	}
	// n1..n4 are 6, 3, 1, 1, so the discounts are 1/2, 3/2 and 1, and f0 frees 3 of its 5.
	if got, want := table["f0/e0"][2], (1-0.5+3*3.0/12)/5; math.Abs(got-want) > 1e-6 {
		t.Errorf("p(e0|f0) is %g, want %g", got, want)
	}
}

const smallLexicon = "a\tx\t0.5\t0.4\nb\tx\t0.1\t0.2\nb\ty\t0.005\t0.8\n\ty\t0.002\t1\na\t\t1\t0.05\nb\t\t1\t0.1\n"

func TestLeftToRightTakesTheBestLinks(t *testing.T) {
	const counts = "a b\tx y\t0-0 1-1\t1\tGRAMMAR\na b\tx y\t1-0\t5\tGRAMMAR\n"
	for grammar, want := range map[string][]float64{
		"hiero":         {1, 0.05 * 0.2, 1, 0.1 * 0.002},
		"left-to-right": {1, 0.4 * 0.8, 1, 0.5 * 0.005, math.E, 1}, // y is inserted
	} {
		table := scored(t, Scorer{Lexicon: readLexicon(t, smallLexicon), Threshold: 0.01}, strings.ReplaceAll(counts, "GRAMMAR", grammar))
		if got := entries(t, table)["a b/x y"]; !near(got, want, 1e-5) {
			t.Errorf("%s: got %v, want %v", grammar, got, want)
		}
	}
}

func extraNamed(t *testing.T, name string) []Extra {
	t.Helper()
	var extra Extra
	testkit.Check(t, extra.UnmarshalText([]byte(name)))
	return []Extra{extra}
}

func TestSwapMarksInvertedGaps(t *testing.T) {
	const counts = "[X,1] a [X,2]\t[X,2] x [X,1]\t1-1\n" + "[X,1] a [X,2]\t[X,1] x [X,2]\t1-1\n" + "a\tx\t0-0\n"
	table := entries(t, scored(t, Scorer{Lexicon: readLexicon(t, smallLexicon), Extras: extraNamed(t, "swap")}, counts))
	got := []float64{table["[X,1] a [X,2]/[X,2] x [X,1]"][4], table["[X,1] a [X,2]/[X,1] x [X,2]"][4], table["a/x"][4]}
	if !near(got, []float64{math.E, 1, 1}, 1e-5) {
		t.Errorf("got %v", got)
	}
}

func TestExtraScoresOfAWorkedExample(t *testing.T) {
	const counts = "a b\tx y\t0-0 1-1\t2\tphrase\tmono swap\n" + "a b\tx\t0-0\t1\tphrase\tmono mono\n" +
		"b\tx y\t0-0\t3\tphrase\tother mono\n" + "a\tx\t0-0\t4\tphrase\tmono mono\n"
	for name, want := range map[string][]float64{
		"counts":         {5, 3, 2},
		"chi-square":     {1 + 10.0*(2*4-1*3)*(2*4-1*3)/(3*7*5*5)},
		"dice":           {0.5},
		"adjusted-dice":  {0.5 * math.Log(3)},
		"model1":         {(0.05 + 0.4) * (0.1 + 0.2 + 0.8) / 9, (0.5 + 0.1) * (0.002 + 0.005) / 9},
		"viterbi-model1": {0.4 * 0.8 / 9, 0.5 * 0.005 / 9},
		"noisy-or":       {(1 - 0.95*0.6) * (1 - 0.9*0.8*0.2), (1 - 0.5*0.9) * (1 - 0.998*0.995)},
		"insertion":      {math.E * math.E},
		"deletion":       {math.E},
		"monotone":       {2.5 / 3, 0.5 / 3},
		"singleton":      {1, 1},
		"low-count":      {1, math.E, 1},
	} {
		s := Scorer{Lexicon: readLexicon(t, smallLexicon), Threshold: 0.6, Extras: extraNamed(t, name)}
		if got := entries(t, scored(t, s, counts))["a b/x y"][4:]; !near(got, want, 1e-5) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestExtractionProbabilitiesAgainstAScan(t *testing.T) {
	aligned := randomCorpus(40)
	options := extract.Defaults(rule.Phrase)
	options.MaxSpan = 9
	pairs, extracted := slices.Collect(strings.Lines(aligned)), map[string]float64{}
	for _, pair := range pairs {
		for name := range entries(t, scored(t, Scorer{Lexicon: readLexicon(t, ""), Memory: 40 << 20}, counted(t, pair, options))) {
			extracted[name]++
		}
	}
	c, err := ReadCorpus(stream.FromString("aligned", aligned))
	testkit.Check(t, err)
	s := Scorer{Lexicon: lexiconOf(t, pairs[0]), Corpus: c, Extras: extraNamed(t, "extraction")}
	for name, scores := range entries(t, scored(t, s, counted(t, aligned, options))) {
		source, target, _ := strings.Cut(name, "/")
		seen := 0.0
		for _, pair := range pairs {
			if sides := strings.Split(pair, "\t"); strings.Contains(" "+sides[0], " "+source+" ") && strings.Contains(" "+sides[1], " "+target+" ") {
				seen++
			}
		}
		if !near(scores[6:], []float64{extracted[name] / seen}, 1e-5) {
			t.Fatalf("%q: got %v, want %g of %g", name, scores[6], extracted[name], seen)
		}
	}

	// One a of four is extracted, and one x of two.
	const small = "a\tx\t0-0\na b\tx y\t0-0 0-1 1-0\na a\ty\t\n"
	s.Corpus, err = ReadCorpus(stream.FromString("aligned", small))
	testkit.Check(t, err)
	if got := entries(t, scored(t, s, "a\tx\t0-0\n"))["a/x"][4:]; !near(got, []float64{0.25, 0.5, 0.5}, 1e-5) {
		t.Errorf("got %v", got)
	}
}

func TestTablesAreMoses(t *testing.T) {
	const rounding = 0.001 // Moses's lexicon has seven decimals, which leaves few digits of a small probability
	golden := func(name string) []string { return testkit.Lines(t, testkit.Data(t, "golden/"+name)) }
	pairs, targets, links := golden("align/corpus.de"), golden("align/corpus.en"), golden("align/aligned.grow-diag-final-and")
	for i := range pairs {
		pairs[i] += "\t" + targets[i] + "\t" + links[i] + "\n"
	}
	compare := func(name, table string) {
		got, want := entries(t, table), entries(t, strings.Join(golden(name), "\n"))
		for key, scores := range want {
			if !near(got[key], scores, rounding) {
				t.Fatalf("%s: %s has %v, but %v in Moses", name, key, got[key], scores)
			}
		}
		if len(got) != len(want) {
			t.Errorf("%s: %d entries, but %d in Moses", name, len(got), len(want))
		}
	}
	s := Scorer{Lexicon: lexiconOf(t, strings.Join(pairs, "")), Moses: true}
	compare("hiero/rule-table.gz", scored(t, s, counted(t, strings.Join(pairs[:300], ""), extract.Defaults(rule.Hiero))))
	compare("phrase/phrase-table.gz", scored(t, s, strings.Join(golden("phrase/extract.sorted.gz"), "\n")))

	var reordering strings.Builder
	s.Smoothing, s.Reordering, s.ReorderingOut = GoodTuring, UsualReordering(), &reordering
	compare("phrase/phrase-table.good-turing.gz", scored(t, s, counted(t, strings.Join(pairs, ""), extract.Defaults(rule.Phrase))))
	compare("phrase/reordering-table.gz", reordering.String())
}

// FuzzCounts holds the quick reader to the general one.
func FuzzCounts(f *testing.F) {
	for _, line := range []string{
		"a [X,1] b [X,2]\t[X,2] x [X,1]\t0-1 2-1\t0.25\thiero",
		"a \\[X,1]\tx y\t0-0 1-1\t1\tphrase\tmono other",
		"a [X,2]\tx [X,2]\t0-0 1-1\t1\tleft-to-right",
		"a [X][X] [X] ||| x [X][X] [X] ||| 0-0 1-1 ||| 0.5",
	} {
		f.Add([]byte(line))
	}
	j := &job{Scorer: Scorer{Lexicon: readLexicon(f, smallLexicon)}}
	quick, general := j.newReader(nil), j.newReader(nil)
	f.Fuzz(func(t *testing.T, line []byte) {
		err := general.parse(line)
		if quick.parseQuickly(line) && (err != nil || fmt.Sprint(quick.line) != fmt.Sprint(general.line)) {
			t.Fatalf("quick %v, general %v, %v", quick.line, general.line, err)
		}
	})
}

package ngram

import (
	"math/rand/v2"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// The fixtures are the model small, compiled.
func TestReleasedFormats(t *testing.T) {
	checkSmall(t, "formats/language-model-v1.bin")
	checkSmall(t, "formats/language-model-v2.bin")
}

func checkSmall(t *testing.T, fixture string) {
	t.Helper()
	m, err := Open(testkit.Fixture(fixture), 1)
	testkit.Check(t, err)
	for text, want := range map[string]float32{
		"a b </s>": -0.5 - 0.25 - 1,
		"a c b":    -0.5 - (0.125 + 0.25 + 1) - 0.5,
		"zebra":    -0.5 - 2,
	} {
		inOrder, _ := scoreInOrder(m, m.BeginState(), strings.Fields(text))
		inside, fragment := bracket(m, rand.New(rand.NewPCG(1, 1)), strings.Fields(text))
		correction, _ := m.Concat(m.Start(), fragment)
		if inOrder != want || inside+correction != want {
			t.Errorf("%s scores %g and %g, want %g", text, inOrder, inside+correction, want)
		}
	}
}

func TestOtherToolkitsDialects(t *testing.T) {
	want := compiled(t, mustLoad(t, small, 1))
	for name, text := range map[string]string{
		"CRLF and BOM":   "\ufeff" + strings.ReplaceAll(small, "\n", "\r\n"),
		"spaces":         strings.ReplaceAll(small, "\t", "  "),
		"comment":        "a comment\n\n" + small,
		"padded counts":  strings.ReplaceAll(strings.ReplaceAll(small, "ngram ", "ngram  "), "=", "=    "),
		"no blank lines": strings.ReplaceAll(small, "\n\n", "\n"),
		"blank lines":    strings.ReplaceAll(small, "\n", "\n \n"),
		"indented":       strings.ReplaceAll(small, "\n", "\n "),
		"top backoff":    strings.Replace(small, "<s> a b", "<s> a b\t0", 1),
	} {
		if compiled(t, mustLoad(t, text, 2)) != want {
			t.Errorf("%s: a different model", name)
		}
	}
	m := mustLoad(t, strings.Replace(small, "-2\t<unk>", "-inf\t<UNK>", 1), 1)
	if score, _ := m.Single(m.Word([]byte("zebra"))); score != -99 {
		t.Errorf("an unknown word scores %g, want <UNK>'s -99", score)
	}
}

func TestBadFilesAreExplained(t *testing.T) {
	edit := func(from, to string) string { return strings.Replace(small, from, to, 1) }
	binary := compiled(t, mustLoad(t, small, 1))
	for _, c := range []struct{ text, want string }{
		{"", `model: no \data\ line`},
		{"blmt 3 1 2 3\n", "IRSTLM binary"},
		{"SRILM_BINARY_NGRAM_002\n", "SRILM binary"},
		{"\\data\\\n\\end\\\n", `model:1: no "ngram 1=COUNT" line`},
		{edit("ngram 2=3", "ngram 3=3"), `model:3: found "ngram 3=3"; expected "ngram 2=COUNT"`},
		{edit("ngram 2=3", "ngram 2=999999999"), "the header promises 999999999 2-grams but there are 3"},
		{edit(`\2-grams:`, `\3-grams:`), `model:15: found "\\3-grams:"; expected \2-grams:`},
		{edit("-0.5\ta b", "NaN\ta b"), `model:17: found "NaN"; expected a log10 probability`},
		{edit("-0.5\ta b", "0.5\ta b"), `model:17: the log10 probability "0.5" is positive`},
		{edit("-0.5\ta b", "-0.5\ta"), `model:17: "-0.5\ta" is not a 2-gram`},
		{edit("-0.5\ta b", "-0.5\ta z"), `model:17: the word "z" is not among the 1-grams`},
		{edit("-1\t</s>", "-1\td"), "model: the model has no </s>"},
		{edit(`\end\`, ""), `the file ends before \end\`},
		{binary[:len(binary)/2], "truncated or damaged"},
	} {
		if _, err := Load(stream.FromString("model", c.text), 2); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestOnlySpacesAndTabsPartWords(t *testing.T) {
	for _, word := range []string{"x\u0085y", "x\u2028y", "x\vy", "\f", "x\u00a0y", "caf\xe9"} {
		m := mustLoad(t, strings.ReplaceAll(small, "\tc", "\t"+word), 1)
		if got, _ := scoreInOrder(m, 0, []string{word, "b"}); got != -1-0.5 {
			t.Errorf("%q and b score %g, want -1.5", word, got)
		}
	}
}

func TestFirstListingCounts(t *testing.T) {
	m := mustLoad(t, strings.NewReplacer("ngram 1=7", "ngram 1=8", "-1\tc\n", "-1\tc\n-7\t</s>\n",
		"ngram 2=3", "ngram 2=5", "-0.5\tc b\n", "-0.1\ta b\n-0.5\tc b\n-9\ta b\n").Replace(small), 2)
	if compiled(t, m) != compiled(t, mustLoad(t, small, 1)) {
		t.Error("the repeated lines changed the model")
	}
	if notes := m.Notes(); len(notes) != 1 || !strings.Contains(notes[0], `3 line(s) that list an n-gram again, such as "</s>"`) {
		t.Errorf("the notes are %q", notes)
	}
}

func TestRepairs(t *testing.T) {
	text := strings.NewReplacer("-0.5\tc b", "1.2e-07\tc b", "</s>", "d", "<unk>", "e").Replace(small)
	m, err := Repairs{ZeroPositive: true, AllowNoMarkers: true, UnknownLog10: new(float32(-8))}.Load(stream.FromString("model", text), 1)
	testkit.Check(t, err)
	if got, _ := scoreInOrder(m, 0, []string{"c", "b", "</s>"}); got != -1+0-8 {
		t.Errorf("got %g, want -9", got)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(small)
	f.Add("\\data\\\nngram 1=0\nngram 2=0\n\\1-grams:\n\\2-grams:\n\\end\\\n")
	f.Fuzz(func(t *testing.T, text string) {
		m, err := Load(stream.FromString("model", text), 1)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "model") || strings.Contains(err.Error(), "internal error") {
				t.Fatal(err)
			}
			return
		}
		words := []string{"a", "b", "c", "</s>"}
		before, _ := scoreInOrder(m, m.BeginState(), words)
		if after := scoreInBatch(mustLoad(t, compiled(t, m), 1), words, 3); after != before {
			t.Fatalf("compiling changed a score from %g to %g", before, after)
		}
	})
}

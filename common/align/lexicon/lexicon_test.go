package lexicon

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func written(t *testing.T, aligned string, form func([]byte, Entry) []byte) string {
	t.Helper()
	counts, err := Count(stream.FromString("aligned", aligned))
	testkit.Check(t, err)
	var out strings.Builder
	testkit.Check(t, Write(&out, counts.Entries(), form))
	return out.String()
}

func expect(t *testing.T, l *Lexicon, source, target string, forward, backward float64) {
	t.Helper()
	f, e := l.SourceID([]byte(source)), l.TargetID([]byte(target))
	if math.Abs(l.TargetGivenSource(e, f)-forward)+math.Abs(l.SourceGivenTarget(f, e)-backward) > 1e-6 {
		t.Errorf("%q %q: got %v, want %g %g", source, target, l.Get(f, e), forward, backward)
	}
}

func TestNullIsAnOrdinaryWord(t *testing.T) {
	l, err := Read(stream.FromString("lexicon", written(t, "NULL a\tx y\t0-0\na\tx\t0-0\n", AppendTSV)))
	testkit.Check(t, err)
	expect(t, l, "NULL", "x", 1, 0.5)
	expect(t, l, "", "x", 0, 0)
	expect(t, l, "", "y", 1, 1)
	expect(t, l, "a", "", 0.5, 1)
	expect(t, l, "unseen", "unseen", 0, 0)
}

func TestOpenReadsMosesFiles(t *testing.T) {
	const aligned = "a b\tx y\t0-0\nb\tx\t0-0\n"
	stem := filepath.Join(t.TempDir(), "lex")
	testkit.Check(t, os.WriteFile(stem+".f2e", []byte(written(t, aligned, AppendF2E)), 0o600))
	testkit.Check(t, os.WriteFile(stem+".e2f", []byte(written(t, aligned, AppendE2F)), 0o600))
	l, err := Open(stem)
	testkit.Check(t, err)
	expect(t, l, "a", "x", 1, 0.5)
	expect(t, l, "b", "", 0.5, 1)
}

func TestBadEntriesArePlaced(t *testing.T) {
	for _, line := range []string{"x a 0.5", "a\tx\tNaN\t1", "a\tx\t1\t1.5", "\t\t1\t1"} {
		_, err := Read(stream.FromString("lexicon", "a\ty\t1\t1\n"+line))
		if err == nil || !strings.HasPrefix(err.Error(), "lexicon:2: ") {
			t.Errorf("%q: got %v", line, err)
		}
	}
}

func TestMatchesMoses(t *testing.T) {
	lines := func(name string) []string { return testkit.Lines(t, testkit.Data(t, "golden/align/"+name)) }
	sources, targets := lines("corpus.de"), lines("corpus.en")
	var aligned strings.Builder
	for n, links := range lines("aligned.grow-diag-final-and") {
		aligned.WriteString(sources[n] + "\t" + targets[n] + "\t" + links + "\n")
	}
	for name, form := range map[string]func([]byte, Entry) []byte{"lex.f2e": AppendF2E, "lex.e2f": AppendE2F} {
		got := strings.Split(strings.TrimSpace(written(t, aligned.String(), form)), "\n")
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(lines(name)))) {
			t.Errorf("%s differs", name)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("a\tx\t0.5\t1\t3\n\ty\t1\t1e-3\n")
	f.Fuzz(func(t *testing.T, text string) {
		l, err := Read(stream.FromString("lexicon", text))
		if err != nil {
			return
		}
		for source, target := range l.Pairs() {
			if w := l.Get(source, target); !(min(w.Forward, w.Backward) >= 0 && max(w.Forward, w.Backward) <= 1) {
				t.Errorf("accepted %v", w)
			}
		}
	})
}

package report

import (
	"fmt"
	"strings"
	"testing"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/eval/scoreboard"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func newReport(t testing.TB, references string, outputs ...string) (*Report, error) {
	t.Helper()
	bleu, err := metric.New("bleu", metric.Options{})
	testkit.Check(t, err)
	open := func(string) (*stream.Reader, error) { return stream.FromString("reference", references), nil }
	set, err := scoreboard.Flags{}.Open(open, []string{"reference"}, []metric.Reportable{bleu}, 1)
	testkit.Check(t, err)
	r := &Report{Set: set, Bootstrap: metric.Bootstrap{Resamples: 10, Threads: 1}, Examples: 2}
	for _, output := range outputs {
		if err := r.AddSystem(stream.FromString("output", output), ""); err != nil {
			return nil, err
		}
	}
	return r, r.Narrow()
}

func TestAnalyses(t *testing.T) {
	r, err := newReport(t, "the cat sat on the mat\nthe dog ran off\nyes\n", "the cat sat on a mat\na hund ran off\nyes\n", "the cat sat on the mat\na hund ran off\nyes\n")
	testkit.Check(t, err)
	if got := fmt.Sprint(r.missedNGrams()[0]); got != "[{the 3 [2 1] 3} {dog 1 [1 1] 2}]" {
		t.Errorf("missed words: %s", got)
	}
	r.Sources = []string{"die katze", "der hund", "ja"}
	if got := fmt.Sprint(*r.unknownWords()); got != "{true 1 5 20 [{hund 1}]}" {
		t.Errorf("copied words: %s", got)
	}
	r.Known = map[string]bool{"die": true, "der": true, "hund": true}
	if got := fmt.Sprint(*r.unknownWords()); got != "{false 2 5 40 [{ja 1} {katze 1}]}" {
		t.Errorf("unknown words: %s", got)
	}
	var page strings.Builder
	testkit.Check(t, r.Write(&page))
	if text := page.String(); strings.Count(text, "<article>") != 1 || !strings.Contains(text, "on <mark>a</mark> mat") || !strings.Contains(text, "class: 1, 1, 1") {
		t.Errorf("only the first sentence differs, but the page is\n%s", text)
	}
}

func FuzzTextStaysText(f *testing.F) {
	f.Add("</title><script>alert(1)</script> b\n", "1\t30\n2\t1e300\n")
	f.Add(`{"source":"<script> x","hyps":[{"text":"\"><script>","links":"1-0"}]}`, "iteration\tdecoded\n")
	f.Fuzz(func(t *testing.T, output, log string) {
		r, err := newReport(t, "<script> c\n", output)
		if err != nil {
			return
		}
		if curve, err := ReadCurve(stream.FromString("<script>", log)); err == nil {
			r.Curves = []Curve{curve}
		}
		r.Title, r.Systems[0].Name, r.Sources = output, output, []string{output}
		var page strings.Builder
		if r.Write(&page) == nil && strings.Contains(page.String(), "<script") {
			t.Errorf("markup came through:\n%s", page.String())
		}
	})
}

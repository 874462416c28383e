package prepare

import (
	"strings"
	"testing"

	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
	"phrasepipe/common/text/translit"
)

func TestUnknownWordsTakeARelativeThatHasARule(t *testing.T) {
	rules, err := table.Open(testkit.WriteFile(t, "rules", "Termin\tappointment\t1\t0-0\nAdam\tAdam\t1\t0-0\ncafé\tcoffee\t1\t0-0\nschönen\tnice\t1\t0-0\n"+
		"schöne Grüße\tregards\t1\t0-0 1-0\nkellner\twait\t1\t0-0\nzürich\tzurich\t1\t0-0\n"), 1)
	testkit.Check(t, err)
	w := newWorker(t, "de", "en")
	words := testkit.WriteFile(t, "words", "schöne\nTermin\nAdam\ncafé\nschönen\nGrüße\nkellner\nzürich\n")
	w.vocabulary, err = readVocabulary(words, w.languages[Source], true)
	testkit.Check(t, err)
	w.Know(rules)
	for text, want := range map[string]string{
		"des Termins wegen":    "des Termin wegen",
		"mit Adams und Zurich": "mit Adams und Zurich",
		"in zurich cafe":       "in zürich cafe",
		"ein schönes Kellnern": "ein schönen Kellnern", // schöne is commoner, but has no rule alone
		"schöne Grüße":         "schöne Grüße",
		"Schönes wetter hier":  "schönen wetter hier",
	} {
		parts, err := w.Parts(Source, text)
		testkit.Check(t, err)
		w.BackOff(parts[0].Sentence)
		if got := strings.Join(parts[0].Sentence.Words(), " "); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestLowerCaseNamesAreSpeltAndNotReplaced(t *testing.T) {
	rules, err := table.Open(testkit.WriteFile(t, "rules", "robert\trobert\t1\t0-0\nschool\tschule\t1\t0-0\nmati\tmatte\t1\t0-0\n"), 1)
	testkit.Check(t, err)
	w := newWorker(t, "en", "de")
	w.vocabulary, err = readVocabulary(testkit.WriteFile(t, "words", "robert\nschool\n"), w.languages[Source], false)
	testkit.Check(t, err)
	w.transliterator, err = stream.ReadFile(testkit.Fixture("formats/transliterator-v1.bin"), translit.Read)
	testkit.Check(t, err)
	w.Know(rules)
	parts, err := w.Parts(Source, "roberts schools ψαρι ματι")
	testkit.Check(t, err)
	w.BackOff(parts[0].Sentence)
	// The last would be spelt as a word of the source.
	if got := strings.Join(parts[0].Sentence.Words(), " "); got != "roberts school psari ματι" {
		t.Errorf("got %q", got)
	}
}

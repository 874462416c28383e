package casing

import (
	"bytes"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func TestLowerAgreesWithUnicode(t *testing.T) {
	lines := []string{"ΟΔΟΣ ΣΑΣ. Σ Α'Σ ΑΣ'Α", "İSTANBUL @AZ[`az{ ǅ ẞ", "日本語É日", ""}
	for r := rune(' '); r < 0x1f000; r++ {
		if r < 0x80 || unicode.SimpleFold(r) != r {
			lines = append(lines, "Eight"+string(r)+"BYTES AND MORE")
		}
	}
	reference := cases.Lower(language.Und)
	for _, line := range lines {
		if got, want := string(AppendLower(nil, []byte(line))), reference.String(line); got != want {
			t.Errorf("%q gave %q, want %q", line, got, want)
		}
	}
}

func trained(options Options, firstWords bool, lines ...string) *Trainer {
	trainer := &Trainer{Options: options, FirstWords: firstWords}
	for _, line := range lines {
		trainer.Add([]byte(line))
	}
	return trainer
}

func TestCounts(t *testing.T) {
	lines := []string{`&quot; The cat saw The Cat . The 5 cat`, "the end : &quot; Go", "Rome"}
	for _, c := range []struct {
		trainer *Trainer
		want    string
	}{
		{trained(Options{}, false, lines...), "cat (2/3) Cat (1)\nsaw (1/1)\nThe (1/1)\nend (1/1)\nGo (1/1)\n"},
		{trained(Options{Typographic: true}, false, lines...), "cat (2/3) Cat (1)\nsaw (1/1)\nThe (1/1)\nend (1/1)\n&quot; (1/1)\n"},
		{trained(Options{}, true, "&quot; the The", "Rome"), "the (1/2) The (1)\nRome (0.1/0.1)\n"},
	} {
		var got strings.Builder
		if testkit.Check(t, c.trainer.WriteMoses(&got)); got.String() != c.want {
			t.Errorf("got\n%swant\n%s", &got, c.want)
		}
	}
}

func TestReleasedModelStillWorks(t *testing.T) {
	model, err := stream.ReadFile(testkit.Fixture("formats/truecaser-v1.bin"), Rules{}.ReadModel)
	testkit.Check(t, err)
	got := (&Truecaser{Model: model}).Append(nil, []byte("The SMITHS and smiths . smiths Zoo\tThe"))
	if want := "the Smiths and smiths . Smiths Zoo\tthe"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUndo(t *testing.T) {
	const line = "¿ qué ? „ ja : no . iPhone : &quot; ǆ"
	for options, want := range map[Options]string{
		{}:                  "¿ qué ? „ ja : No . IPhone : &quot; ǅ",
		{Typographic: true}: "¿ Qué ? „ Ja : no . iPhone : &quot; ǅ",
	} {
		if got := string(options.AppendUndone(nil, []byte(line))); got != want {
			t.Errorf("%+v gave %s", options, got)
		}
	}
}

func FuzzModelChangesOnlyCase(f *testing.F) {
	f.Add("the (9/10) The (1)\nNATO (1/1)\n", "The <a b> nato|X <> a<b < . <")
	f.Fuzz(func(t *testing.T, file, line string) {
		model, err := Rules{}.ReadModel(stream.FromString("model", file))
		if err != nil {
			return
		}
		fold := func(text []byte) string {
			return strings.NewReplacer(" ", "", "ς", "σ").Replace(string(AppendLower(nil, text)))
		}
		text := bytes.ToValidUTF8([]byte(line), nil)
		if got := (&Truecaser{Options: Options{Markup: true}, Model: model}).Append(nil, text); fold(got) != fold(text) {
			t.Errorf("%q became %q", text, got)
		}
	})
}

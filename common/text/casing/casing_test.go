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

func TestCapitalsComeBack(t *testing.T) {
	for _, c := range []struct{ language, tokens, want string }{
		{"en", "(￭ &quot;￭ so ￭. ￭&quot; ￭) ￭&#32;&#32;￭ and a ￭?￭ b ￭: c ￭: “￭ d ￭! -￭ v", "(￭ &quot;￭ So ￭. ￭&quot; ￭) ￭&#32;&#32;￭ And a ￭?￭ b ￭: c ￭: “￭ D ￭! -￭ v"},
		{"fr", "￭&#32;￭ l'￭ eau ￭... est ? oui", "￭&#32;￭ L'￭ eau ￭... est ? Oui"},
		{"hy", "այո ￭։ ոչ", "Այո ￭։ Ոչ"},
		{"azj_Latn", "iyi", "İyi"},
		{"nld", "ijs ￭. &apos;s avonds . ' t is . ' nee ' . s is", "IJs ￭. &apos;s Avonds . ' t Is . ' Nee ' . S is"},
	} {
		options := Options{Rules: RulesFor(c.language), Typographic: true}
		if got := options.AppendUndone(nil, []byte(c.tokens)); string(got) != c.want {
			t.Errorf("%s: got %s, want %s", c.language, got, c.want)
		}
	}
}

func TestCaseByLanguage(t *testing.T) {
	for _, c := range []struct{ language, text, upper, sentence string }{
		{"de", "„weiß &apos;s & ja", "„WEISS &apos;S & JA", "„Weiß &apos;s & ja"},
		{"tr-TR", " iyi ısı", " İYİ ISI", " İyi ısı"},
		{"el", "όχι", "ΟΧΙ", "Όχι"},
		{"nl", "’t ijs", "’T IJS", "’t IJs"},
		{"en", "3 cats", "3 CATS", "3 cats"},
	} {
		rules, text := RulesFor(c.language), []byte(c.text)
		first := rules.FirstWord(text)
		upper, sentence := rules.AppendUpper(nil, text), rules.AppendCapitalized(text[:first:first], text[first:])
		if back := rules.AppendUncapitalized(text[:first:first], sentence[first:]); string(upper) != c.upper || string(sentence) != c.sentence || string(back) != c.text {
			t.Errorf("%s: %s gave %s, %s and %s", c.language, text, upper, sentence, back)
		}
	}
}

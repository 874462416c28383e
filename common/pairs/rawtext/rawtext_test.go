package rawtext

import (
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestTokens(t *testing.T) {
	for text, want := range map[string]string{
		"Don&apos;t _Save 12km!!": "don ' t save 12 km ! !",
		"Grö\u00adße ۳۵":          "grösse 35",
		"これはPCです。":                "これ は pc です 。",
		"สวัสดี नमस्ते":           "สวั สดี नमस्ते",
	} {
		if got := string(AppendTokenized(nil, []byte(text))); got != want {
			t.Errorf("%s gave %q, want %q", text, got, want)
		}
	}
}

func TestKeyKeepsWhatMatters(t *testing.T) {
	for _, texts := range [][2]string{{"1.5", "15"}, {"a + b", "a b"}, {"schon", "schön"}} {
		if Key([]byte(texts[0])) == Key([]byte(texts[1])) {
			t.Errorf("%q have one key", texts)
		}
	}
}

func TestKeyIgnoresCaseAndPunctuation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[a-zıäßςя語ก0-9 ,]*`).Draw(t, "text")
		if changed := "« " + strings.ToUpper(strings.ReplaceAll(text, ",", " ; ")) + "!"; Key([]byte(changed)) != Key([]byte(text)) {
			t.Fatalf("%q and %q differ", text, changed)
		}
	})
}

package sentence

import (
	"strings"
	"testing"
)

func TestWordsInAnyScript(t *testing.T) {
	for text, want := range map[string]string{
		"It&apos;s „Hot“: 8848m!": `it ' s " hot " : 8848 m !`,
		"東京のホテルは２つ。":              "東 京 の ホテル は 2 つ .",
		"यह घर है। १२":            "यह घर है . 12",
		"กินข้าว":                 "กิน นข้ ข้า าว",
		"Zu\u00adcker\u00a0٣":     "zucker 3",
	} {
		var words []string
		eachWord([]byte(text), func(word []byte, _ kind, _ float32) { words = append(words, string(word)) })
		if got := strings.Join(words, " "); got != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
	if measure([]byte("It's here.")) != measure([]byte("it &apos;s here .")) || endingOf([]byte("「どこ？」 ")) != question {
		t.Error("tokenizing or quoting changes how a line looks")
	}
}

func FuzzWords(f *testing.F) {
	f.Add("Zu\u00adcker &amp; 東京 กินข้าว 12")
	f.Fuzz(func(t *testing.T, text string) {
		last := float32(0)
		eachWord([]byte(text), func(word []byte, _ kind, place float32) {
			if len(word) == 0 || strings.ContainsAny(string(word), " \t") || place < last || place > float32(measure([]byte(text))) {
				t.Errorf("%q at %g", word, place)
			}
			last = place
		})
	})
}

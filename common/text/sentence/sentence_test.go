package sentence

import (
	"strings"
	"testing"
	"unicode/utf8"

	"phrasepipe/common/sys/testkit"
	"phrasepipe/common/text/tokenize"
)

func split(language tokenize.Language, line string) (sentences []string) {
	for _, span := range New(language, nil).Split(nil, []byte(line)) {
		sentences = append(sentences, line[span.Start:span.End])
	}
	return sentences
}

// In each case, | stands after every sentence but the last.
func TestSentences(t *testing.T) {
	for language, lines := range map[tokenize.Language][]string{
		"en": {
			`Dr. Lee met J. R. Smith.| "Why?!"| (Nobody knew.)| It cost 3.5 dollars, see No. 5 or eq. 7.`,
			`"Stop!" he said... and left...| So did I.| Then at 9 p.m.| We saw the U.S. Army, e.g. The Band.`,
			`1. Open a.txt.| <b>Close it.</b>| 20 people waited.`, `Wait . . . what? no`,
		},
		"de": {`Am 3. Mai kam z. B. Prof. Roth.| „Gut.“| »Ja!«, rief er.| Das war 1990.| Ende`},
		"fr": {`« Déjà ? »| M. Roy rit !| Fin.`},
		"es": {`Hola.| ¿Qué tal?| —Bien.`},
		"nl": {`Nee.| 's Avonds wel.`},
		"el": {`Τι κάνεις;| Καλά.`},
		"ru": {`Это ул. Мира.| А. С. Пушкин жил тут.`},
		"hi": {`यह घर है।| वह कौन है?| पता नहीं॥`},
		"ar": {`كيف حالك؟| أنا بخير.| شكرا`},
		"am": {`ሰላም ነው።| ደህና ነኝ።`},
		"hy": {`Ինչպե՞ս ես։| Լավ:| Այո`},
		"ka": {`ეს სახლია.| ის დიდია.`},
		"ko": {`안녕하세요.| 네.| 좋아요!`},
		"my": {`ဟုတ်ကဲ့၊ ရပါတယ်။| ကျေးဇူးပါ။`},
		"ja": {`「行く。」と言った。|３．５円だ！|本当?|はい`},
		"zh": {`他说：“好。”|我走了。|“再见！”`},
	} {
		for _, line := range lines {
			got, want := split(language, " "+strings.ReplaceAll(line, "|", "")), strings.ReplaceAll(line, "| ", "|")
			if strings.Join(got, "|") != want {
				t.Errorf("%s: got %s, want %s", language, strings.Join(got, "|"), want)
			}
		}
	}
}

// Captions are one sentence each, so joined in pairs they should part where they met.
func TestJoinedCaptions(t *testing.T) {
	for _, language := range []tokenize.Language{"de", "en"} {
		lines, right := testkit.Lines(t, testkit.Data(t, "corpora/multi30k/raw/dev."+string(language)+".gz")), 0
		for i := range lines[1:] {
			if got := split(language, lines[i]+" "+lines[i+1]); len(got) == 2 && got[0] == strings.TrimSpace(lines[i]) {
				right++
			}
		}
		if t.Log(language, right, len(lines)-1); right < len(lines)*95/100 {
			t.Errorf("%s: %d of %d pairs were cut rightly", language, right, len(lines)-1)
		}
	}
}

func FuzzOnlySpaceIsLeftOut(f *testing.F) {
	f.Add(" A b. </i> <b>C!» 好。」と 1. x ", "fr")
	f.Fuzz(func(t *testing.T, line, language string) {
		done := 0
		for _, span := range New(tokenize.Language(language), nil).Split(nil, []byte(line)) {
			sentence := line[span.Start:span.End]
			if strings.TrimSpace(line[done:span.Start]) != "" || sentence == "" || utf8.ValidString(line) && !utf8.ValidString(sentence) {
				t.Fatalf("%q has the sentence %q", line, sentence)
			}
			done = span.End
		}
		if strings.TrimSpace(line[done:]) != "" {
			t.Errorf("%q lost its end", line)
		}
	})
}

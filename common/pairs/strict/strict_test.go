package strict

import (
	"math"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func TestNumbers(t *testing.T) {
	for want, lines := range map[numberFinding][]string{
		numbersAgree: {"1,000.50|1000,50", "2 men|zwei Männer", "3 May 2001|03.05.2001", "%2$s of %1$d|%d von %s", "٤٢|42",
			"at 7 p.m.|um 19:00 Uhr", "30,000 yen|3万円", "200 m|zweihundert Meter", "4 of 5|5, davon 4"},
		numberAlone:     {"in 1987|damals"},
		numbersConflict: {"5 cats|50 Katzen", "7 cats|19 Katzen", "0 is left|2 ist links", "1,000|2.000", "1 and 1|1 und 2"},
	} {
		for _, line := range lines {
			var p pair
			source, target, _ := strings.Cut(line, "|")
			if p.read([]byte(source), []byte(target)); compareNumbers(&p) != want {
				t.Errorf("%s gave %d, want %d", line, compareNumbers(&p), want)
			}
		}
	}
}

func TestMojibake(t *testing.T) {
	for _, text := range []string{"Größe", "It’s", "żółć", "Привет", "こんにちは"} {
		for _, page := range append(misreadings, charmap.ISO8859_1) {
			if misread, _ := page.NewDecoder().String(text); !hasMojibake([]byte(misread), nil) {
				t.Errorf("missed %q", misread)
			}
		}
	}
	for text, want := range map[string]bool{
		"grã ¶ ÿe": true, "Gr??e der": true, "„Größe“ und GrÃ¶ÃŸe": true,
		"„groß“": false, "groß«": false, "« irmã »": false, "“IRMÃ”": false, "l’état": false, "Ні": false, "Úžas": false, "see a.org/b?c": false,
	} {
		if hasMojibake([]byte(text), nil) != want {
			t.Errorf("%q: want %t", text, want)
		}
	}
}

// Leaving a word out must be the same as never having added it, as long as no
// n-gram comes twice in it and its letters are known.
func TestSpellingLeavesAWordOut(t *testing.T) {
	m := newSpellingModel(spellingOrder, 1000)
	for _, word := range strings.Fields("stone notes tones onset nose") {
		m.add([]byte(word))
	}
	m.finish()
	without := m.logProb([]byte("stoen"), false)
	m.add([]byte("stoen"))
	if with, left := m.logProb([]byte("stoen"), false), m.logProb([]byte("stoen"), true); with < without+1 || math.Abs(left-without) > 1e-9 {
		t.Errorf("%g without the word, %g with it, %g with it left out", without, with, left)
	}
}

func FuzzJudge(f *testing.F) {
	sides := [2][]string{testkit.Lines(f, testkit.Fixture("demo/train.de")), testkit.Lines(f, testkit.Fixture("demo/train.en"))}
	var text strings.Builder
	for i := range 2 * LeastPairs {
		text.WriteString(sides[0][i] + "\t" + sides[1][i] + "\n")
	}
	lines, err := spill.ReadLines(stream.FromString("demo", text.String()), "", 1, func([]byte) error { return nil })
	testkit.Check(f, err)
	defer lines.Close()
	model, err := Learn(lines, int64(text.Len()), 1)
	testkit.Check(f, err)
	judge := model.NewJudge()
	f.Add("%1$s GrÃ¶ 7 pm", "これは 19:00 &amp;")
	f.Fuzz(func(t *testing.T, source, target string) {
		first, _ := judge.Judge([]byte(source), []byte(target))
		if copied, _ := judge.Judge([]byte(source), []byte(source)); copied != NearCopy && copied != Mojibake {
			t.Errorf("a copy gave %d", copied)
		}
		if again, _ := judge.Judge([]byte(source), []byte(target)); again != first {
			t.Errorf("%d, then %d", first, again)
		}
	})
}

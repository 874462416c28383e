package scoring

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func filtered(f Filter, table string) (string, error) {
	var out strings.Builder
	err := f.Run(stream.FromString("table", table), &out, 3)
	return out.String(), err
}

func TestFilteringToATextAgreesWithARegexp(t *testing.T) {
	sentence := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "c"}), 0, 9)
	source := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "b", "", "c", "d"}), 1, 6)
	rapid.Check(t, func(t *rapid.T) {
		f, text := Filter{Text: bitext.NewSide()}, ""
		for _, words := range rapid.SliceOfN(sentence, 0, 8).Draw(t, "text") {
			f.Text.Add([]byte(strings.Join(words, " ")))
			text += strings.Join(words, "") + "\n"
		}
		var table, want string
		for _, symbols := range rapid.SliceOfN(source, 20, 30).Draw(t, "sources") {
			pattern, target, gaps := "", "x", 0
			for i, symbol := range symbols {
				if pattern += symbol; symbol == "" {
					gaps++
					symbols[i] = fmt.Sprintf("[X,%d]", gaps)
					pattern, target = pattern+".+", target+" "+symbols[i]
				}
			}
			line := strings.Join(symbols, " ") + "\t" + target + "\t1\n"
			if table += line; gaps == len(symbols) || regexp.MustCompile(pattern).MatchString(text) {
				want += line
			}
		}
		if got, err := filtered(f, table); err != nil || got != want {
			t.Fatalf("got %q, %v; want %q", got, err, want)
		}
	})
}

func TestTopSeesASourceWholeAcrossBatches(t *testing.T) {
	const rules = 20_000
	var table, want strings.Builder
	for source := range 3 {
		for i := range rules {
			score := i * 7 % rules
			line := fmt.Sprintf("f%d\te%d\t%d\n", source, i, score)
			if table.WriteString(line); score >= rules-2 {
				want.WriteString(line)
			}
		}
	}
	got, err := filtered(Filter{Top: 2, By: 1}, table.String())
	testkit.Check(t, err)
	if got != want.String() {
		t.Errorf("got %q, want %q", got, want.String())
	}
}

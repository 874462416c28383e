package filters

import (
	"strings"
	"testing"
	"unicode"

	"phrasepipe/common/sys/testkit"
)

// A sentence that came twice, even in other case or punctuation, would let the
// demo's scores rest on memory.
func TestDemoCorpusIsParallelWithoutRepeats(t *testing.T) {
	letters := func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}
	seen := map[string]bool{"": true}
	for _, set := range []string{"train", "dev", "test"} {
		german, english := testkit.Lines(t, testkit.Fixture("demo/"+set+".de")), testkit.Lines(t, testkit.Fixture("demo/"+set+".en"))
		if len(german) != len(english) {
			t.Fatalf("%s has %d German and %d English lines", set, len(german), len(english))
		}
		for i := range german {
			if strings.Contains(german[i], "?") != strings.Contains(english[i], "?") {
				t.Errorf("%s:%d: only one side is a question", set, i+1)
			}
			for _, sentence := range []string{german[i], english[i]} {
				key := strings.Map(letters, sentence)
				if seen[key] {
					t.Errorf("%s:%d: %q is empty or a repeat", set, i+1, sentence)
				}
				seen[key] = true
			}
		}
	}
}

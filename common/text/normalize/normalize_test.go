package normalize

import (
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/text/tokenize"
)

// The rewriter skips rules by their clues, and moves quotation marks by hand. This
// applies every rule as a regular expression.
func TestPunctuationAgreesWithRegularExpressions(t *testing.T) {
	byHand := map[string][2]string{"  ": {` +`, ` `}, `"`: {`"([,.]+)`, `$1"`}, `."`: {`(\.+)"(\s*[^<])`, `"$1$2`}}
	for _, language := range []tokenize.Language{"en", "de"} {
		rules := punctuationRules(language, false)
		if len(rules) > 64 {
			t.Fatal("the rules do not fit a survey's bits")
		}
		var patterns []*regexp.Regexp
		var replacements []string
		for _, r := range rules {
			class := func(chars string) string { return strings.Replace("(["+chars+"])", "[]", "", 1) }
			pass := [2]string{class(r.before) + regexp.QuoteMeta(r.old) + class(r.after), "${1}" + r.replacement + "${2}"}
			if r.rewrite != nil {
				pass = byHand[r.old]
			}
			patterns, replacements = append(patterns, regexp.MustCompile(pass[0])), append(replacements, pass[1])
		}
		rewriter := newRewriter(rules)
		rapid.Check(t, func(t *rapid.T) {
			line := rapid.StringOfN(rapid.RuneFrom([]rune("  \u00a0\"\"..,()`'’«»—%:<1acmº")), 20, 80, -1).Draw(t, "line")
			want := line + "\n"
			for i, pattern := range patterns {
				want = pattern.ReplaceAllString(want, replacements[i])
			}
			if got, _ := rewriter.appendLine(nil, []byte(line)); string(got)+"\n" != want {
				t.Fatalf("%q gave %q, want %q", line, got, want)
			}
		})
	}
}

func FuzzEscapesAreUndone(f *testing.F) {
	f.Add(`a &amp; <n translation="b"> c </n> |`)
	f.Fuzz(func(t *testing.T, line string) {
		line = strings.Join(strings.FieldsFunc(strings.ToValidUTF8(line, ""), func(r rune) bool { return r <= ' ' }), " ")
		there, _ := New([]string{"escape", "unescape"}, "en")
		if back, _ := there(nil, []byte(line)); string(back) != line {
			t.Errorf("%q came back as %q", line, back)
		}
		all, _ := New([]string{"wide-punctuation", "punctuation", "non-printing"}, "de")
		if _, err := all(nil, []byte(line)); err != nil {
			t.Errorf("%q: %v", line, err)
		}
	})
}

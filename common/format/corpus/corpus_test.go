package corpus

import (
	"fmt"
	"strings"
	"testing"
)

func TestSplitPair(t *testing.T) {
	for line, want := range map[string]string{
		"a b\tc":        "a b/c//false",
		"a ||| b\tc\td": "a ||| b/c/d/true",
		"a ||| b ||| ":  "a/b//true",
		"\tdas haus":    "/das haus//false",
		"||| b":         "/b//false",
		"":              "///false",
	} {
		pair, err := SplitPair([]byte(line))
		if got := fmt.Sprintf("%s/%s/%s/%v", pair.Source, pair.Target, pair.Rest, pair.HasRest); err != nil || got != want {
			t.Errorf("%q: got %s, %v; want %s", line, got, err, want)
		}
	}
}

func TestAlignedPair(t *testing.T) {
	for line, want := range map[string]string{
		"a  b\tc d\t1-0  0-1 1-0\textra": "0-1 1-0",
		"\tc":                            "",
		"a\tb\t0-1":                      "link 0-1 is out of range",
		"a\tb\t0-x":                      `"0-x" is not a link`,
		"a\tb":                           "the pair has no column of links",
		"cat||| chat":                    "not an aligned pair",
	} {
		var pair AlignedPair
		err := pair.Parse([]byte(line))
		if got := string(AppendLinks(nil, pair.Links)); err == nil && got != want || err != nil && (want == "" || !strings.HasPrefix(err.Error(), want)) {
			t.Errorf("%q: got %s, %v; want %s", line, got, err, want)
		}
	}
}

func FuzzAlignedPair(f *testing.F) {
	f.Add("a b\tc\t1-0")
	f.Add("a ||| b ||| 0-0")
	f.Fuzz(func(t *testing.T, line string) {
		var pair AlignedPair
		if pair.Parse([]byte(line)) != nil {
			return
		}
		for _, link := range pair.Links {
			if len(pair.Source[link.Source]) == 0 || len(pair.Target[link.Target]) == 0 {
				t.Fatal("a link joins an empty word")
			}
		}
	})
}

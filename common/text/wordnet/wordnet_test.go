package wordnet

import (
	"fmt"
	"testing"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/testkit"
)

func TestSynsets(t *testing.T) {
	lexicon, err := Open(testkit.Fixture("wordnet"))
	testkit.Check(t, err)
	for word, want := range map[string]string{
		"Cars":    "[00000100-n 00000200-n]",
		"auto":    "[00000100-n]",
		"geese":   "[00000300-n]",
		"rides":   "[00000400-n 00000400-v]",
		"riding":  "[00000400-v]",
		"rode":    "[00000400-v]",
		"largest": "[00000500-a]",
		"best":    "[00000600-r]",
		"discuss": "[]",
		"hoped":   "[00000800-v]",
		"cupsful": "[00001100-n]",
		"the":     "[]",
		"":        "[]",
	} {
		if got := fmt.Sprint(lexicon.Synsets(nil, []byte(word))); got != want {
			t.Errorf("%q has %s, want %s", word, got, want)
		}
	}
}

func FuzzIndexLine(f *testing.F) {
	f.Add("car n 2 1 @ 2 0 00000100 00000200")
	f.Add("car n 999999999 1")
	f.Fuzz(func(t *testing.T, line string) {
		x := index{starts: []uint32{0}}
		if err := x.addLemma(corpus.AppendTokens(nil, []byte(line)), 0); err == nil && int(x.starts[1]) != len(x.synsets) {
			t.Errorf("%q gave %+v", line, x)
		}
	})
}

package kind

import (
	"strings"
	"testing"
)

var samples = map[string]Kind{
	"a house , 1,200 .":                            Text,
	"[feature] is a word":                          Text,
	`\data\ is a word`:                             Text,
	`msgid "x" starts an entry`:                    Text,
	"<p>a <tmx> file</p>":                          Text,
	`{"id":0,"text":"a"}`:                          Unknown,
	"((( hugs )))":                                 Unknown,
	"ein haus\ta house":                            Pairs,
	"haus ||| house ||| 0-0":                       Unknown,
	"S-0\tein haus":                                Unknown,
	"ein haus ||| a house":                         Pairs,
	"Ulm\tAue\t2-1":                                Pairs,
	"a\tb\t0.5\t0.1":                               Pairs,
	"ein haus\ta house\t0-0 1-1\t-2.5":             Aligned,
	"ein [X,1]\ta [X,1]\t0-0\t0.5\thiero":          Counts,
	"haus\thouse\t1 0.3 0.5 1e-05\t0-0\t1 2 1":     Rules,
	"\tthe\t0.1\t0.4\t16":                          Lexicon,
	"0\t-1.2\tein haus":                            Paths,
	"haus ||| house ||| 0.5 0.2":                   MosesRules,
	"0 ||| a house ||| LM0= -2 ||| -2":             MosesKBest,
	`{"id":0,"source":"a","hyps":[]}`:              KBest,
	"{\n  \"id\": 0,\n  \"hyps\": [":               KBest,
	"((('ein',-0.1,1),),)":                         Lattices,
	"\n\\data\\\nngram 1=3":                        ARPA,
	"# weights\n[feature]\nWordPenalty":            Config,
	"phrasepipe\x00truecaser 1":                    Binary,
	"<?xml version=\"1.0\"?>\n<tmx version='1.4'>": Memory,
	"# A comment\nmsgid \"Yes\"\nmsgstr \"Ja\"":    Memory,
	"ein haus;a house":                             CSV,
	"\"ein haus\"\t\"a house\"":                    QuotedPairs,
}

func TestRecognize(t *testing.T) {
	for head, want := range samples {
		if got := Recognize([]byte(head + "\r\n")); got.Kind != want || got.Agreeing == 0 {
			t.Errorf("%q: got %+v, want %v", head, got, want)
		}
	}
	for head, want := range map[string]Sighting{
		"":                                    {},
		"\n{\"hyps\":[]}\nis a k-best list\n": {KBest, 2, 0},
		"a\tb\t0-0\nc\t\t\n\nd\te\t0-0\n":     {Aligned, 1, 2},
	} {
		if got := Recognize([]byte(head)); got != want {
			t.Errorf("%q: got %+v, want %+v", head, got, want)
		}
	}
}

func TestAdvice(t *testing.T) {
	for _, c := range []struct {
		have, wanted Kind
		advice       string
	}{
		{KBest, Text, "put best before this filter"},
		{Pairs, Counts, "put align-words | extract-rules before this filter"},
		{Lattices, Lists, "put decode-kbest --lattices before this filter"},
		{Lexicon, Lists, "it is for score-rules --lexicon; this filter reads k-best lists, from decode-kbest"},
	} {
		if got := Advice(c.have, c.wanted); got != c.advice {
			t.Errorf("got %q, want %q", got, c.advice)
		}
	}
}

func FuzzRecognize(f *testing.F) {
	for head := range samples {
		f.Add(head)
	}
	f.Fuzz(func(t *testing.T, head string) {
		if s := Recognize([]byte(head)); s.Kind != Unknown && s.Kind.String() == "" || s.Line > strings.Count(head, "\n")+1 {
			t.Fatalf("%+v", s)
		}
	})
}

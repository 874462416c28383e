package rule

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/testkit"
)

func (r *Rule) describe() string {
	side := func(symbols []Symbol) string {
		var tokens []string
		for _, s := range symbols {
			if s.Gap > 0 {
				tokens = append(tokens, fmt.Sprintf("‹%s%d›", s.Label, s.Gap))
			} else {
				tokens = append(tokens, string(s.Word))
			}
		}
		return strings.Join(tokens, " ")
	}
	return fmt.Sprintf("%s: %s / %s / %v / %s", r.Label, side(r.Source), side(r.Target), r.Scores, corpus.AppendLinks(nil, r.Links))
}

var goodLines = [][2]string{
	{"ne [X,1] pas\tnot [X,1]\t0.5 1e-05\t0-0 2-0\t4 2 2", "X: ne ‹X1› pas / not ‹X1› / [0.5 1e-05] / 0-0 2-0"},
	{"[X,2] no [X,1]\t[X,1] of [X,2]\t1\t0-2 1-1", "X: ‹X1› no ‹X2› / ‹X2› of ‹X1› / [1] / 1-1"},
	{`\[X,1] ||| [X] \\[X,2]` + "\t" + `\a [X,0]` + "\t1", `X: [X,1] ||| [X] \[X,2] / \a [X,0] / [1] / `},
	{"haus\t\t0.6 0.4", "X: haus /  / [0.6 0.4] / "},
	{"haus ||| 0.6 0.4", "X: haus /  / [0.6 0.4] / "},
	{"a ||| b ||| ", "X: a / b / [] / "},
	{"das  haus ||| the house ||| 1 0 ||| 0-0 1-1 ||| 1 1 1 ||| |||", "X: das haus / the house / [1 0] / 0-0 1-1"},
	{"[X] ||| [X] ||| 1", "X: [X] / [X] / [1] / "},
	{"a [foo] ||| b [foo] ||| 1", "X: a [foo] / b [foo] / [1] / "},
	{"a [X] ||| b [X] ||| 1 ||| 0-0 1-1", "X: a [X] / b [X] / [1] / 0-0 1-1"},
	{"a [X,1] ||| [X,1] ||| 1", "X: a [X,1] / [X,1] / [1] / "},
	{"a [X] ||| b [X] ||| 1 ||| 0-0", "X: a / b / [1] / 0-0"},
	{"[X][X] no [X][X] [X] ||| [X][X] of [X][X] [X] ||| 1 ||| 0-2 1-1 2-0", "X: ‹X1› no ‹X2› / ‹X2› of ‹X1› / [1] / 1-1"},
	{"<s> [X] ||| <s> [S] ||| 1 ||| 0-0 ||| 0 ||| |||", "S: <s> / <s> / [1] / 0-0"},
	{"[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 2.718 ||| 0-0 1-1", "S: ‹S1› ‹X2› / ‹S1› ‹X2› / [2.718] / "},
}

func TestParse(t *testing.T) {
	var r Rule
	for _, test := range goodLines {
		line := []byte(test[0])
		testkit.Check(t, r.Parse(line))
		if got := r.describe(); got != test[1] {
			t.Errorf("%q gives\n%s, want\n%s", line, got, test[1])
		}
		if n := testing.AllocsPerRun(3, func() { _ = r.Parse(line) }); n > 0 {
			t.Errorf("%q takes %v allocations", line, n)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for line, want := range map[string]string{
		"":                            "not a rule",
		"a\tb":                        "not a rule",
		"\tb\t1":                      "empty source",
		"a\tb\tNaN":                   "not a finite number",
		"a ||| b ||| -0.5":            "negative",
		"a\tb\t1\t0-1":                "out of range",
		"a [X,1]\tb\t1":               "do not pair up",
		"a\tb [X,1]\t1":               "do not pair up",
		"[X,1] [X,1]\t[X,1] [X,1]\t1": "do not pair up",
		"a [X,1]\tb [X,1]\t1\t0-1":    "joins a gap",
		"a [X][X] [X] ||| b [X][X] [X] ||| 1 ||| 0-0":         "do not pair up",
		"a [X][X] [X] ||| b [X][X] [X] ||| 1 ||| 1-1 1-0":     "joins a gap",
		strings.Repeat("[X,1] ", 10) + "\ta\t1":               "limit of 9 gaps",
		strings.Repeat("[X][X] ", 99) + "[X] ||| a [X] ||| 1": "limit of 9 gaps",
	} {
		if err := new(Rule).Parse([]byte(line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", line, err, want)
		}
	}
}

func TestEveryWordSurvivesBothForms(t *testing.T) {
	pieces := rapid.SampledFrom([]string{`\`, "[", "]", "X", ",", "1", "|", "|||", "[X]", "[X,1]", "<s>"})
	rapid.Check(t, func(t *rapid.T) {
		word := strings.Join(rapid.SliceOfN(pieces, 1, 4).Draw(t, "pieces"), "")
		ours, moses := AppendWord(nil, []byte(word)), AppendMosesWord(nil, []byte(word))
		for line, want := range map[string]string{
			fmt.Sprintf("a %s\tb %[1]s\t1", ours):                word,
			fmt.Sprintf("a %s ||| b %[1]s ||| 1", moses):         string(moses),
			fmt.Sprintf("a %s [X] ||| b %[1]s [X] ||| 1", moses): string(moses),
		} {
			var r Rule
			if err := r.Parse([]byte(line)); err != nil || r.describe() != fmt.Sprintf("X: a %s / b %[1]s / [1] / ", want) {
				t.Fatalf("%q gives %s, %v", line, r.describe(), err)
			}
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, test := range goodLines {
		f.Add([]byte(test[0]))
	}
	f.Fuzz(func(t *testing.T, line []byte) {
		var r Rule
		if r.Parse(line) != nil {
			return
		}
		var balance [MaxGaps + 1]int
		for _, s := range r.Source {
			balance[s.Gap]++
		}
		for _, s := range r.Target {
			balance[s.Gap]--
		}
		if balance[0] = 0; balance != [MaxGaps + 1]int{} {
			t.Fatalf("unpaired gaps in %s", r.describe())
		}
		testkit.Check(t, corpus.CheckLinks(r.Links, len(r.Source), len(r.Target)))
	})
}

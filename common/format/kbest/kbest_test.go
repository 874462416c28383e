package kbest

import (
	"bytes"
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func read(text string) ([]*List, error) { return ReadAll(stream.FromString("in", text)) }

func asJSON(lists []*List) string {
	var out []byte
	for _, list := range lists {
		out = JSON.Append(out, list)
	}
	return string(out)
}

func drawList(t *rapid.T) *List {
	word := rapid.SampledFrom([]string{"a", "家", "|||", "a|b", `"`, `\`, "x=1", "[X,1]", "\x01", "<s>", "7"})
	value := rapid.Map(rapid.IntRange(-4000, 4000), func(n int) float64 { return float64(n) / 8 })
	list := &List{NoSource: true, Hyps: make([]Hyp, rapid.IntRange(1, 4).Draw(t, "hyps"))}
	for i := range list.Hyps {
		h := &list.Hyps[i]
		h.Text, h.Score = strings.Join(rapid.SliceOfN(word, 0, 5).Draw(t, "words"), " "), value.Draw(t, "score")
		h.SetFeature("LM0", value.Draw(t, "lm"))
		h.SetFeature("TM0", rapid.SliceOfN(value, 2, 4).Draw(t, "tm")...)
		if rapid.Bool().Draw(t, "sparse") {
			h.Sparse = []Sparse{{"WP_" + word.Draw(t, "key"), value.Draw(t, "count")}}
		}
		if countWords(h.Text) > 2 {
			h.Links = rapid.SampledFrom([]string{"", "0-0 1-2"}).Draw(t, "links")
		}
	}
	return list
}

func TestFormatsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := drawList(t)
		if !json.Valid(list.AppendJSON(nil)) {
			t.Fatalf("not JSON: %s", list.AppendJSON(nil))
		}
		for _, format := range []Format{JSON, Moses, Marian} {
			text := string(format.Append(nil, list))
			if got, err := read(text); err != nil || !reflect.DeepEqual(got, []*List{list}) {
				t.Fatalf("%s read back as %s, %v", text, asJSON(got), err)
			}
		}
	})
}

func TestUnknownFieldsPassThrough(t *testing.T) {
	const line = `{"id":3,"source":"","doc":{"a":[1.50,null,"\u0001\n"]},"hyps":[{"text":"a","score":0,"features":{},"big":12345678901234567890}]}` + "\n"
	lists, err := read(line)
	testkit.Check(t, err)
	if got := asJSON(lists); got != line {
		t.Errorf("got %s", got)
	}
}

func TestNullIsAnAbsentPart(t *testing.T) {
	lists, err := read(`{"id":2.0,"source":null,"hyps":null}` + "\n" + `{"hyps":[{"text":"a","features":null,"sparse":null,"links":null}]}`)
	if got := asJSON(lists); err != nil || got != `{"id":2,"hyps":[]}`+"\n"+`{"id":1,"hyps":[{"text":"a","score":0,"features":{}}]}`+"\n" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestReadsOtherToolkits(t *testing.T) {
	for line, want := range map[string]string{
		"0 ||| ||| F0= -2 ||| -2":                                  `{"text":"","score":-2,"features":{"F0":-2}}`,
		"0 ||| a ||| ||| 1e-3":                                     `{"text":"a","score":0.001,"features":{}}`,
		"0 ||| a  ||| d: 0 -1 lm: -3 ||| -4 ||| 0-1=0 ||| 0-0 ":    `{"text":"a","score":-4,"features":{"d":[0,-1],"lm":-3},"links":"0-0","segmentation":"0-1=0"}`,
		"0 ||| a ||| Glue=1 PhraseModel_0=2.5 R_a=b=1 ||| -4":      `{"text":"a","score":-4,"features":{"Glue":1,"PhraseModel_0":2.5},"sparse":{"R_a=b":1}}`,
		"0 ||| a ||| 0-0 ||| WordScores= -1 -2 ||| F0=-3 ||| -1.5": `{"text":"a","score":-1.5,"features":{"F0":-3},"links":"0-0","word_scores":[-1,-2]}`,

		// Marian: attention, links to the end token or between subwords, and no links.
		"0 ||| a b ||| 0.9,0.1 0.2,0.8 ||| F0= -1 ||| -1":                                    `{"text":"a b","score":-1,"features":{"F0":-1},"links":"0-0 1-1"}`,
		"0 ||| a b ||| 0,1,0 1e-05,0.3,0.7 0.6,0,0.4 ||| WordScores= -inf ||| F0= -1 ||| -1": `{"text":"a b","score":-1,"features":{"F0":-1},"links":"1-0","word_scores":[-100000]}`,
		"0 ||| a b ||| 1-0 0-1 2-2 ||| F0= -1 ||| -1":                                        `{"text":"a b","score":-1,"features":{"F0":-1},"links":"1-0 0-1"}`,
		"0 ||| ||| 0-0 ||| F0= -1 ||| -1":                                                    `{"text":"","score":-1,"features":{"F0":-1}}`,
		"0 ||| ab ||| 0-0 0-1 1-2 ||| F0= -1 ||| -1":                                         `{"text":"ab","score":-1,"features":{"F0":-1},"token_links":"0-0 0-1 1-2"}`,
		"0 ||| a b |||  ||| F0= -1 ||| -0.5":                                                 `{"text":"a b","score":-0.5,"features":{"F0":-1}}`,
		"0 ||| a ||| 1,5 ||| F0= -inf ||| -inf":                                              `{"text":"a ||| 1,5","score":-100000,"features":{"F0":-100000}}`,

		// Moses: no labels, the input's path, and trees.
		"0 ||| a  ||| 0 -9.5 WP_a= 1 -2 ||| -4 ||| 0-0 ":          `{"text":"a","score":-4,"features":{"Unlabelled0":[0,-9.5,-2]},"sparse":{"WP_a":1},"links":"0-0"}`,
		"0 ||| a  ||| F= 1 ||| -4 ||| 0=0 ||| 0-0  ||| ein haus ": `{"text":"a","score":-4,"features":{"F":1},"links":"0-0","segmentation":"0=0","input_path":"ein haus"}`,
		"0 ||| a  ||| F= 1 ||| -4 ||| 0=0 ||| 7 ":                 `{"text":"a","score":-4,"features":{"F":1},"segmentation":"0=0","input_path":"7"}`,
		"0 ||| a  ||| 1 2 ||| -4 ||| 7 ":                          `{"text":"a","score":-4,"features":{"Unlabelled0":[1,2]},"input_path":"7"}`,
		"0 ||| a  |||  F= 1 ||| -4 |||  ||| [Q <s> [X a] </s>]":   `{"text":"a","score":-4,"features":{"F":1},"tree":"[Q <s> [X a] </s>]"}`,
	} {
		lists, err := read(line)
		if got := asJSON(lists); err != nil || got != `{"id":0,"hyps":[`+want+"]}\n" {
			t.Errorf("%s gave %s, %v", line, got, err)
		}
	}
}

func TestListsKeepTheirPlaces(t *testing.T) {
	for text, want := range map[string]string{
		"1 ||| b ||| ||| 0\n1 ||| x ||| ||| 0\n\n3 ||| d ||| ||| 0\n0 ||| a ||| ||| 0":                                                ",b,,d,a",
		"\n{\"hyps\":[{\"text\":\"b\\nc\"}]}\n{\"hyps\":[]}\n":                                                                        ",b c,",
		"0 ||| a ||| ||| 0\n\n0 ||| x ||| ||| 0\n \n1 ||| b ||| ||| 0\n\n":                                                            "a,b",
		" \n" + `{"hyps":[{"text":"a"}]}` + "\n \t\n\n" + `{"hyps":[{"text":"b"}]}` + "\n ":                                           "a,b",
		`{"id":0,"hyps":[{"text":"a"}]}` + "\n \n \n" + `{"id":3,"hyps":[{"text":"d"}]}` + "\n \n" + `{"id":4,"hyps":[{"text":"e"}]}`: "a,,,d,e",
	} {
		lists, err := read(text)
		testkit.Check(t, err)
		var best []string
		for _, list := range lists {
			best = append(best, list.Best())
		}
		if got := strings.Join(best, ","); got != want {
			t.Errorf("%q gave %q", text, got)
		}
	}
}

func TestFaultsAreNamedAndPlaced(t *testing.T) {
	nested := func(n int) string { return `{"hyps":[],"x":` + strings.Repeat("[", n) + strings.Repeat("]", n) + "}" }
	if _, err := read(nested(MaxDepth - 1)); err != nil {
		t.Error(err)
	}
	for text, want := range map[string]string{
		nested(MaxDepth):                              "limit of 64",
		nested(100_000):                               "limit of 64",
		`{"hyps":[{"text":"a","score":NaN}]}`:         `in:1: hypothesis 1: "score": "NaN" is not a finite`,
		`{"hyps":[{"text":"a"`:                        "not valid JSON",
		`{"hyps":[],"x":Inf}`:                         "not valid JSON",
		`{"hyps":[{"score":1}]}`:                      `no "text"`,
		`{"text":"a"}`:                                `no "hyps"`,
		`{"id":-1,"hyps":[]}`:                         "whole number",
		"a house":                                     "in:1: not a k-best list",
		"0 ||| a ||| ||| 0\n0 ||| b ||| F= inf ||| 0": `in:2: "F": "inf" is not a finite`,
		"0 ||| a ||| 1 x ||| 0":                       "expected a number or a name",
		"0 ||| a ||| F= 1 ||| nan ||| 0-0":            `the score "nan"`,
		"0 ||| a ||| ||| 0\n\n0 ||| b ||| F= x ||| 0": "in:3: ",
		listsWithIDs("0") + "\n" + listsWithIDs("1"):  "in:2: by the ids, this empty line stands for no sentence",
		"{\n\"hyps\": [\n]\n" + listsWithIDs("1"):     "in:1: the list is not valid JSON",
		"{\n\"hyps\": []\n}\n{\n\"hyps\": 1\n}":       `in:4: "hyps" must be`,
		`[{"hyps":[]}]`:                               "jq -c '.[]'",
		"999999999 ||| a ||| ||| 0":                   "number the sentences from 0",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: got %v, want %s", text, err, want)
		}
	}
}

func TestNumbersKeepFiveDecimals(t *testing.T) {
	for _, value := range []float64{-0.000123456789, -99.99999949, -1234.56789012, 98765.4321098} {
		var got float64
		testkit.Check(t, json.Unmarshal(AppendNumber(nil, value), &got))
		if math.Abs(got-value) > 5.1e-6 {
			t.Errorf("%v became %v", value, got)
		}
	}
}

func TestAppendingToOneHypothesisLeavesTheNext(t *testing.T) {
	lists, err := read("0 ||| a ||| F= 1 S_a= 1 ||| 0\n0 ||| b ||| F= 2 S_b= 2 ||| 0\n")
	testkit.Check(t, err)
	first, second := &lists[0].Hyps[0], &lists[0].Hyps[1]
	first.SetFeature("F", append(first.Feature("F"), 9)...)
	first.SetFeature("G", 9)
	first.Sparse = append(first.Sparse, Sparse{"S_c", 9})
	if second.Feature("F")[0] != 2 || second.Sparse[0].Name != "S_b" {
		t.Errorf("the second became %+v", second)
	}
}

func TestMapKeepsOrderOnMosesOutput(t *testing.T) {
	path := testkit.Data(t, "golden/decode-hiero/10best.gz")
	var out bytes.Buffer
	testkit.Check(t, Map(testkit.Open(t, path), &out, 4, func() ListFunc {
		return func(dst []byte, list *List, _ int) ([]byte, error) { return Moses.Append(dst, list), nil }
	}))
	got, want := strings.Split(strings.TrimSpace(out.String()), "\n"), testkit.Lines(t, path)
	if len(got) != len(want) {
		t.Fatalf("%d lines, want %d", len(got), len(want))
	}
	for i := range want {
		if a, b := strings.Split(got[i], "|||"), strings.Split(want[i], "|||"); a[0] != b[0] || a[1] != b[1] || !sameFields(a[2]+a[3], b[2]+b[3]) {
			t.Fatalf("got %q, want %q", got[i], want[i])
		}
	}
}

// sameFields compares labels by their spelling, and numbers by their value.
func sameFields(a, b string) bool {
	return slices.EqualFunc(strings.Fields(a), strings.Fields(b), func(a, b string) bool {
		x, errX := strconv.ParseFloat(a, 64)
		y, errY := strconv.ParseFloat(b, 64)
		return a == b || errX == nil && errY == nil && x == y
	})
}

func FuzzRead(f *testing.F) {
	f.Add(`{"id":0,"source":"a","x":[{}],"hyps":[{"text":"b","score":1,"features":{"F":[1,2]},"sparse":{"a_b":1}}]}`)
	f.Add("0 ||| a ||| 0-0 ||| WordScores= -1 ||| F0=1 a_b= 2 ||| 3 ||| 0=0\n2 ||| ||| ||| 1")
	f.Add("log\nS-1\ta\nH-1\t-1\tb\nD-1\t-1\tB\nP-1\t-1 -2\nA-1\t0-0")
	f.Fuzz(func(t *testing.T, text string) {
		lists, err := read(text)
		if err != nil {
			if lists, err = NewReader(stream.FromString("in", text)).ReadFairseq(); err != nil {
				return
			}
		}
		for _, list := range lists[max(0, len(lists)-10):] {
			line := list.AppendJSON(nil)
			if _, err := new(Parser).ParseJSON(line, 0); err != nil || !json.Valid(line) {
				t.Fatalf("wrote %s: %v", line, err)
			}
			for _, format := range []Format{Moses, Cdec, Marian, Fairseq} {
				format.Append(nil, list)
			}
		}
	})
}

func FuzzQuickParsingAgreesWithTheGeneral(f *testing.F) {
	const usual = `{"id":3,"source":"a b","hyps":[{"text":"c","score":-1.5,"features":{"F":[1,2e-07],"G":0},"links":"0-0"},{"text":"","score":2,"features":{"F":[0.1234567890123456,3]}}]}`
	if _, ok := new(Parser).parseQuickly([]byte(usual)); !ok {
		f.Fatal("the usual spelling is not read quickly")
	}
	for _, line := range []string{usual, usual + "}", strings.Replace(usual, "-1.5", "1e999", 1), strings.Replace(usual, ":3", ":-3", 1)} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		quick, ok := new(Parser).parseQuickly([]byte(line))
		if !ok {
			return
		}
		general, err := new(Parser).parseAnyJSON([]byte(line), 0)
		if err != nil || string(quick.AppendJSON(nil)) != string(general.AppendJSON(nil)) {
			t.Errorf("%s was read as %s; in general: %v", line, quick.AppendJSON(nil), err)
		}
	})
}

package kbest

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/stream"
)

func TestListsAreToldFromText(t *testing.T) {
	for text, want := range map[string]bool{
		`{"id":0,"hyps":[]}`:                       true,
		"\n \n" + `{"hyps":[{"text":"cut`:          true,
		"{\n  \"id\": 0,\n  \"hyps\": []\n}":       true,
		"[\n  {\n    \"hyps\": []\n  }\n]":         true,
		`[{"hyps":[]}]`:                            true,
		"0 ||| a ||| F= 1 ||| 1\n0 ||| b ||| F= 1": true,
		"0 ||| a ||| 1 2 ||| 3":                    true,
		"":                                         false,
		"{user} has left":                          false,
		"{\n\"Go,\" she said.\n}":                  false,
		"[\n":                                      false,
		`{"note":"no \"hyps\": here","in":{"hyps":[]}}`: false,
		"1 ||| first ||| second ||| third":              false,
		"0 ||| a ||| F= 1 ||| 1\nis what Moses writes.": false,
	} {
		if got := NewReader(stream.FromString("in", text)).HoldsLists(); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestIndentedJSONIsRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lists := []*List{drawList(t), drawList(t)}
		var text bytes.Buffer
		for _, list := range lists {
			if err := json.Indent(&text, JSON.Append(nil, list), "", rapid.SampledFrom([]string{"", "  ", "\t"}).Draw(t, "indent")); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := read(text.String()); err != nil || asJSON(got) != asJSON(lists) {
			t.Fatalf("%s read back as %s, %v", text.String(), asJSON(got), err)
		}
	})
}

func FuzzLookingAheadLosesNoLine(f *testing.F) {
	f.Add("\n{\n\"a\": [\n1\n")
	f.Add("[\n\n0 ||| a ||| ||| 0\nb")
	f.Fuzz(func(t *testing.T, text string) {
		var want, got strings.Builder
		wantErr := stream.FromString("in", text).Each(func(line []byte) error {
			want.WriteString(string(line) + "\n")
			return nil
		})
		r := NewReader(stream.FromString("in", text))
		r.HoldsLists()
		line, _, ok, err := r.NextLine()
		for ; ok; line, _, ok, err = r.NextLine() {
			got.WriteString(string(line) + "\n")
		}
		if got.String() != want.String() || (err == nil) != (wantErr == nil) {
			t.Errorf("got %q, %v; want %q, %v", got.String(), err, want.String(), wantErr)
		}
	})
}

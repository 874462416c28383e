package kbest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/stream"
)

// listsWithIDs spells "-" as a list without an id.
func listsWithIDs(ids string) string {
	var text strings.Builder
	for id := range strings.FieldsSeq(ids) {
		if id == "-" {
			text.WriteString("{\"hyps\":[]}\n")
		} else {
			fmt.Fprintf(&text, "{\"id\":%s,\"hyps\":[]}\n", id)
		}
	}
	return text.String()
}

func match(text string, sentences int, passes bool) (matched []int, warning string, err error) {
	m := NewMatcher(NewReader(stream.FromString("in", text)), sentences, "ref")
	for m.Passes = passes; ; {
		record, ok, err := m.NextRecord()
		if !ok {
			return matched, m.Warning(), err
		}
		matched = append(matched, record.Sentence)
	}
}

func TestMatcher(t *testing.T) {
	for _, c := range []struct {
		text   string
		passes bool
		want   string // the sentences and any warning, or else the error
	}{
		{listsWithIDs("0 1 2 3"), false, "[0 1 2 3] ."},
		{listsWithIDs("- - - -"), false, "[0 1 2 3] ."},
		{listsWithIDs("3 2 1 0"), false, "[3 2 1 0] the lists of in are out of order"},
		{listsWithIDs("0 1 3 2"), false, "[0 1 3 2] the lists of in are out of order"},
		{listsWithIDs("2 3 0 1"), false, "[2 3 0 1] the lists of in are out of order"},
		{listsWithIDs("0 2"), false, "[0 2] in has lists for 2 of the 4 sentences of ref"},
		{listsWithIDs("3 1"), false, "[3 1] in has lists for 2 of the 4"},
		{listsWithIDs("0 1 0 1"), false, "[0 1 2 3] ."},
		{listsWithIDs("0 0 - 0"), false, "[0 1 2 3] ."},
		{listsWithIDs("1 2 3 4"), false, "[0 1 2 3] ."},
		{listsWithIDs("0 2 4 90"), false, "[0 1 2 3] ."},
		{`{"hyps":[{"id":0,"text":"\"id\":1"}], "id" : 3}`, false, "[3] in has lists for 1"},
		{listsWithIDs("0") + "\n" + listsWithIDs("2 3") + "\n\n", false, "[0 1 2 3] ."},
		{listsWithIDs("0 2") + "\n", false, "[0 2] in has lists for 2"},
		{listsWithIDs("0 1"), false, "in has 2 lists but ref has 4 lines; they must match line by line (if you chose"},
		{"", false, "in has 0 lists but ref has 4"},
		{listsWithIDs("0 1 2 3 4 5"), false, "in has 6 lists but ref has 4"},
		{listsWithIDs("0 1 0"), false, "in has 3 lists but ref has 4"},
		{listsWithIDs("1 9"), false, "in has 2 lists but ref has 4"},
		{listsWithIDs("1 0 1 0"), false, "in:3: id 1 comes twice"},
		{listsWithIDs("0 0 1 1"), false, "in:4: id 1 comes after id 1"},
		{listsWithIDs("13 12 11 10"), false, "in:2: id 12 comes after id 13"},
		{listsWithIDs("2 1 7 0"), false, "in:3: id 7 is beyond the 4 sentences"},
		{listsWithIDs("0 1 2 3 0 1 2 3"), false, "in has 8 lists"},
		{listsWithIDs("0 1 2 3 3 2 1 0 0 1 0 1"), true, "[0 1 2 3 3 2 1 0 0 1 2 3] the lists"},
		{listsWithIDs("5 6 7 8 5 6 7 8"), true, "[0 1 2 3 0 1 2 3] ."},
		{listsWithIDs("0 1 2 3 4 5 6 7"), true, "in has 8 lists"},
		{listsWithIDs("- - - - - - - -"), true, "in has 8 lists"},
		{listsWithIDs("0 1 2 3 1 3"), true, "in has 6 lists"},
		{"0 ||| a ||| ||| 0\n3 ||| a ||| ||| 0", false, "[0 1 2 3] in skips 2 ids"},
		{"1 ||| a ||| ||| 0\n0 ||| a ||| ||| 0\n1 ||| a ||| ||| 0", false, "[0 1 2 3] in skips 1 ids"},
		{"3 ||| a ||| ||| 0\n2 ||| a ||| ||| 0", true, "in:2: id 2 comes after id 3; put the lines in order with sort"},
	} {
		matched, warning, err := match(c.text, 4, c.passes)
		got := fmt.Sprint(matched, " ", warning, ".")
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%s\ngave %s\nwant %s", c.text, got, c.want)
		}
	}
}

func TestAnyChoiceOfListsIsMatchedByID(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		all := []int{0, 1, 2, 3, 4, 5}
		ids := rapid.Permutation(all).Draw(t, "order")[:rapid.IntRange(1, len(all)).Draw(t, "kept")]
		matched, _, err := match(listsWithIDs(strings.Trim(fmt.Sprint(ids), "[]")), len(all), false)
		if cutShort := len(ids) < len(all) && slices.Equal(ids, all[:len(ids)]); cutShort != (err != nil) || !cutShort && !slices.Equal(matched, ids) {
			t.Fatalf("%v gave %v, %v", ids, matched, err)
		}
	})
}

func TestNoSentenceIsMatchedTwice(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ids := rapid.SliceOfN(rapid.IntRange(0, 5), 0, 6).Draw(t, "ids")
		matched, _, err := match(listsWithIDs(strings.Trim(fmt.Sprint(ids), "[]")), 4, false)
		distinct := slices.Compact(slices.Sorted(slices.Values(matched)))
		if len(distinct) != len(matched) || len(matched) > 0 && slices.Max(matched) >= 4 || err == nil && len(matched) != len(ids) {
			t.Fatalf("%v gave %v, %v", ids, matched, err)
		}
	})
}

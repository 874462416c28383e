package corrections

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/stream"
)

func TestFind(t *testing.T) {
	p := newPairs(nil).
		with([]Pair{{"Name:", "Nom :"}, {"Name: ", " Le nom :"}, {"Caf\u00e9", "old"}, {"Go ", "Va  "}}).
		with([]Pair{{" Cafe\u0301", "new"}, {"Go", "Va"}})
	for text, want := range map[string]string{
		"Name:": "Nom :", "Name: ": " Le nom :", "\tName:\n": "\tLe nom :\n", "Caf\u00e9": "new", "Go ": "Va  ", "Go": "Va", "name:": "", " ": "",
	} {
		if got, ok := p.Find(text); got != want || ok != (want != "") {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

func TestTheLatestCallComesOutAsGivenAfterSaving(t *testing.T) {
	side := rapid.Custom(func(t *rapid.T) string {
		space := rapid.SampledFrom([]string{"", "", " "})
		return space.Draw(t, "before") + rapid.SampledFrom([]string{"a", "b", "\ufeffa", "BZh91AY&SY", `"`, "|||"}).Draw(t, "text") + space.Draw(t, "after")
	})
	pair := rapid.Custom(func(t *rapid.T) Pair { return Pair{side.Draw(t, "source"), side.Draw(t, "target")} })
	rapid.Check(t, func(t *rapid.T) {
		p := newPairs(nil)
		for _, call := range rapid.SliceOfN(rapid.SliceOfN(pair, 0, 5), 1, 4).Draw(t, "calls") {
			text, err := p.with(call).text()
			if err == nil {
				p, err = readPairs(stream.FromString("file", string(text)))
			}
			if err != nil {
				t.Fatal(err)
			}
			for i, pair := range call {
				overruled := slices.ContainsFunc(call[i+1:], func(later Pair) bool { return later.Source == pair.Source })
				if got, _ := p.Find(pair.Source); got != pair.Target && !overruled {
					t.Fatalf("%q gave %q", pair, got)
				}
			}
		}
	})
}

func TestAPairTooLongToReadIsNotSaved(t *testing.T) {
	if _, err := newPairs([]Pair{{"a", strings.Repeat("b", stream.MaxTextLine)}}).text(); err == nil {
		t.Error("no error")
	}
}

func FuzzSavedPairs(f *testing.F) {
	f.Add("a\tb\n\n a\tc \r\na\td")
	f.Add("\x00\t\x00")
	f.Fuzz(func(t *testing.T, file string) {
		p, err := readPairs(stream.FromString("file", file))
		if err != nil {
			return
		}
		text, err := p.text()
		if err != nil {
			return // refused, so nothing is lost
		}
		again, err := readPairs(stream.Opener{Model: true}.NewReader("file", bytes.NewReader(text)))
		if err != nil || !slices.Equal(again.list, p.list) {
			t.Errorf("%q came back as %q, %v", p.list, again.list, err)
		}
	})
}

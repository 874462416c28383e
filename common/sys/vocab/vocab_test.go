package vocab

import (
	"bytes"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
)

func TestVocabActsLikeAMapAndSurvivesSaving(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var v Vocab
		want := map[string]ID{}
		for _, word := range rapid.SliceOfN(rapid.StringMatching(`[ab]{0,12}`), 0, 200).Draw(t, "words") {
			if _, known := want[word]; !known {
				want[word] = ID(len(want))
			}
			if id := v.AddString(word); id != want[word] {
				t.Fatalf("%q is %d, want %d", word, id, want[word])
			}
		}
		format := modelfile.Format{Kind: "words", Version: 1}
		var data bytes.Buffer
		_ = format.Write(&data, v.Sections("v")...)
		file, err := format.Load(stream.FromString("words", data.String()))
		if err != nil {
			t.Fatal(err)
		}
		loaded := Load(file, "v")
		for word, id := range want {
			if got, ok := loaded.FindString(word); !ok || got != id || loaded.String(id) != word {
				t.Fatalf("%q was lost: %v", word, file.Err())
			}
		}
		if _, ok := loaded.FindString("c"); ok {
			t.Fatal("found a word that was never added")
		}
	})
}

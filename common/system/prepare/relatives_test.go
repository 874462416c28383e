package prepare

import (
	"maps"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func TestRareWordsFindTheirCommonestForm(t *testing.T) {
	for _, c := range []struct {
		language, text string
		want           Relatives
	}{
		{"es", "abuela abuela abuela abuela abuelo abuelo abuelo abuelas Abuelos cama cama camas ama amo reloj", Relatives{"abuelas": "abuela", "camas": "cama"}},
		// Czech has no stemmer.
		{"cs", "žena žena žena ženami ženou ulice ulice ulicí stromy strop", Relatives{"ženami": "žena", "ulicí": "ulice", "strop": "stromy"}},
	} {
		got, err := FindRelatives(stream.FromString("text", c.text), c.language)
		testkit.Check(t, err)
		var file strings.Builder
		testkit.Check(t, got.Write(&file))
		if got, err = readRelatives(stream.FromString("relatives", file.String())); err != nil || !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v; want %v", c.language, got, err, c.want)
		}
	}
}

func TestRelativesReplaceWordsButNotTerms(t *testing.T) {
	w := newWorker(t, "en", "de")
	w.relatives = Relatives{"files": "file", "windows": "window"}
	parts, err := w.Parts(Source, "save files as windows")
	testkit.Check(t, err)
	s := parts[0].Sentence
	s.MarkTerm(3, 4)
	if w.Form(s); strings.Join(s.Words(), " ") != "save file as windows" || !s.Tokens[1].Guessed {
		t.Errorf("got %+v", s.Tokens)
	}
}

func FuzzReadRelatives(f *testing.F) {
	f.Add("abuelas\tabuela\n")
	f.Fuzz(func(t *testing.T, text string) {
		relatives, _ := readRelatives(stream.FromString("relatives", text))
		for word, relative := range relatives {
			if word == "" || len(fields(relative)) != 1 {
				t.Errorf("%q has the relative %q", word, relative)
			}
		}
	})
}

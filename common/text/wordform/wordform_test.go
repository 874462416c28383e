package wordform

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"phrasepipe/common/sys/testkit"
)

func TestViews(t *testing.T) {
	classes := testkit.WriteFile(t, "c++.classes", "the\t3\r\n\nhouse 17\nthe\t9\n")
	const japan = "Would it be possible to ship it to Japan"
	for _, c := range []struct{ spec, text, want string }{
		{"surface", " a  B ", "a B"},
		{"prefix4", japan, "Woul+ it be poss+ to ship it to Japa+"}, // the 2005 paper's example
		{"suffix4", japan, "+ould it be +ible to ship it to +apan"},
		{"prefix2", "日本語 &apos;s &apos;ll", "日本+ &apos;s &apos;l+"},
		{"suffix2", "größe qu&apos;", "+ße +u&apos;"},
		{"digits", "2007/6/27 ３月 &#91;", "@@@@/@/@@ @月 &#91;"},
		{"nopunct", "&quot; well , it &apos;s $ 5 ... 。", "well it &apos;s $ 5"},
		{"nopunct+lowercase", ". ?", ""},
		{"lowercase+prefix4", "ÜBERALL Da", "über+ da"},
		{"lowercase+stem:en", "Running ponies", "run poni"},
		{"stem:german", "häuser", "haus"},
		{"lowercase+class:" + classes, "The house cat", "3 17 UNK"},
		{"class:" + classes + "+digits", "house", "@@"},
	} {
		v, err := Parse(c.spec)
		testkit.Check(t, err)
		if got := string(AppendText([]byte("kept "), v, []byte(c.text))); got != "kept "+c.want || v.String() != c.spec {
			t.Errorf("%s of %q = %q, want %q", v, c.text, got, c.want)
		}
	}
}

func TestBadSpecs(t *testing.T) {
	for _, spec := range []string{"", "prefix", "prefix0", "suffix-1", "stem:xx", "class:", "lowercase+", "upper"} {
		var specError *SpecError
		if _, err := Parse(spec); !errors.As(err, &specError) {
			t.Errorf("Parse(%q): %v", spec, err)
		}
	}
}

func TestClassFileIsResolvedAndChecked(t *testing.T) {
	dir := filepath.Dir(testkit.WriteFile(t, "classes", "a\t1\nb\n"))
	_, err := ParseIn("class:classes", func(path string) string { return filepath.Join(dir, path) })
	if err == nil || !strings.Contains(err.Error(), "classes:2: not a word and its class") {
		t.Errorf("got %v", err)
	}
}

func FuzzStemmers(f *testing.F) {
	for _, word := range []string{"'s", "yyy", "книгами", "الكتاب", "evlerinden", "மரங்கள்", "ß"} {
		f.Add(word)
	}
	f.Fuzz(func(t *testing.T, word string) {
		if word == "" || !utf8.ValidString(word) {
			return
		}
		for _, s := range stemmers {
			if got := stemWith(s.stem)(nil, []byte(word)); len(got) == 0 || !utf8.Valid(got) {
				t.Errorf("%s stem of %q = %q", s.name, word, got)
			}
		}
	})
}

package wordform

import (
	"strings"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/arabic"
	"github.com/blevesearch/snowballstem/danish"
	"github.com/blevesearch/snowballstem/dutch"
	"github.com/blevesearch/snowballstem/english"
	"github.com/blevesearch/snowballstem/finnish"
	"github.com/blevesearch/snowballstem/french"
	"github.com/blevesearch/snowballstem/german"
	"github.com/blevesearch/snowballstem/hungarian"
	"github.com/blevesearch/snowballstem/irish"
	"github.com/blevesearch/snowballstem/italian"
	"github.com/blevesearch/snowballstem/norwegian"
	"github.com/blevesearch/snowballstem/portuguese"
	"github.com/blevesearch/snowballstem/romanian"
	"github.com/blevesearch/snowballstem/russian"
	"github.com/blevesearch/snowballstem/spanish"
	"github.com/blevesearch/snowballstem/swedish"
	"github.com/blevesearch/snowballstem/tamil"
	"github.com/blevesearch/snowballstem/turkish"

	"phrasepipe/common/text/tokenize"
)

var stemmers = []struct {
	code, name string
	stem       func(*snowballstem.Env) bool
}{
	{"ar", "arabic", arabic.Stem},
	{"da", "danish", danish.Stem},
	{"de", "german", german.Stem},
	{"en", "english", english.Stem},
	{"es", "spanish", spanish.Stem},
	{"fi", "finnish", finnish.Stem},
	{"fr", "french", french.Stem},
	{"ga", "irish", irish.Stem},
	{"hu", "hungarian", hungarian.Stem},
	{"it", "italian", italian.Stem},
	{"nl", "dutch", dutch.Stem},
	{"no", "norwegian", norwegian.Stem},
	{"pt", "portuguese", portuguese.Stem},
	{"ro", "romanian", romanian.Stem},
	{"ru", "russian", russian.Stem},
	{"sv", "swedish", swedish.Stem},
	{"ta", "tamil", tamil.Stem},
	{"tr", "turkish", turkish.Stem},
}

// maxStemmed bounds the bytes of a word to stem: the stemmers copy the word at
// every edit, which is quadratic.
const maxStemmed = 256

func stemmer(language string) (step, error) {
	var codes []string
	for _, s := range stemmers {
		if tokenize.LanguageOf(language) == tokenize.Language(s.code) || language == s.name {
			return stemWith(s.stem), nil
		}
		codes = append(codes, s.code)
	}
	return nil, &SpecError{"stem:" + language, "no stemmer for that language; use one of " + strings.Join(codes, " ") + ", or a prefix such as prefix4"}
}

func stemWith(stem func(*snowballstem.Env) bool) step {
	return func(dst, word []byte) []byte {
		if len(word) <= maxStemmed {
			env := snowballstem.NewEnv(string(word))
			if stem(env); env.Current() != "" {
				return append(dst, env.Current()...)
			}
		}
		return append(dst, word...)
	}
}

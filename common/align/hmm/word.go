package hmm

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/align/spelling"
	"phrasepipe/common/sys/vocab"
)

// The views of a word, from the finest to the coarsest. All are lowercased.
const (
	wholeWord = iota
	longPrefix
	shortPrefix
	suffix
	views
)

// word is all that the model knows of a token.
type word struct {
	spelling spelling.Bigrams
	id       [views]vocab.ID // bitext.Unknown where training did not see it
	class    uint8
}

// Each of the most frequent words is a class of its own, between these two.
const (
	rareClass  = 0
	startClass = classes - 1 // what stands before a sentence
	classes    = 256
)

// viewsOf spells a token in each view.
func viewsOf(token []byte) [views][]byte {
	whole := bytes.ToLower(token)
	short := prefix(whole, shortPrefixLetters)
	ending := whole
	if len(short) < len(whole) {
		start := len(whole)
		for letters := suffixLetters; letters > 0 && start > 0; {
			r, size := utf8.DecodeLastRune(whole[:start])
			start, letters = start-size, letters-width(r)
		}
		// The space keeps an ending apart from a short word of the same spelling.
		ending = append([]byte{' '}, whole[start:]...)
	}
	return [views][]byte{whole, prefix(whole, longPrefixLetters), short, ending}
}

func prefix(text []byte, letters int) []byte {
	end := 0
	for letters > 0 && end < len(text) {
		r, size := utf8.DecodeRune(text[end:])
		end, letters = end+size, letters-width(r)
	}
	return text[:end]
}

// width is about how many letters a character is worth.
func width(r rune) int {
	if r >= utf8.RuneSelf && unicode.In(r, unicode.Han, unicode.Hangul) {
		return 3
	}
	return 1
}

// Package rawtext finds the words of text in any script, raw or tokenized, without
// knowing its language. They are good enough to judge a pair by, but are never
// written: a filter that uses them gives back the line as it came.
package rawtext

import (
	"iter"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/escape"
	"phrasepipe/common/sys/vocab"
)

// Kind is what a token is made of.
type Kind uint8

// A script without spaces is cut into words of a few characters each.
const (
	space Kind = iota
	Word
	Number
	Punctuation
	Symbol
	invisible // joins what stands on both sides: soft hyphens, and the _ of an accelerator
	ideograph
	unspaced
)

// kinds spares a search of Unicode's tables for the commonest characters.
var kinds = func() (table [0x250]Kind) {
	for r := range table {
		table[r] = classify(rune(r))
	}
	return table
}()

func kindOf(r rune) Kind {
	switch {
	case int(r) < len(kinds):
		return kinds[r]
	case r >= 0x4e00 && r <= 0x9fff || r >= 0x3041 && r <= 0x3096 || r >= 0x30a1 && r <= 0x30fa:
		return ideograph
	}
	return classify(r)
}

func classify(r rune) Kind {
	switch {
	case unicode.IsSpace(r) || r == '\u200b':
		return space
	case r == '_' || unicode.Is(unicode.Cf, r):
		return invisible
	case unicode.IsDigit(r):
		return Number
	case unicode.IsPunct(r):
		return Punctuation
	case !unicode.IsLetter(r) && !unicode.IsMark(r):
		return Symbol
	case r < 0xe00:
		return Word
	case r == 'ー' || unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana):
		return ideograph
	case unicode.In(r, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar):
		return unspaced
	}
	return Word
}

// longest is the most characters in a token of each kind, or 0 for no limit.
var longest = [...]int{Punctuation: 1, Symbol: 1, ideograph: 2, unspaced: 3}

// Tokens gives the words, numbers and signs of text. Words are in lower case, digits
// are ASCII, and the entities of Moses's tokenizer are the signs that they stand for.
// Each token is appended to *buffer, and points into it.
func Tokens(buffer *[]byte, text []byte) iter.Seq2[Kind, []byte] {
	return func(yield func(Kind, []byte) bool) {
		folded, start, current, length := *buffer, len(*buffer), space, 0
		defer func() { *buffer = folded }()
		for i := 0; i <= len(text); {
			r, size := ' ', 1
			if i < len(text) {
				if r = rune(text[i]); r >= utf8.RuneSelf || r == '&' {
					r, size = escape.DecodeRune(text[i:])
				}
			}
			i += size
			kind := kindOf(r)
			if kind == invisible {
				continue
			}
			if kind != current || length == longest[kind] {
				if current >= ideograph {
					current = Word
				}
				if current != space && !yield(current, folded[start:len(folded):len(folded)]) {
					return
				}
				start, current, length = len(folded), kind, 0
			}
			if length++; r == 'ß' {
				folded = append(folded, "ss"...)
			} else if kind != space {
				folded = utf8.AppendRune(folded, fold(r, kind))
			}
		}
	}
}

func fold(r rune, kind Kind) rune {
	switch {
	case r >= 'a' && r <= 'z':
		return r
	case kind == Word: // by way of the capital, so that ς is σ and ı is i
		return unicode.ToLower(unicode.ToUpper(r))
	case kind == Number && r > '9':
		zero := r // Unicode keeps each script's digits in a row, from 0
		for unicode.IsDigit(zero - 1) {
			zero--
		}
		return '0' + (r-zero)%10
	}
	return r
}

// AppendTokenized appends the tokens of text, with a space between them.
func AppendTokenized(dst, text []byte) []byte {
	buffer, start := make([]byte, 0, len(text)), len(dst)
	for _, token := range Tokens(&buffer, text) {
		if len(dst) > start {
			dst = append(dst, ' ')
		}
		dst = append(dst, token...)
	}
	return dst
}

// Stems gives the first letters of a word, which its inflections share. For a word
// that is long enough to be a compound it also gives the last ones, or else nil.
func Stems(word []byte) (first, last []byte) {
	const stemLength = 5
	size := 0
	for range stemLength {
		_, n := utf8.DecodeRune(word[size:])
		size += n
	}
	if len(word) >= 2*size {
		last = word[len(word)-size:]
		for len(last) > 0 && !utf8.RuneStart(last[0]) {
			last = last[1:]
		}
	}
	return word[:size], last
}

// AppendStemmed is AppendTokenized with the Stems of each word in its place.
func AppendStemmed(dst, text []byte) []byte {
	buffer := make([]byte, 0, len(text))
	for _, token := range Tokens(&buffer, text) {
		first, last := Stems(token)
		if dst = append(append(dst, first...), ' '); last != nil {
			dst = append(append(dst, last...), ' ')
		}
	}
	return dst
}

// Key is the same for texts that differ only in case, punctuation and spacing. It is
// 0 for a text that has nothing else.
func Key(text []byte) uint64 {
	buffer, kept := make([]byte, 0, len(text)), make([]byte, 0, len(text))
	for kind, token := range Tokens(&buffer, text) {
		kept = AppendKeyed(kept, kind, token)
	}
	return KeyOf(kept)
}

// AppendKeyed appends the part of a token that counts for a key.
func AppendKeyed(dst []byte, kind Kind, token []byte) []byte {
	switch kind {
	case Punctuation:
		return dst
	case Number: // 1.5 is not 15
		return append(append(dst, token...), ' ')
	}
	return append(dst, token...)
}

// KeyOf is the Key of the tokens that AppendKeyed has gathered.
func KeyOf(keyed []byte) uint64 {
	if len(keyed) == 0 {
		return 0
	}
	return vocab.Hash(keyed)
}

// HiddenWords estimates how many more words text has than its spaces show.
func HiddenWords(text []byte) (words int) {
	const wordLength = 4 // on the long side, so that text that is cut into words has few
	run := 0
	for _, r := range string(text) {
		if r == ' ' {
			run = 0
		} else if r >= 0xe00 && kindOf(r) >= ideograph {
			if run++; run > 1 && run%wordLength == 1 {
				words++
			}
		}
	}
	return words
}

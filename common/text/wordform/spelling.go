package wordform

import (
	"unicode"

	"phrasepipe/common/format/escape"
	"phrasepipe/common/text/joining"
)

// cutMark stands where characters were deleted (2005, section 3.1).
const cutMark = '+'

func appendSurface(dst, word []byte) []byte { return append(dst, word...) }

func prefix(length int) step {
	return func(dst, word []byte) []byte {
		end := skipCharacters(word, length)
		if dst = append(dst, word[:end]...); end < len(word) {
			dst = append(dst, cutMark)
		}
		return dst
	}
}

func suffix(length int) step {
	return func(dst, word []byte) []byte {
		start := skipCharacters(word, countCharacters(word)-length)
		if start > 0 {
			dst = append(dst, cutMark)
		}
		return append(dst, word[start:]...)
	}
}

// skipCharacters is the offset after count characters, or the word's length.
func skipCharacters(word []byte, count int) (offset int) {
	for ; count > 0 && offset < len(word); count-- {
		_, size := escape.DecodeRune(word[offset:])
		offset += size
	}
	return offset
}

func countCharacters(word []byte) (count int) {
	for ; len(word) > 0; count++ {
		_, size := escape.DecodeRune(word)
		word = word[size:]
	}
	return count
}

func appendMaskedDigits(dst, word []byte) []byte {
	for len(word) > 0 {
		r, size := escape.DecodeRune(word)
		if unicode.IsDigit(r) {
			dst = append(dst, '@')
		} else {
			dst = append(dst, word[:size]...)
		}
		word = word[size:]
	}
	return dst
}

func appendUnlessPunctuation(dst, word []byte) []byte {
	for rest := joining.Strip(word); len(rest) > 0; {
		r, size := escape.DecodeRune(rest)
		if !unicode.IsPunct(r) && r != '`' { // a symbol to Unicode, a quote to typists
			return append(dst, word...)
		}
		rest = rest[size:]
	}
	return dst
}

// Package casing lowercases text, and learns and restores the natural case of
// words.
package casing

import (
	"encoding/binary"
	"slices"
	"unicode"
	"unicode/utf8"
)

// Rules are the choices in mapping case. The zero value is Unicode's default.
type Rules struct {
	// Turkic pairs I with ı and İ with i.
	Turkic bool
	// NoFinalSigma lowers Σ to σ even at the end of a word, as Perl does.
	NoFinalSigma bool
}

// RulesFor gives the rules of a language, by its two-letter code.
func RulesFor(language string) Rules {
	return Rules{Turkic: language == "tr" || language == "az"}
}

// AppendLower lowercases text by the default rules.
func AppendLower(dst, text []byte) []byte { return Rules{}.AppendLower(dst, text) }

// AppendLower lowercases text.
func (rules Rules) AppendLower(dst, text []byte) []byte {
	dst = slices.Grow(dst, len(text))
	for i := 0; i < len(text); {
		if i+8 <= len(text) && !rules.Turkic {
			if eight := binary.LittleEndian.Uint64(text[i:]); eight&highBits == 0 {
				dst = binary.LittleEndian.AppendUint64(dst, lowerEight(eight))
				i += 8
				continue
			}
		}
		r, size := utf8.DecodeRune(text[i:])
		switch {
		case r == 'I' && rules.Turkic:
			dst = append(dst, "ı"...)
		case r == 'İ' && !rules.Turkic:
			dst = append(dst, "i\u0307"...)
		case r == 'Σ' && !rules.NoFinalSigma && endsWord(text[:i], text[i+size:]):
			dst = append(dst, "ς"...)
		case r >= firstCJK && r <= lastCJK:
			dst = append(dst, text[i:i+size]...)
		default:
			dst = utf8.AppendRune(dst, unicode.ToLower(r))
		}
		i += size
	}
	return dst
}

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte

	firstCJK, lastCJK = 0x2e00, 0xa63f // no character in between has case
)

// lowerEight lowercases eight ASCII bytes at once. Each sum sets a byte's high
// bit if the byte has reached that letter.
func lowerEight(eight uint64) uint64 {
	fromA, pastZ := eight+(0x80-'A')*eachByte, eight+(0x80-'Z'-1)*eachByte
	return eight | (fromA&^pastZ&highBits)>>2
}

// endsWord is Unicode's Final_Sigma condition: a cased letter comes before and
// none after, looking past marks and apostrophes.
func endsWord(before, after []byte) bool {
	previous, size := utf8.DecodeLastRune(before)
	for size > 0 && isCaseIgnorable(previous) {
		before = before[:len(before)-size]
		previous, size = utf8.DecodeLastRune(before)
	}
	next, size := utf8.DecodeRune(after)
	for size > 0 && isCaseIgnorable(next) {
		after = after[size:]
		next, size = utf8.DecodeRune(after)
	}
	return isCased(previous) && !isCased(next)
}

func isCased(r rune) bool { return unicode.IsLower(r) || unicode.IsUpper(r) || unicode.IsTitle(r) }

func isCaseIgnorable(r rune) bool {
	return r == '\'' || r == '’' || r == '.' || r == ':' || r == '·' ||
		unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf, unicode.Lm, unicode.Sk)
}

// AppendCapitalized writes word with its first character in title case.
func (rules Rules) AppendCapitalized(dst, word []byte) []byte {
	r, size := utf8.DecodeRune(word)
	switch {
	case r == 'i' && rules.Turkic:
		return append(append(dst, "İ"...), word[size:]...)
	case unicode.IsLower(r):
		return append(utf8.AppendRune(dst, unicode.ToTitle(r)), word[size:]...)
	}
	return append(dst, word...)
}

// Package casing changes the case of text, and learns and restores the natural
// case of words.
package casing

import (
	"encoding/binary"
	"slices"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/langtag"
)

// Rules are the choices in mapping case. The zero value is Unicode's default.
type Rules struct {
	// Turkic pairs I with ı and İ with i.
	Turkic bool
	// NoFinalSigma lowers Σ to σ even at the end of a word, as Perl does.
	NoFinalSigma bool
	// Dutch capitalizes ij as IJ, and the word after 's or 't in its place.
	Dutch bool
	// Greek drops the accents of words in capitals.
	Greek bool
}

// RulesFor gives the rules of a language, by any of its names.
func RulesFor(language string) Rules {
	base := langtag.Base(language)
	return Rules{Turkic: base == "tr" || base == "az", Dutch: base == "nl", Greek: base == "el"}
}

// AppendLower lowercases text by the default rules.
func AppendLower(dst, text []byte) []byte { return Rules{}.AppendLower(dst, text) }

// AppendLower lowercases text.
func (rules Rules) AppendLower(dst, text []byte) []byte {
	for i := 0; ; {
		dst = slices.Grow(dst, len(text)-i)
		done := rules.lowerPlain(dst[len(dst):len(dst)+len(text)-i], text[i:])
		if dst, i = dst[:len(dst)+done], i+done; i == len(text) {
			return dst
		}
		r, size := utf8.DecodeRune(text[i:])
		switch {
		case r == 'I' && rules.Turkic:
			dst = append(dst, "ı"...)
		case r == 'İ' && !rules.Turkic:
			dst = append(dst, "i\u0307"...)
		case r == 'Σ' && !rules.NoFinalSigma && endsWord(text[:i], text[i+size:]):
			dst = append(dst, "ς"...)
		default:
			dst = utf8.AppendRune(dst, unicode.ToLower(r))
		}
		i += size
	}
}

// lowerPlain lowercases text into out for as long as each character keeps its
// length and needs no rule, and returns the number of bytes done.
func (rules Rules) lowerPlain(out, text []byte) (i int) {
	for i < len(text) {
		switch c := text[i]; {
		case c < utf8.RuneSelf && rules.Turkic:
			return i
		case c < utf8.RuneSelf:
			if i+8 <= len(text) && binary.LittleEndian.Uint64(text[i:])&highBits == 0 {
				binary.LittleEndian.PutUint64(out[i:], lowerEight(binary.LittleEndian.Uint64(text[i:])))
				i += 8
			} else {
				out[i] = byte(lowerEight(uint64(c)))
				i++
			}
		case c&0xe0 == 0xc0 && i+1 < len(text):
			lower := lowerTwoBytes[int(c&0x1f)<<6|int(text[i+1]&0x3f)]
			if lower[0] == 0 {
				return i
			}
			out[i], out[i+1] = lower[0], lower[1]
			i += 2
		case firstCJK <= c && c <= lastCJK && i+2 < len(text):
			out[i], out[i+1], out[i+2] = c, text[i+1], text[i+2]
			i += 3
		default:
			return i
		}
	}
	return i
}

// lowerTwoBytes holds the lowercase of each character of two bytes, or zeros where
// that is not a plain matter.
var lowerTwoBytes = func() (table [0x800][2]byte) {
	for r := rune(utf8.RuneSelf); int(r) < len(table); r++ {
		if lower := unicode.ToLower(r); utf8.RuneLen(lower) == 2 && r != 'Σ' {
			utf8.EncodeRune(table[r][:], lower)
		}
	}
	return table
}()

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte

	firstCJK, lastCJK = 0xe3, 0xe9 // the first bytes of U+3000 to U+9FFF, where nothing has case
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

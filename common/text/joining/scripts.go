package joining

import (
	"unicode"
	"unicode/utf8"
)

// Script groups characters by how they are spaced.
type Script uint8

// The groups. Thai, Lao, Khmer, Burmese and Tibetan are Syllabic.
const (
	Spaced Script = iota
	Numeral
	Ideographic // Chinese characters and kana
	Syllabic
	WidePunctuation // 。 and 「, which bring their own space
)

// firstUnspaced is the first byte of the first character that is written without spaces.
const firstUnspaced = 0xe0

// ScriptOf gives the group of a character.
func ScriptOf(r rune) Script {
	switch {
	case 0x4e00 <= r && r <= 0x9fff, 0x3041 <= r && r <= 0x3096:
		return Ideographic
	case unicode.IsDigit(r):
		return Numeral
	case r < 0x0e00:
		return Spaced
	case r <= 0x109f, 0x1780 <= r && r <= 0x17ff, 0xa9e0 <= r && r <= 0xa9ff, 0xaa60 <= r && r <= 0xaa7f:
		if unicode.IsLetter(r) || r == Tsheg {
			return Syllabic
		}
	case 0x3001 <= r && r <= 0x312f, 0x31f0 <= r && r <= 0x31ff, 0x3400 <= r && r <= 0x4dbf, 0xf900 <= r && r <= 0xfaff,
		0xff5f <= r && r <= 0xff9f, 0x20000 <= r && r <= 0x3ffff:
		if unicode.IsPunct(r) || unicode.IsSymbol(r) {
			return WidePunctuation
		}
		return Ideographic
	case 0xff01 <= r && r <= 0xff5e:
		if unicode.IsLetter(r) {
			return Numeral // wide Latin letters are set as digits are
		}
		return WidePunctuation
	}
	return Spaced
}

// Tsheg is the dot that ends a Tibetan syllable.
const Tsheg = '་'

// ScriptsJoin reports whether two pieces of text go without a space though no mark
// says so. A Latin word beside a Chinese one does not, so that a word which a
// system copies from its source is never run into its neighbours.
func ScriptsJoin(before, after []byte) bool {
	if len(before) == 0 || len(after) == 0 || before[len(before)-1] < utf8.RuneSelf && after[0] < firstUnspaced {
		return false
	}
	last, size := utf8.DecodeLastRune(before)
	for size < len(before) && last >= 0x300 && unicode.IsMark(last) {
		before = before[:len(before)-size]
		last, size = utf8.DecodeLastRune(before)
	}
	first, _ := utf8.DecodeRune(after)
	if last < 0x0e00 && first < 0x0e00 {
		return false
	}
	a, b := ScriptOf(last), ScriptOf(first)
	a, b = min(a, b), max(a, b)
	return b == WidePunctuation || a >= Ideographic || a == Numeral && b == Ideographic
}

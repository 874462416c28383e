package segment

import (
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/text/joining"
)

// Signs that bind the consonants on both sides of them, or silence the one before.
const (
	khmerCoeng    = '\u17d2'
	burmeseVirama = '\u1039'
	burmeseAsat   = '\u103a'
	burmeseDot    = '\u1037'
)

// partsCluster reports whether a cut would fall inside a unit that no word of
// Thai, Lao, Khmer, Burmese or Tibetan starts or ends within. These units are
// larger than Unicode's grapheme clusters: a Thai consonant with the vowels
// written around it, a Khmer stack, a Burmese or Tibetan syllable.
func partsCluster(before, after []byte) bool {
	last, _ := utf8.DecodeLastRune(before)
	next, size := utf8.DecodeRune(after)
	switch {
	case unicode.IsMark(next):
		return true
	case joining.ScriptOf(next) != joining.Syllabic:
		return false
	case isTibetan(next):
		return isTibetan(last) && last != joining.Tsheg
	case last == khmerCoeng, last == burmeseVirama, needsConsonantAfter(last), isFollowingVowel(next):
		return true
	}
	return closesSyllable(after[size:])
}

func isTibetan(r rune) bool { return r == joining.Tsheg || 0x0f40 <= r && r <= 0x0fbc }

// needsConsonantAfter holds the Thai and Lao vowels that are written before their
// consonant, and those that occur only in closed syllables.
func needsConsonantAfter(r rune) bool {
	return 'เ' <= r && r <= 'ไ' || 'ເ' <= r && r <= 'ໄ' || r == '\u0e31' || r == '\u0e37' || r == '\u0eb1'
}

func isFollowingVowel(r rune) bool {
	switch r {
	case 'ะ', 'า', 'ำ', 'ๅ', 'ະ', 'າ', 'ຳ', 'ຽ':
		return true
	}
	return false
}

// closesSyllable reports whether the marks that start text make the consonant
// before them the end of a syllable.
func closesSyllable(text []byte) bool {
	mark, size := utf8.DecodeRune(text)
	if mark == burmeseDot || mark == '\u0e34' || mark == '\u0e38' { // these may come first
		mark, _ = utf8.DecodeRune(text[size:])
	}
	const thaiSilencer, laoSilencer, khmerBantoc, khmerSilencer = '\u0e4c', '\u0ecc', '\u17cb', '\u17cd'
	switch mark {
	case burmeseAsat, burmeseVirama, thaiSilencer, laoSilencer, khmerBantoc, khmerSilencer:
		return true
	}
	return false
}

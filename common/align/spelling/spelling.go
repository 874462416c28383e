// Package spelling says how alike two words look, across accents and alphabets.
// Saved aligners depend on it, so a change here needs a new hmm.Format version.
package spelling

import (
	"math/bits"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/sys/vocab"
)

// AppendFolded appends the letters of a lowercase word, with accents dropped,
// Cyrillic and Greek romanized, and doubled letters made single.
func AppendFolded(dst []rune, lowercase []byte) []rune {
	previous := ' '
	add := func(r rune) {
		if r != previous || !unicode.IsLetter(r) {
			dst, previous = append(dst, r), r
		}
	}
	for _, r := range string(norm.NFKD.Bytes(lowercase)) {
		if latin, ok := romanized[r]; ok {
			for _, letter := range latin {
				add(letter)
			}
		} else if r < utf8.RuneSelf || !unicode.Is(unicode.Mn, r) {
			add(r)
		}
	}
	return dst
}

// Bigrams is the set of a word's pairs of letters, hashed to 128 bits.
type Bigrams [2]uint64

// Of gives the bigrams of a lowercase word.
func Of(lowercase []byte) Bigrams {
	var letters [32]rune
	return OfFolded(AppendFolded(letters[:0], lowercase))
}

// OfFolded gives the bigrams of folded letters, with a space at each end.
func OfFolded(letters []rune) (b Bigrams) {
	previous := ' '
	add := func(r rune) {
		bit := vocab.Mix(uint64(previous), uint64(r)) % 128
		b[bit/64] |= 1 << (bit % 64)
		previous = r
	}
	for _, r := range letters {
		add(r)
	}
	add(' ')
	return b
}

// Size is the number of bigrams.
func (b Bigrams) Size() int { return bits.OnesCount64(b[0]) + bits.OnesCount64(b[1]) }

// Shared is the number of bigrams that both words have.
func (b Bigrams) Shared(other Bigrams) int {
	return bits.OnesCount64(b[0]&other[0]) + bits.OnesCount64(b[1]&other[1])
}

// romanized also merges the Latin letters that loanwords use for one another.
var romanized = map[rune]string{
	'k': "c", 'q': "c", 'y': "i", 'j': "i", 'w': "v", 'z': "s", 'x': "cs", 'h': "", 'ß': "s", 'ø': "o", 'ł': "l", 'ı': "i",

	'а': "a", 'б': "b", 'в': "v", 'г': "g", 'д': "d", 'е': "e", 'ж': "s", 'з': "s", 'и': "i", 'к': "c", 'л': "l",
	'м': "m", 'н': "n", 'о': "o", 'п': "p", 'р': "r", 'с': "s", 'т': "t", 'у': "u", 'ф': "f", 'х': "", 'ц': "c",
	'ч': "c", 'ш': "s", 'щ': "s", 'ъ': "", 'ы': "i", 'ь': "", 'э': "e", 'ю': "u", 'я': "a", 'і': "i", 'є': "e", 'ј': "i",

	'α': "a", 'β': "b", 'γ': "g", 'δ': "d", 'ε': "e", 'ζ': "s", 'η': "e", 'θ': "t", 'ι': "i", 'κ': "c", 'λ': "l", 'μ': "m",
	'ν': "n", 'ξ': "cs", 'ο': "o", 'π': "p", 'ρ': "r", 'σ': "s", 'ς': "s", 'τ': "t", 'υ': "i", 'φ': "f", 'χ': "c", 'ψ': "ps", 'ω': "o",
}

package hmm

import (
	"math/bits"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/sys/vocab"
)

// spelling is the set of a word's letter bigrams, hashed to 128 bits, after
// accents are dropped and Cyrillic and Greek are romanized.
type spelling [2]uint64

func spell(lowercase []byte) (s spelling) {
	previous := ' '
	add := func(r rune) {
		if r == previous && unicode.IsLetter(r) {
			return
		}
		bit := vocab.Mix(uint64(previous), uint64(r)) % 128
		s[bit/64] |= 1 << (bit % 64)
		previous = r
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
	add(' ')
	return s
}

func (s spelling) size() int { return bits.OnesCount64(s[0]) + bits.OnesCount64(s[1]) }

func (s spelling) shared(t spelling) int {
	return bits.OnesCount64(s[0]&t[0]) + bits.OnesCount64(s[1]&t[1])
}

// likeness turns a Dice coefficient above chance into a weight up to 1.
func likeness(dice float32) float32 {
	excess := (dice - chanceLikeness) / (1 - chanceLikeness)
	return excess * excess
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

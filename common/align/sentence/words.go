package sentence

import (
	"bytes"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"phrasepipe/common/format/escape"
)

// Only so much of a line is read for its words.
const (
	longestText = 4000 // bytes
	mostWords   = 400
)

// kind is the part that a character plays in cutting text into words. The language
// is not known, and the words need only be the same wherever they occur.
type kind uint8

const (
	space kind = iota // and anything else without a shape
	letter
	digit
	mark      // it belongs to the character before it
	symbol    // a word by itself
	ideograph // likewise
	hiragana
	katakana
	unspaced // of a script without spaces, which is cut into overlapping pairs of letters
)

// character is a rune in the form that words are compared in.
type character struct {
	folded rune
	kind   kind
	length uint8 // about how many Latin letters it is worth
}

func describe(r rune) character {
	if folded := width.LookupRune(r).Folded(); folded != 0 {
		r = folded
	}
	if plain, ok := plainMarks[r]; ok {
		r = plain
	}
	switch {
	case unicode.IsSpace(r) || unicode.In(r, unicode.Cc):
		return character{' ', space, 0}
	case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
		return character{0, mark, 0}
	case unicode.IsDigit(r):
		zero := r
		for unicode.IsDigit(zero - 1) {
			zero--
		}
		return character{'0' + (r-zero)%10, digit, 1}
	case unicode.IsMark(r):
		return character{r, mark, 1}
	case unicode.Is(unicode.Han, r):
		return character{r, ideograph, 3}
	case unicode.Is(unicode.Hiragana, r):
		return character{r, hiragana, 1}
	case unicode.Is(unicode.Katakana, r) || r == 'ー':
		return character{r, katakana, 1}
	case unicode.In(r, unicode.Quotation_Mark) && r != '\'':
		return character{'"', symbol, 1}
	case unicode.In(r, unicode.Dash):
		return character{'-', symbol, 1}
	case !unicode.IsLetter(r):
		return character{r, symbol, 1}
	case unicode.In(r, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar):
		return character{r, unspaced, 1}
	case unicode.Is(unicode.Hangul, r):
		return character{r, letter, 2}
	}
	return character{unicode.ToLower(r), letter, 1}
}

// plainMarks gives other scripts' punctuation its Latin counterpart.
var plainMarks = map[rune]rune{
	'。': '.', '।': '.', '॥': '.', '۔': '.', '։': '.', '።': '.', '។': '.', '။': '.', '།': '.', '…': '.',
	'、': ',', '،': ',', '፣': ',', '؟': '?', '፧': '?', '\u037e': '?', '؛': ';', '፤': ';', '’': '\'',
}

var basicPlane = sync.OnceValue(func() (table *[1 << 16]character) {
	table = new([1 << 16]character)
	for r := range table {
		table[r] = describe(rune(r))
	}
	return table
})

// nextCharacter reads an entity of the tokenizer's as the character it stands for.
func nextCharacter(table *[1 << 16]character, text []byte) (c character, rest []byte) {
	if first := text[0]; first < utf8.RuneSelf && first != '&' {
		return table[first], text[1:]
	}
	r, size := escape.DecodeRune(text)
	if int(r) < len(table) {
		return table[r], text[size:]
	}
	return describe(r), text[size:]
}

// measure is the length of a text. Spaces do not count, so tokenizing changes nothing.
func measure(text []byte) (length int) {
	for table := basicPlane(); len(text) > 0; {
		var c character
		c, text = nextCharacter(table, text)
		length += int(c.length)
	}
	return length
}

// eachWord visits the first words of a text, lowercased, with the length of the
// text up to the middle of each. A word lasts until visit returns.
func eachWord(text []byte, visit func(word []byte, kind kind, place float32)) {
	var word []byte
	var current kind
	var start, at, count, lastLetter int
	finish := func() {
		if len(word) > 0 && count < mostWords {
			visit(word, current, float32(start+at)/2)
			count++
		}
	}
	for table := basicPlane(); len(text) > 0; {
		var c character
		switch c, text = nextCharacter(table, text); {
		case c.kind == mark:
		case c.kind == unspaced && current == unspaced:
			if lastLetter > 0 {
				finish()
				word, start = append(word[:0], word[lastLetter:]...), at-1
			}
			lastLetter = len(word)
		case c.kind != current || c.kind == symbol || c.kind == ideograph:
			finish()
			word, current, start, lastLetter = word[:0], c.kind, at, 0
		}
		if at += int(c.length); c.length > 0 && current != space {
			word = utf8.AppendRune(word, c.folded)
		}
	}
	finish()
}

// ending is the way in which a line ends.
type ending uint8

const (
	fullStop ending = iota
	question
	exclamation
	colon
	semicolon
	comma
	noMark
	paragraphEnd // a blank line follows
	endings
)

func endingOf(text []byte) ending {
	last := noMark
	for table := basicPlane(); len(text) > 0; {
		var c character
		if c, text = nextCharacter(table, text); c.kind == symbol {
			if i := bytes.IndexRune([]byte(".?!:;,"), c.folded); i >= 0 {
				last = ending(i)
			}
		} else if c.kind != space && c.kind != mark {
			last = noMark
		}
	}
	return last
}

func startsSmall(text []byte) bool {
	r, _ := utf8.DecodeRune(bytes.TrimSpace(text))
	return unicode.IsLower(r)
}

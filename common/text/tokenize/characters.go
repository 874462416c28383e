package tokenize

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// class is a set of character properties.
type class uint8

const (
	alphabetic class = 1 << iota // Unicode's Alphabetic
	number                       // any Number, such as ½
	digit                        // a decimal digit, in any script
	space
	mark   // a combining character
	joiner // the zero-width joiner and non-joiner

	alphanumeric = alphabetic | digit
)

// classes holds the class of each character of Unicode's first four planes; later
// planes have only variation selectors.
type classes [0x40000]class

func newClasses() *classes {
	c := new(classes)
	c.add(alphabetic, unicode.L, unicode.Nl, unicode.Other_Alphabetic)
	c.add(number, unicode.N)
	c.add(digit, unicode.Nd)
	c.add(space, unicode.White_Space)
	c.add(mark, unicode.M)
	c.add(joiner, unicode.Join_Control)
	return c
}

func (c *classes) add(property class, tables ...*unicode.RangeTable) {
	for _, table := range tables {
		for _, span := range table.R16 {
			c.addSpan(property, int(span.Lo), int(span.Hi), int(span.Stride))
		}
		for _, span := range table.R32 {
			c.addSpan(property, int(span.Lo), int(span.Hi), int(span.Stride))
		}
	}
}

func (c *classes) addSpan(property class, low, high, stride int) {
	for r := low; r <= high && r < len(c); r += stride {
		c[r] |= property
	}
}

func (c *classes) of(r rune) class {
	if int(r) < len(c) {
		return c[r]
	}
	if unicode.IsMark(r) {
		return mark
	}
	return 0
}

func firstRune(text []byte) rune {
	r, _ := utf8.DecodeRune(text)
	return r
}

func lastRune(text []byte) rune {
	r, _ := utf8.DecodeLastRune(text)
	return r
}

func isLowercase(r rune) bool {
	return unicode.IsLower(r) || r >= utf8.RuneSelf && unicode.Is(unicode.Other_Lowercase, r)
}

// consistsOf reports whether word is not empty and all its characters pass.
func consistsOf(word []byte, test func(rune) bool) bool {
	for _, r := range string(word) {
		if !test(r) {
			return false
		}
	}
	return len(word) > 0
}

func isASCIIDigit(r rune) bool { return '0' <= r && r <= '9' }

func isBlank(line []byte) bool { return len(bytes.TrimLeft(line, " \t")) == 0 }

// isTagLine reports whether the line looks like <seg id="1"> or </doc>.
func isTagLine(line []byte) bool {
	return len(line) > 2 && line[0] == '<' && line[len(line)-1] == '>'
}

// IsUnspaced reports whether r belongs to Chinese or Japanese writing, which has
// no spaces. Full-width punctuation does; full-width letters and digits do not.
func IsUnspaced(r rune) bool {
	if 0xff01 <= r && r <= 0xff64 || 0xffe0 <= r && r <= 0xffe6 {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}
	return isCJK(r) && !unicode.Is(unicode.Hangul, r) || 0x30000 <= r && r <= 0x3ffff
}

// isCJK is the test that Moses's detokenizer joins words by.
func isCJK(r rune) bool { return r >= 0x1100 && unicode.Is(cjkBlocks, r) }

var cjkBlocks = &unicode.RangeTable{
	R16: []unicode.Range16{
		{Lo: 0x1100, Hi: 0x11ff, Stride: 1}, // jamo
		{Lo: 0x2e80, Hi: 0xa4cf, Stride: 1}, // radicals, punctuation, kana, ideographs, Yi
		{Lo: 0xa840, Hi: 0xa87f, Stride: 1}, // Phags-pa
		{Lo: 0xac00, Hi: 0xd7af, Stride: 1}, // hangul
		{Lo: 0xf900, Hi: 0xfaff, Stride: 1}, // compatibility ideographs
		{Lo: 0xfe30, Hi: 0xfe4f, Stride: 1}, // vertical punctuation
		{Lo: 0xff65, Hi: 0xffdc, Stride: 1}, // half-width kana and hangul
	},
	R32: []unicode.Range32{{Lo: 0x20000, Hi: 0x2ffff, Stride: 1}},
}

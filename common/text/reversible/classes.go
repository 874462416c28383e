package reversible

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"unicode"
	"unicode/utf8"

	"github.com/clipperhouse/uax29/v2/graphemes"
	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/text/joining"
)

// class is a set of character properties.
type class uint16

const (
	letter class = 1 << iota // of a script with spaces
	digit
	extender  // it belongs to the character before it
	prepender // it belongs to the character after it
	ideograph
	syllabic
	space
	invisible // such as a soft hyphen
	hidden    // it is written as an entity
	unstable  // NFC may change it
	joinable  // its script may join it to a neighbour without a mark
	known

	alphanumeric = letter | digit
)

// classes remembers the class of each character that it has met.
type classes struct {
	table [0x10000]class
	seen  class // the properties of all characters looked up
	// stops is 0 for a byte, taken with the next, that is part of a letter or digit
	// known to be plain, or is one space. So Latin, Greek and Cyrillic need no decoding.
	stops [0x10000]uint8
}

func (c *classes) init() {
	for r := range rune(utf8.RuneSelf) {
		c.table[r] = classify(r)
	}
	for pair := range c.stops {
		first, second := byte(pair), byte(pair>>8)
		if first >= 0xc0 || first < utf8.RuneSelf && c.table[first]&alphanumeric == 0 && (first != ' ' || second == ' ') {
			c.stops[pair] = 1
		}
	}
}

// skipPlain passes over such bytes, four at a time.
func (c *classes) skipPlain(text []byte, i int) int {
	stops := &c.stops
	for ; i+8 <= len(text); i += 4 {
		eight := binary.LittleEndian.Uint64(text[i:])
		four := uint32(stops[uint16(eight)]) | uint32(stops[uint16(eight>>8)])<<8 |
			uint32(stops[uint16(eight>>16)])<<16 | uint32(stops[uint16(eight>>24)])<<24
		if four != 0 {
			return i + bits.TrailingZeros32(four)/8
		}
	}
	for i+1 < len(text) && stops[binary.LittleEndian.Uint16(text[i:])] == 0 {
		i++
	}
	for i < len(text) && !utf8.RuneStart(text[i]) {
		i++
	}
	return i
}

// first describes the character that starts text. At the end, the class is empty.
func (c *classes) first(text []byte) (r rune, size int, properties class) {
	switch {
	case len(text) == 0:
		return 0, 0, 0
	case text[0] < utf8.RuneSelf:
		return rune(text[0]), 1, c.table[text[0]]
	}
	r, size = utf8.DecodeRune(text)
	return r, size, c.of(r)
}

func (c *classes) last(text []byte) (rune, class) {
	r, _ := utf8.DecodeLastRune(text)
	return r, c.of(r)
}

func (c *classes) of(r rune) (properties class) {
	if int(r) >= len(c.table) {
		properties = classify(r)
	} else if properties = c.table[r]; properties == 0 {
		properties = classify(r)
		if c.table[r] = properties; utf8.RuneLen(r) == 2 && properties == known|letter {
			c.stops[binary.LittleEndian.Uint16([]byte(string(r)))] = 0
		}
	}
	c.seen |= properties
	return properties
}

func classify(r rune) class {
	text, properties := string(r), known
	switch script := joining.ScriptOf(r); {
	case unicode.IsSpace(r):
		properties |= space
	case unicode.IsMark(r) || isOneCluster("a"+text):
		properties |= extender
	case script == joining.Ideographic:
		properties |= ideograph
	case script == joining.Syllabic:
		properties |= syllabic
	case unicode.IsDigit(r):
		properties |= digit
	case unicode.In(r, unicode.L, unicode.Nl):
		properties |= letter
	case unicode.Is(unicode.Cf, r):
		properties |= invisible
	}
	if r >= utf8.RuneSelf && joining.ScriptOf(r) != joining.Spaced {
		properties |= joinable
	}
	if isOneCluster(text + "a") {
		properties |= prepender
	}
	if string(joining.AppendEscaped(nil, []byte(text), true)) != text {
		properties |= hidden
	}
	if norm.NFC.QuickSpanString(text) == 0 || !norm.NFC.PropertiesString(text).BoundaryBefore() {
		properties |= unstable
	}
	return properties
}

func isOneCluster(text string) bool { return graphemes.FromString(text).First() == text }

// clusterEnd moves end forward, if need be, to the end of a grapheme cluster. One
// starts at start. White space is never taken into a cluster.
func (c *classes) clusterEnd(text []byte, start, end int) int {
	if end == len(text) || text[end] < utf8.RuneSelf && text[end-1] < utf8.RuneSelf {
		return end
	}
	next, _, after := c.first(text[end:])
	_, before := c.last(text[:end])
	if after&space != 0 || after&extender == 0 && before&(extender|prepender) == 0 && !unicode.Is(unicode.Regional_Indicator, next) {
		return end
	}
	for clusters := graphemes.FromBytes(text[start:]); clusters.Next(); {
		if limit := start + clusters.End(); limit >= end {
			if blank := bytes.IndexFunc(text[end:limit], unicode.IsSpace); blank >= 0 {
				return end + blank
			}
			return limit
		}
	}
	return len(text)
}

// skip passes over the characters that have any of the properties.
func (c *classes) skip(text []byte, i int, properties class) int {
	for {
		_, size, found := c.first(text[i:])
		if found&properties == 0 {
			return i
		}
		i += size
	}
}

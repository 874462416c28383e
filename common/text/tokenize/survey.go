package tokenize

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// needs is a set of the passes that a character, or a line, calls for.
type needs uint8

const (
	needsSqueeze needs = 1 << iota
	needsNFC
	needsPadding
	needsCommas
	needsApostrophes
	needsEllipses
	needsEscape
	// undecided marks a character that is too long to be known by two bytes.
	undecided
)

// surveyor reads a line once to learn which passes it needs. It looks up each
// byte together with the next, so that it need not decode Latin, Greek or Cyrillic.
type surveyor struct {
	classes *classes
	byPair  [1 << 16]needs
	byRune  [1 << 16]needs // filled in as characters are met

	found   needs
	symbols []int // the offsets of the characters that may need padding
}

func newSurveyor(classes *classes) *surveyor {
	s := &surveyor{classes: classes}
	for first := range 0x100 {
		common := undecided
		if first < utf8.RuneSelf {
			common = s.needsOf(rune(first))
		} else if first < 0xe0 {
			continue
		}
		for second := range 0x100 {
			s.byPair[first|second<<8] = common
		}
	}
	for r := rune(utf8.RuneSelf); r < 0x800; r++ {
		s.byPair[binary.LittleEndian.Uint16([]byte(string(r)))] = s.needsOf(r)
	}
	s.byPair[' '|' '<<8] = needsSqueeze
	s.byPair['.'|'.'<<8] = needsEllipses
	for r := range s.byRune {
		s.byRune[r] = undecided
	}
	return s
}

func (s *surveyor) needsOf(r rune) (result needs) {
	switch properties := s.classes.of(r); {
	case r == ',':
		return needsCommas
	case r == '\'':
		return needsApostrophes | needsEscape | needsPadding // Tetun pads some
	case strings.ContainsRune(" .`-", r):
		return 0
	case strings.ContainsRune(`&|<>"[]`, r):
		return needsPadding | needsEscape
	case r < ' ' || properties&space != 0:
		return needsSqueeze
	case properties&alphanumeric == 0:
		result = needsPadding
	}
	if text := string(r); !norm.NFC.IsNormalString(text) || !norm.NFC.PropertiesString(text).BoundaryBefore() {
		result |= needsNFC
	}
	return result
}

func (s *surveyor) survey(text []byte) {
	s.found, s.symbols = 0, s.symbols[:0]
	for i := s.skipPlain(text, 0); i < len(text); i = s.skipPlain(text, i+1) {
		pair := uint16(text[i])
		if i+1 < len(text) {
			pair |= uint16(text[i+1]) << 8
		}
		found := s.byPair[pair]
		if found == undecided {
			found = s.needsOfLong(firstRune(text[i:]))
		}
		if s.found |= found; found&needsPadding != 0 {
			s.symbols = append(s.symbols, i)
		}
	}
}

// skipPlain passes over bytes that need nothing, four at a time. It may stop short
// near the end.
func (s *surveyor) skipPlain(text []byte, i int) int {
	for table := &s.byPair; i+8 <= len(text); i += 4 {
		eight := binary.LittleEndian.Uint64(text[i:])
		four := uint32(table[uint16(eight)]) | uint32(table[uint16(eight>>8)])<<8 |
			uint32(table[uint16(eight>>16)])<<16 | uint32(table[uint16(eight>>24)])<<24
		if four != 0 {
			return i + bits.TrailingZeros32(four)/8
		}
	}
	return i
}

func (s *surveyor) needsOfLong(r rune) needs {
	if int(r) >= len(s.byRune) {
		return s.needsOf(r)
	}
	if s.byRune[r] == undecided {
		s.byRune[r] = s.needsOf(r)
	}
	return s.byRune[r]
}

// squeezeSpaces trims text and leaves one space between its words, in place.
func squeezeSpaces(text []byte) []byte {
	rest, out := bytes.Trim(text, " "), text[:0]
	for i := indexDoubleSpace(rest); i >= 0; i = indexDoubleSpace(rest) {
		out, rest = append(out, rest[:i]...), rest[i+1:]
	}
	return append(out, rest...)
}

// indexDoubleSpace tests eight places at once. bytes.Index would stop at every space.
func indexDoubleSpace(text []byte) int {
	const eachByte = 0x0101010101010101
	i := 0
	for ; i+9 <= len(text); i += 8 {
		differences := (binary.LittleEndian.Uint64(text[i:]) ^ ' '*eachByte) | (binary.LittleEndian.Uint64(text[i+1:]) ^ ' '*eachByte)
		if zeros := (differences - eachByte) &^ differences & (0x80 * eachByte); zeros != 0 {
			return i + bits.TrailingZeros64(zeros)/8
		}
	}
	for ; i+1 < len(text); i++ {
		if text[i] == ' ' && text[i+1] == ' ' {
			return i
		}
	}
	return -1
}

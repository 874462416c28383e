package stream

import (
	"bufio"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\xef\xbb\xbf"

// LookupEncoding finds an encoding by any common name. UTF-8 is nil.
func LookupEncoding(name string) (encoding.Encoding, error) {
	name = strings.ToLower(name)
	switch name {
	case "", "utf-8", "utf8":
		return nil, nil
	case "cp932":
		name = "shift_jis"
	case "cp936":
		name = "gbk"
	case "cp949":
		name = "euc-kr"
	case "macroman", "mac_roman":
		name = "macintosh"
	}
	for _, spelling := range []string{name, strings.ReplaceAll(name, "_", "-"), strings.ReplaceAll(name, "-", "")} {
		if found, err := htmlindex.Get(spelling); err == nil && found != encoding.Replacement {
			return found, nil
		}
	}
	return nil, fmt.Errorf("unknown encoding %q; try latin1, windows-1251, shift_jis, euc-jp, gbk, big5 or utf-16le", name)
}

// detectEncoding trusts what the data says of itself over what was declared.
func detectEncoding(r *bufio.Reader, declared encoding.Encoding) (found encoding.Encoding, legacy bool) {
	switch {
	case startsWith(r, byteOrderMark):
		return nil, false
	case startsWith(r, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), false
	case startsWith(r, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), false
	case startsWith(r, "\xff\xfe"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), false
	case startsWith(r, "\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), false
	case declared != nil:
		return declared, true
	}
	head, _ := r.Peek(min(r.Buffered(), 4096))
	switch {
	case looksLikeUTF16(head, 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), false
	case looksLikeUTF16(head, 1):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), false
	}
	return nil, false
}

// looksLikeUTF16 reports whether most spaces and line ends come as two-byte
// units with their low byte at the given offset.
func looksLikeUTF16(head []byte, low int) bool {
	units := 0
	for i := 0; i+1 < len(head); i += 2 {
		if b := head[i+low]; (b == ' ' || b == '\n') && head[i+1-low] == 0 {
			units++
		}
	}
	separators := bytes.Count(head, []byte(" ")) + bytes.Count(head, []byte("\n"))
	return 2*units > separators && len(head) > 2
}

// firstInvalid is the offset of the first byte that is not UTF-8, or -1.
func firstInvalid(text []byte) int {
	if utf8.Valid(text) {
		return -1
	}
	for i := 0; ; {
		r, size := utf8.DecodeRune(text[i:])
		if r == utf8.RuneError && size == 1 {
			return i
		}
		i += size
	}
}

// replaceInvalid puts U+FFFD for each byte that is not UTF-8.
func replaceInvalid(text []byte) (valid []byte, replaced int) {
	valid = make([]byte, 0, len(text)+len(text)/8)
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			replaced++
		}
		valid, text = utf8.AppendRune(valid, r), text[size:]
	}
	return valid, replaced
}

// falseLineEnds end a line for some tools. Here they are white space.
var falseLineEnds = []string{"\r", "\v", "\f", "\u0085", "\u2028", "\u2029"}

func hasFalseLineEnd(block []byte) bool {
	return slices.ContainsFunc(falseLineEnds, func(mark string) bool { return bytes.Contains(block, []byte(mark)) })
}

func blankFalseLineEnds(block []byte) []byte {
	for _, mark := range falseLineEnds {
		block = replace(block, mark, mark, " ")
	}
	return block
}

// replace substitutes only if the cheap search for clue finds something.
func replace(block []byte, clue, old, replacement string) []byte {
	if !bytes.Contains(block, []byte(clue)) {
		return block
	}
	return bytes.ReplaceAll(block, []byte(old), []byte(replacement))
}

func trimCarriageReturns(block []byte) []byte {
	if bytes.IndexByte(block, '\r') < 0 {
		return block
	}
	trimmed := block[:0]
	for line := range bytes.Lines(block) {
		trimmed = append(append(trimmed, bytes.TrimRight(line, "\r\n")...), '\n')
	}
	return trimmed
}

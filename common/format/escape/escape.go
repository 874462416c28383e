// Package escape writes and reads the entities that Moses's tokenizer puts in
// place of the characters that its other tools reserve.
package escape

import (
	"bytes"
	"unicode/utf8"
)

var entities = [256]string{
	'&': "&amp;", '|': "&#124;", '<': "&lt;", '>': "&gt;",
	'\'': "&apos;", '"': "&quot;", '[': "&#91;", ']': "&#93;",
}

const longestEntity = len("&apos;")

// Append writes text with its reserved characters as entities.
func Append(dst, text []byte) []byte {
	start := 0
	for i, c := range text {
		if entities[c] != "" {
			dst = append(append(dst, text[start:i]...), entities[c]...)
			start = i + 1
		}
	}
	return append(dst, text[start:]...)
}

// AppendUnescaped undoes Append.
func AppendUnescaped(dst, text []byte) []byte {
	for {
		i := bytes.IndexByte(text, '&')
		if i < 0 {
			return append(dst, text...)
		}
		c, size := decodeEntity(text[i:])
		dst, text = append(append(dst, text[:i]...), c), text[i+size:]
	}
}

// DecodeRune is utf8.DecodeRune, with an entity read as one character.
func DecodeRune(text []byte) (r rune, size int) {
	if len(text) > 0 && text[0] == '&' {
		c, size := decodeEntity(text)
		return rune(c), size
	}
	return utf8.DecodeRune(text)
}

// decodeEntity reads the entity, or else the bare ampersand, that starts text.
// Early versions of Moses wrote &bar;, &bra; and &ket;.
func decodeEntity(text []byte) (c byte, size int) {
	size = bytes.IndexByte(text[:min(len(text), longestEntity)], ';') + 1
	switch string(text[:size]) {
	case "&amp;":
		return '&', size
	case "&#124;", "&bar;":
		return '|', size
	case "&lt;":
		return '<', size
	case "&gt;":
		return '>', size
	case "&apos;":
		return '\'', size
	case "&quot;":
		return '"', size
	case "&#91;", "&bra;":
		return '[', size
	case "&#93;", "&ket;":
		return ']', size
	}
	return '&', 1
}

package joining

import (
	"bytes"
	"strconv"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/escape"
)

const (
	markRune      = '￭'
	longestEntity = len("&#1114111;")
)

// AppendEscaped writes text as the body of one token. White space, invisible
// characters and the mark become entities such as &#160;, whose decimal digits no
// change of case can harm. With reserved, the characters that Moses reserves get
// its entities.
func AppendEscaped(dst, text []byte, reserved bool) []byte {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case isHidden(r):
			dst = append(strconv.AppendInt(append(dst, "&#"...), int64(r), 10), ';')
		case reserved && size == 1, r == '&' && startsWithEntity(text):
			dst = escape.Append(dst, text[:1])
		default:
			dst = append(dst, text[:size]...)
		}
		text = text[size:]
	}
	return dst
}

// isHidden reports whether r would part a token, be lost, or go unseen. Joiners and
// the tags of flags are left, being part of how a word or an emoji is spelt.
func isHidden(r rune) bool {
	if r < utf8.RuneSelf {
		return r <= ' ' || r == 0x7f
	}
	isSpelling := r == 0x200c || r == 0x200d || r >= 0xe0020 && r <= 0xe007f
	return r == markRune || !isSpelling && unicode.In(r, unicode.Cc, unicode.Cf, unicode.Z)
}

func startsWithEntity(text []byte) bool {
	_, size := DecodeRune(text)
	return size > 1
}

// AppendUnescaped undoes AppendEscaped.
func AppendUnescaped(dst, body []byte) []byte {
	for {
		i := bytes.IndexByte(body, '&')
		if i < 0 {
			return append(dst, body...)
		}
		r, size := DecodeRune(body[i:])
		dst, body = utf8.AppendRune(append(dst, body[:i]...), r), body[i+size:]
	}
}

// DecodeRune is utf8.DecodeRune, with an entity read as one character.
func DecodeRune(body []byte) (r rune, size int) {
	if len(body) < len("&#0;") || body[0] != '&' || body[1] != '#' {
		return escape.DecodeRune(body)
	}
	for size = len("&#"); size < min(len(body), longestEntity); size++ {
		if body[size] == ';' && size > len("&#") && utf8.ValidRune(r) {
			return r, size + 1
		}
		if body[size] < '0' || body[size] > '9' {
			break
		}
		r = 10*r + rune(body[size]-'0')
	}
	return '&', 1
}

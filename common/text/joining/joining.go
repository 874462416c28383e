// Package joining reads the tokens of tokenize --reversible, which record the
// spacing of their text, and joins them again.
//
// One space stands between two tokens, unless either has the mark ￭ on that side
// or their scripts are written without spaces. Any other white space is a token
// of its own, spelt with entities:
//
//	Hello ￭, (￭ big ￭) ￭&#9;￭ world ￭!
//
// No rule depends on the language, so tokens in any order give some text.
package joining

import (
	"bytes"
	"unicode"

	"phrasepipe/common/format/corpus"
)

// Mark, on one side of a token, says that no space stands there. Alone, it joins
// its two neighbours.
const Mark = "￭"

// Split takes a token apart. The body keeps its escapes.
func Split(token []byte) (body []byte, left, right bool) {
	if len(token) < len(Mark) {
		return token, false, false
	}
	if left = string(token[:len(Mark)]) == Mark; left {
		token = token[len(Mark):]
	}
	if right = len(token) >= len(Mark) && string(token[len(token)-len(Mark):]) == Mark; right {
		token = token[:len(token)-len(Mark)]
	}
	return token, left, right || len(token) == 0
}

// Strip is a token without its marks.
func Strip(token []byte) []byte {
	body, _, _ := Split(token)
	return body
}

// AppendMarked undoes Split.
func AppendMarked(dst, body []byte, left, right bool) []byte {
	if left {
		dst = append(dst, Mark...)
	}
	if dst = append(dst, body...); right && (len(body) > 0 || !left) {
		dst = append(dst, Mark...)
	}
	return dst
}

// IsSpacing reports whether a token is only white space, or the mark alone.
func IsSpacing(token []byte) bool {
	for body := Strip(token); len(body) > 0; {
		r, size := DecodeRune(body)
		if !unicode.IsSpace(r) {
			return false
		}
		body = body[size:]
	}
	return len(token) > 0
}

// Joined reports whether two neighbouring tokens are written with no space between them.
func Joined(first, second []byte) bool {
	before, _, right := Split(first)
	after, left, _ := Split(second)
	return right || left || ScriptsJoin(before, after)
}

// AppendText appends the text that a line of tokens stands for. Tabs stay, since
// they can only be those between columns.
func AppendText(dst, line []byte) []byte {
	for {
		column, rest, more := bytes.Cut(line, []byte("\t"))
		if dst = appendColumn(dst, column); !more {
			return dst
		}
		dst, line = append(dst, '\t'), rest
	}
}

func appendColumn(dst, column []byte) []byte {
	var previous []byte
	joined := true
	for token, rest := corpus.NextToken(column); len(token) > 0; token, rest = corpus.NextToken(rest) {
		body, left, right := Split(token)
		if !joined && !left && !ScriptsJoin(previous, body) {
			dst = append(dst, ' ')
		}
		dst, previous, joined = AppendUnescaped(dst, body), body, right
	}
	return dst
}

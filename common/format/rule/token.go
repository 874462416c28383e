package rule

import (
	"bytes"
	"strconv"

	"phrasepipe/common/sys/number"
)

// ParseGap reads a token such as [X,1]. The number is 0 for any other token.
func ParseGap(token []byte) (label []byte, gap int) {
	if !bracketed(token) {
		return nil, 0
	}
	label, digits, _ := bytes.Cut(token[1:len(token)-1], []byte(","))
	if gap, ok := number.Index(digits); ok && len(label) > 0 {
		return label, gap
	}
	return nil, 0
}

// AppendGap writes the gap with the given number, from 1 to MaxGaps.
func AppendGap(dst []byte, gap int) []byte {
	return append(dst, '[', 'X', ',', '0'+byte(gap), ']')
}

// AppendLink writes a link between two symbols of a rule, and a space.
func AppendLink(dst []byte, source, target byte) []byte {
	if source < 10 && target < 10 {
		return append(dst, '0'+source, '-', '0'+target, ' ')
	}
	dst = append(strconv.AppendInt(dst, int64(source), 10), '-')
	return append(strconv.AppendInt(dst, int64(target), 10), ' ')
}

// AppendWord writes a word in our form. A word that looks like a gap, after any
// backslashes, gets one backslash more.
func AppendWord(dst, word []byte) []byte {
	if looksLikeGap(word) {
		dst = append(dst, '\\')
	}
	return append(dst, word...)
}

// Unescape undoes AppendWord.
func Unescape(token []byte) []byte {
	if len(token) > 0 && token[0] == '\\' && looksLikeGap(token) {
		return token[1:]
	}
	return token
}

func looksLikeGap(word []byte) bool {
	for len(word) > 0 && word[0] == '\\' {
		word = word[1:]
	}
	_, gap := ParseGap(word)
	return gap > 0
}

func bracketed(token []byte) bool {
	return len(token) >= 2 && token[0] == '[' && token[len(token)-1] == ']'
}

// Package corpus reads and writes the three simplest streams: text, pairs and
// aligned pairs.
package corpus

import "phrasepipe/common/sys/vocab"

// IsSpace reports whether c separates tokens. The stream layer has already made
// a space of every other separator.
func IsSpace(c byte) bool { return c == ' ' || c == '\t' }

// NextToken splits off the first token, which is empty at the end of the text.
func NextToken(text []byte) (token, rest []byte) {
	start := 0
	for start < len(text) && IsSpace(text[start]) {
		start++
	}
	end := start
	for end < len(text) && !IsSpace(text[end]) {
		end++
	}
	return text[start:end:end], text[end:]
}

// AppendTokens appends the tokens of text, which they keep pointing into.
func AppendTokens(dst [][]byte, text []byte) [][]byte {
	for token, rest := NextToken(text); len(token) > 0; token, rest = NextToken(rest) {
		dst = append(dst, token)
	}
	return dst
}

// CountTokens is the length of a sentence.
func CountTokens(text []byte) (count int) {
	for token, rest := NextToken(text); len(token) > 0; token, rest = NextToken(rest) {
		count++
	}
	return count
}

// Intern appends the IDs of the tokens of text, adding new words to words.
func Intern(dst []vocab.ID, words *vocab.Vocab, text []byte) []vocab.ID {
	for token, rest := NextToken(text); len(token) > 0; token, rest = NextToken(rest) {
		dst = append(dst, words.Add(token))
	}
	return dst
}

// AppendJoined writes tokens with one space between them.
func AppendJoined(dst []byte, tokens [][]byte) []byte {
	for i, token := range tokens {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = append(dst, token...)
	}
	return dst
}

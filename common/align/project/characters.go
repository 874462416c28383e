package project

import (
	"bytes"
	"strconv"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/text/joining"
)

// character is one character of a sentence, however the sentence is cut and spelt.
type character struct {
	folded rune
	// The tokens that spell it. There are several if pieces cut an entity, or if each
	// byte of it is a piece.
	first, last int32
}

// unknown stands for the text that a subword model had no piece for.
const unknown = utf8.RuneError

// speller reduces tokens to the characters that every tokenization of a sentence
// shares. It reuses its memory.
type speller struct {
	text       []byte
	owners     []int32 // the token of each byte of text
	characters []character
}

func (s *speller) spell(tokens [][]byte) []character {
	s.text, s.owners, s.characters = s.text[:0], s.owners[:0], s.characters[:0]
	for i, token := range tokens {
		s.text = appendBare(s.text, token)
		for len(s.owners) < len(s.text) {
			s.owners = append(s.owners, int32(i))
		}
	}
	for at := 0; at < len(s.text); {
		r, size := decode(s.text[at:])
		s.add(r, s.owners[at], s.owners[at+size-1])
		at += size
	}
	return s.characters
}

// appendBare writes a token without the marks that say how it joins its neighbors.
func appendBare(dst, token []byte) []byte {
	if len(token) > len("@@") {
		token = bytes.TrimSuffix(token, []byte("@@")) // BPE
	}
	switch {
	case string(token) == "<unk>" || string(token) == "⁇":
		return utf8.AppendRune(dst, unknown)
	case len(token) == len("@-@") && token[0] == '@' && token[2] == '@': // Moses's split hyphen
		return append(dst, token[1])
	case len(token) == len("<0x00>") && bytes.HasPrefix(token, []byte("<0x")) && token[5] == '>': // SentencePiece's byte
		if value, err := strconv.ParseUint(string(token[3:5]), 16, 8); err == nil {
			return append(dst, byte(value))
		}
	}
	return append(dst, token...)
}

// decode reads an entity as one character, even if a tokenizer has escaped its & again.
func decode(text []byte) (r rune, size int) {
	const longestEntity = len("&#1114111;")
	for r, size = joining.DecodeRune(text); r == '&' && size > 1; {
		again, length := joining.DecodeRune(append([]byte("&"), text[size:min(size+longestEntity, len(text))]...))
		if length == 1 {
			break
		}
		r, size = again, size+length-1
	}
	return r, size
}

// add leaves out what tokenizers drop or add, and evens out what they change.
func (s *speller) add(r rune, first, last int32) {
	const pieceMark, joinMark = '▁', '￭'
	if r == pieceMark || r == joinMark {
		return
	}
	parts := string(r)
	if r >= utf8.RuneSelf {
		parts = norm.NFKD.String(parts)
	}
	for _, part := range parts {
		if part > ' ' && (part < utf8.RuneSelf || !unicode.In(part, unicode.Z, unicode.Cc, unicode.Cf)) {
			s.characters = append(s.characters, character{unicode.ToLower(unicode.ToUpper(part)), first, last})
		}
	}
}

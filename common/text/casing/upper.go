package casing

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"phrasepipe/common/text/joining"
)

// AppendUpper writes text in capitals. The escapes of tokens, such as &apos;, stay
// as they are.
func (rules Rules) AppendUpper(dst, text []byte) []byte {
	tag := language.Und
	if rules.Turkic {
		tag = language.Turkish
	} else if rules.Greek {
		tag = language.Greek
	}
	upper := cases.Upper(tag)
	for {
		i := bytes.IndexByte(text, '&')
		if i < 0 {
			return append(dst, upper.Bytes(text)...)
		}
		_, size := joining.DecodeRune(text[i:])
		dst, text = append(append(dst, upper.Bytes(text[:i])...), text[i:i+size]...), text[i+size:]
	}
}

// AppendCapitalized writes word with its first character in title case.
func (rules Rules) AppendCapitalized(dst, word []byte) []byte {
	r, size := utf8.DecodeRune(word)
	switch {
	case r == 'i' && rules.Turkic:
		return append(append(dst, "İ"...), word[size:]...)
	case rules.Dutch && bytes.HasPrefix(word, []byte("ij")):
		return append(append(dst, "IJ"...), word[len("ij"):]...)
	case unicode.IsLower(r):
		return append(utf8.AppendRune(dst, unicode.ToTitle(r)), word[size:]...)
	}
	return append(dst, word...)
}

// AppendUncapitalized undoes AppendCapitalized.
func (rules Rules) AppendUncapitalized(dst, word []byte) []byte {
	_, size := utf8.DecodeRune(word)
	if rules.Dutch && bytes.HasPrefix(word, []byte("IJ")) {
		size = len("IJ")
	}
	return append(rules.AppendLower(dst, word[:size]), word[size:]...)
}

// FirstWord is the offset, in an ordinary sentence, of the word that takes the
// capital: past spaces, quotation marks and brackets, and Dutch 's and 't.
func (rules Rules) FirstWord(sentence []byte) int {
	for i := 0; i < len(sentence); {
		r, size := utf8.DecodeRune(sentence[i:])
		if rules.Dutch && isApostrophe(r) && i+size+1 < len(sentence) && sentence[i+size+1] == ' ' && isClippedArticle(sentence[i:i+size+1], false) {
			size += len("s ")
		} else if !unicode.IsSpace(r) && !precedesSentence(r) {
			return i
		}
		i += size
	}
	return len(sentence)
}

func isApostrophe(r rune) bool { return r == '\'' || r == '’' || r == '‘' }

// isClippedArticle finds Dutch 's, 't, 'n and 'k, or, if the apostrophe was a token
// of its own, the letter alone.
func isClippedArticle(word []byte, apostropheSeen bool) bool {
	if r, size := joining.DecodeRune(word); isApostrophe(r) {
		word = word[size:]
	} else if !apostropheSeen {
		return false
	}
	return len(word) == 1 && bytes.ContainsAny(word, "stnk")
}

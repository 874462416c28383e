package protect

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// FindAccelerator gives the offset of the _ or & that marks a label's keyboard
// shortcut, as in "Save _As", or -1. Inside a word the sign is one only if the word is
// known without it and is not two known words, which tells Sa_ve from file_name and R&D.
func FindAccelerator(text string, isKnown func(word string) bool) int {
	const longestLabel = 200
	if len(text) > longestLabel || !strings.ContainsAny(text, "_&") {
		return -1
	}
	pieces := Find(text)
	for _, sign := range []byte{'_', '&'} {
		found, count := -1, 0
		for at := range len(text) {
			if text[at] == sign && !isInside(text, pieces, at) {
				found, count = at, count+1
			}
		}
		if count != 1 {
			continue
		}
		notLetter := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) }
		before, after := text[:found], text[found+1:]
		head := before[len(strings.TrimRightFunc(before, func(r rune) bool { return !notLetter(r) })):]
		tail := after[:len(after)-len(strings.TrimLeftFunc(after, func(r rune) bool { return !notLetter(r) }))]
		isWord := func(part string) bool { return utf8.RuneCountInString(part) > 2 && isKnown(part) }
		switch {
		case tail == "" && (head != "" || !unicode.IsDigit(first(after))), unicode.IsDigit(last(before)):
		case head == "":
			return found
		case unicode.IsLower(first(tail)) && unicode.IsUpper(first(head)) && (sign == '&' || !isWord(head) || !isWord(tail)):
			return found // a label's word, since no identifier is spelt Sa_ve
		case isKnown(head+tail) && unicode.IsLower(first(tail)) && (!isWord(head) || !isWord(tail)):
			return found
		}
	}
	return -1
}

// isInside passes over identifiers that may be a word with an accelerator.
func isInside(text string, pieces []Piece, at int) bool {
	for _, piece := range pieces {
		if piece.Start <= at && at < piece.End {
			rest := text[piece.Start:at] + text[at+1:piece.End]
			return strings.ContainsFunc(rest, func(r rune) bool { return !unicode.IsLetter(r) })
		}
	}
	return false
}

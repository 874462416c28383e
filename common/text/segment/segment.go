// Package segment puts spaces between the words of Chinese and Japanese text.
//
// It cuts only beside a character of those scripts. Everything else, such as
// numbers, Latin words and escapes, is left for the tokenizer.
package segment

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/text/tokenize"
)

// Method proposes where to cut a piece of text that has no spaces, by appending
// rising byte offsets.
type Method func(cuts []int, piece []byte) []int

// Characters proposes a cut after every character.
func Characters(cuts []int, piece []byte) []int {
	for offset := range string(piece) {
		cuts = append(cuts, offset)
	}
	return cuts
}

// maxPiece bounds, in bytes, what a Method sees at once, and so its time and memory.
const maxPiece = 1200

// Segmenter cuts lines. Each goroutine needs its own.
type Segmenter struct {
	Method Method

	normalized []byte
	cuts       []int
}

// Append appends line in NFC, with one space between words. Tabs stay.
func (s *Segmenter) Append(dst, line []byte) []byte {
	s.normalized = norm.NFC.Append(s.normalized[:0], line...)
	start := len(dst)
	for rest := s.normalized; len(rest) > 0; {
		end := bytes.IndexFunc(rest, unicode.IsSpace)
		if end < 0 {
			end = len(rest)
		}
		if end > 0 && len(dst) > start && dst[len(dst)-1] != '\t' {
			dst = append(dst, ' ')
		}
		dst = s.appendChunk(dst, rest[:end])
		separator, size := utf8.DecodeRune(rest[end:])
		if rest = rest[end+size:]; separator == '\t' {
			dst = append(dst, '\t')
		}
	}
	return dst
}

func (s *Segmenter) appendChunk(dst, chunk []byte) []byte {
	if !bytes.ContainsFunc(chunk, tokenize.IsUnspaced) {
		return append(dst, chunk...)
	}
	copied := 0
	for start := 0; start < len(chunk); {
		length := pieceLength(chunk[start:])
		s.cuts = append(s.Method(s.cuts[:0], chunk[start:start+length]), length)
		for _, offset := range s.cuts {
			if cut := start + offset; cut > copied && cut < len(chunk) && mayCut(chunk[:cut], chunk[cut:]) {
				dst, copied = append(append(dst, chunk[copied:cut]...), ' '), cut
			}
		}
		start += length
	}
	return append(dst, chunk[copied:]...)
}

// pieceLength ends an overlong piece after punctuation, if there is any.
func pieceLength(chunk []byte) int {
	if len(chunk) <= maxPiece {
		return len(chunk)
	}
	end := maxPiece
	for !utf8.RuneStart(chunk[end]) {
		end--
	}
	if mark := bytes.LastIndexAny(chunk[:end], "。、，！？"); mark >= 0 {
		return mark + len("。")
	}
	return end
}

func mayCut(before, after []byte) bool {
	next, _ := utf8.DecodeRune(after)
	if unicode.IsMark(next) {
		return false
	}
	if tokenize.IsUnspaced(next) {
		return true
	}
	last, _ := utf8.DecodeLastRune(bytes.TrimRightFunc(before, unicode.IsMark))
	return tokenize.IsUnspaced(last)
}

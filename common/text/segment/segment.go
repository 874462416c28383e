// Package segment puts spaces between the words of scripts that have none: Chinese
// and Japanese, or Thai, Lao, Khmer, Burmese and Tibetan.
//
// It cuts only beside a character of those scripts. Everything else, such as
// numbers, Latin words and escapes, is left for the tokenizer.
package segment

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/text/joining"
	"phrasepipe/common/text/tokenize"
)

// Method proposes where to cut a piece of text that has no spaces, by appending
// rising byte offsets.
type Method func(cuts []int, piece []byte) []int

// Characters proposes a cut after every character. What comes of it is clusters,
// since a Segmenter takes no cut inside one.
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
	// Syllabic cuts Thai, Lao, Khmer, Burmese and Tibetan, not Chinese and Japanese.
	Syllabic bool

	normalized     []byte
	proposed, cuts []int
}

// IsSyllabic reports whether a language needs Segmenter.Syllabic.
func IsSyllabic(language tokenize.Language) bool {
	switch language {
	case "th", "lo", "km", "my", "shn", "mnw", "bo", "dz":
		return true
	}
	return false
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
	if !bytes.ContainsFunc(chunk, s.isUnspaced) {
		return append(dst, chunk...)
	}
	copied := 0
	for _, cut := range s.Cuts(chunk) {
		dst, copied = append(append(dst, chunk[copied:cut]...), ' '), cut
	}
	return append(dst, chunk[copied:]...)
}

// Cuts gives the offsets inside chunk, which has no spaces, at which words start.
// They are valid until the next call.
func (s *Segmenter) Cuts(chunk []byte) []int {
	s.cuts = s.cuts[:0]
	for start, latest := 0, 0; start < len(chunk); {
		length := pieceLength(chunk[start:])
		s.proposed = append(s.Method(s.proposed[:0], chunk[start:start+length]), length)
		for _, offset := range s.proposed {
			if cut := start + offset; cut > latest && cut < len(chunk) && s.mayCut(chunk[:cut], chunk[cut:]) {
				s.cuts, latest = append(s.cuts, cut), cut
			}
		}
		start += length
	}
	return s.cuts
}

// pieceLength ends an overlong piece after punctuation, if there is any.
func pieceLength(chunk []byte) int {
	if len(chunk) <= maxPiece {
		return len(chunk)
	}
	end := maxPiece
	for end > maxPiece-utf8.UTFMax && !utf8.RuneStart(chunk[end]) {
		end--
	}
	if mark := bytes.LastIndexAny(chunk[:end], "。、，！？"); mark >= 0 {
		return mark + len("。")
	}
	return end
}

func (s *Segmenter) mayCut(before, after []byte) bool {
	next, _ := utf8.DecodeRune(after)
	if unicode.IsMark(next) || s.Syllabic && partsCluster(before, after) {
		return false
	}
	if s.isUnspaced(next) {
		return true
	}
	last, _ := utf8.DecodeLastRune(bytes.TrimRightFunc(before, unicode.IsMark))
	return s.isUnspaced(last)
}

func (s *Segmenter) isUnspaced(r rune) bool {
	if s.Syllabic {
		return joining.ScriptOf(r) == joining.Syllabic
	}
	return tokenize.IsUnspaced(r)
}

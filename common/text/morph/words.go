// Package morph breaks rare words into commoner parts, in the two ways that the
// 2012 paper compares: compound splitting (Koehn and Knight 2003) and Morfessor
// Baseline (Creutz and Lagus 2002).
package morph

import (
	"bytes"
	"math"
	"unicode"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/escape"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// maxWord, in bytes, bounds the quadratic searches within a word, and lets a
// position in it fit a byte. A longer token is left whole.
const maxWord = math.MaxUint8

// Counts are the frequencies of the words of a text.
type Counts struct {
	words  vocab.Vocab
	counts []int64
}

// CountWords reads tokenized text. Numbers and punctuation are not words.
func CountWords(in *stream.Reader) (*Counts, error) {
	c := new(Counts)
	return c, in.Each(func(line []byte) error {
		for token, rest := corpus.NextToken(line); len(token) > 0; token, rest = corpus.NextToken(rest) {
			if !isWord(token) {
				continue
			}
			if id := c.words.Add(token); int(id) < len(c.counts) {
				c.counts[id]++
			} else {
				c.counts = append(c.counts, 1)
			}
		}
		return nil
	})
}

func isWord(token []byte) bool {
	for rest := token; len(rest) > 0 && len(token) <= maxWord; {
		r, size := escape.DecodeRune(rest)
		if unicode.IsLetter(r) {
			return true
		}
		rest = rest[size:]
	}
	return false
}

// appendBoundaries appends the places where word may be cut, with 0 and its
// length. None is inside an escape or before a combining mark.
func appendBoundaries(dst []int, word []byte) []int {
	for offset := 0; offset < len(word); {
		r, size := escape.DecodeRune(word[offset:])
		if offset == 0 || r < '\u0300' || !unicode.IsMark(r) {
			dst = append(dst, offset)
		}
		offset += size
	}
	return append(dst, len(word))
}

// rewriteTokens copies the white space of line as it is.
func rewriteTokens(dst, line []byte, rewrite func(dst, token []byte) []byte) []byte {
	for {
		token, rest := corpus.NextToken(line)
		if dst = append(dst, line[:len(line)-len(rest)-len(token)]...); len(token) == 0 {
			return dst
		}
		dst, line = rewrite(dst, token), rest
	}
}

// joint ends each morph but a word's last, as it does in subword-nmt.
const joint = "@@"

// AppendJoined puts the morphs of a line together again.
func AppendJoined(dst, line []byte) []byte {
	for {
		before, after, found := bytes.Cut(line, []byte(joint+" "))
		if !found {
			return append(dst, bytes.TrimSuffix(line, []byte(joint))...) // a translation may end in mid-word
		}
		dst, line = append(dst, before...), after
	}
}

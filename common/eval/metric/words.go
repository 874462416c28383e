package metric

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"phrasepipe/common/sys/vocab"
	"phrasepipe/common/text/segment"
)

type caseFolding string

const (
	keepCase  caseFolding = "mixed"
	foldAll   caseFolding = "lc"
	foldASCII caseFolding = "lc-ascii"
)

// normalization is what a metric does to text before it compares words.
type normalization struct {
	tokenizer     string
	folding       caseFolding
	plainSigma    bool
	japaneseWords segment.Method
	tercom        tercom
}

// Signature lists the settings that a score depends on.
func (n normalization) Signature() string {
	return "case:" + string(n.folding) + "|tok:" + n.tokenizerName()
}

// tokenizerName owns up to kagome, which cuts some unknown words otherwise than MeCab.
func (n normalization) tokenizerName() string {
	if n.tokenizer == japanese {
		return "ja-kagome-IPA"
	}
	return n.tokenizer
}

// SplitsPunctuation reports whether the metric expects untokenized text.
func (n normalization) SplitsPunctuation() bool {
	return n.tokenizer == "13a" || n.tokenizer == "intl" || n.tokenizer == "zh" || n.tokenizer == japanese
}

// NeedsSpaces reports whether the metric can find words only where spaces part them.
func (n normalization) NeedsSpaces() bool {
	return n.tokenizer != "zh" && n.tokenizer != japanese && n.tokenizer != "char" && (!n.tercom.normalized || !n.tercom.asian)
}

// symbol stands for a word, a character or an n-gram of either. With 64-bit
// hashes no vocabulary is needed, and a collision is not to be expected.
type symbol = uint64

// splitter cuts sentences into words, reusing its memory.
type splitter struct {
	normalization
	buffer textBuffer
	lower  cases.Caser
	words  [][]byte
}

func (n normalization) newSplitter() splitter {
	return splitter{normalization: n, lower: cases.Lower(language.Und, cases.HandleFinalSigma(!n.plainSigma))}
}

// split returns the words of text, which last until the next call.
func (s *splitter) split(text string) [][]byte {
	s.buffer.text = append(s.buffer.text[:0], text...)
	if s.folding != keepCase && !lowerASCII(s.buffer.text) && s.folding == foldAll {
		s.buffer.text = s.lower.Bytes([]byte(text))
	}
	s.buffer.text = bytes.TrimRightFunc(s.buffer.text, func(c rune) bool { return s.tokenizer != "ascii" && isSpace(c) })
	if s.tokenizer == japanese {
		s.buffer.cut(s.japaneseWords)
	} else {
		tokenizers[s.tokenizer](&s.buffer)
	}
	s.tercom.apply(&s.buffer)
	s.words = appendFields(s.words[:0], s.buffer.text, s.tokenizer != "ascii")
	return s.words
}

// symbols overwrites dst with the words of text.
func (s *splitter) symbols(dst []symbol, text string) []symbol {
	dst = dst[:0]
	for _, word := range s.split(text) {
		dst = append(dst, vocab.Hash(word))
	}
	return dst
}

// lowerASCII lowercases A to Z in place, and reports whether text is all ASCII.
func lowerASCII(text []byte) bool {
	var bits byte
	for i, c := range text {
		bits |= c
		if 'A' <= c && c <= 'Z' {
			text[i] += 'a' - 'A'
		}
	}
	return bits < utf8.RuneSelf
}

func appendFields(dst [][]byte, text []byte, unicodeSpaces bool) [][]byte {
	start := 0
	for i := 0; i < len(text); {
		c, size := rune(text[i]), 1
		if ' ' < c && c < utf8.RuneSelf {
			i++
			continue
		}
		if c >= utf8.RuneSelf {
			c, size = utf8.DecodeRune(text[i:])
		}
		if c == ' ' || '\t' <= c && c <= '\r' || unicodeSpaces && isSpace(c) {
			if start < i {
				dst = append(dst, text[start:i])
			}
			start = i + size
		}
		i += size
	}
	if start < len(text) {
		dst = append(dst, text[start:])
	}
	return dst
}

// isSpace is white space as sacreBLEU sees it, which includes ASCII's four
// information separators.
func isSpace(c rune) bool { return unicode.IsSpace(c) || 0x1c <= c && c <= 0x1f }

package metric

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/text/joining"
	"phrasepipe/common/text/segment"
)

// japanese is the tokenizer that needs Options.JapaneseWords.
const japanese = "ja-mecab"

// tokenizers are sacreBLEU's, as sequences of passes that only insert spaces. Our own
// reversible does the opposite, so that chrF does not count joining marks and escapes.
var tokenizers = map[string]func(*textBuffer){
	"none":       func(*textBuffer) {},
	"ascii":      func(*textBuffer) {},
	"reversible": func(b *textBuffer) { b.replaceWith(joining.AppendText(b.spare[:0], b.text)) },
	"char":       func(b *textBuffer) { b.isolate(func(rune) bool { return true }) },
	"13a": func(b *textBuffer) {
		b.replace("<skipped>", "")
		b.unescape()
		b.pad()
		b.splitASCIIPunctuation()
	},
	"zh": func(b *textBuffer) {
		b.replaceWith(append(b.spare[:0], bytes.TrimFunc(b.text, isSpace)...))
		b.isolate(func(c rune) bool { return unicode.Is(chinese, c) })
		b.splitASCIIPunctuation()
	},
	"intl": func(b *textBuffer) {
		notNumber := func(c rune) bool { return !unicode.IsNumber(c) }
		b.isolateAfter(notNumber, unicode.IsPunct)
		b.isolateBefore(unicode.IsPunct, notNumber)
		b.isolate(unicode.IsSymbol)
	},
}

// chinese is what sacreBLEU's zh tokenizer isolates. Its first range takes in
// general punctuation and symbols.
var chinese = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x2001, Hi: 0x2a6d, Stride: 1}, {Lo: 0x2e80, Hi: 0x2fdf, Stride: 1},
	{Lo: 0x2ff0, Hi: 0x303f, Stride: 1}, {Lo: 0x3100, Hi: 0x312f, Stride: 1},
	{Lo: 0x31a0, Hi: 0x31ef, Stride: 1}, {Lo: 0x3200, Hi: 0x4db5, Stride: 1},
	{Lo: 0x4e00, Hi: 0x9fbb, Stride: 1}, {Lo: 0xf900, Hi: 0xfa2d, Stride: 1},
	{Lo: 0xfa30, Hi: 0xfa6a, Stride: 1}, {Lo: 0xfa70, Hi: 0xfad9, Stride: 1},
	{Lo: 0xfe10, Hi: 0xfe1f, Stride: 1}, {Lo: 0xfe30, Hi: 0xfe4f, Stride: 1},
	{Lo: 0xff00, Hi: 0xffef, Stride: 1},
}}

const asciiPunctuation = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"

// alwaysSplit marks the ASCII punctuation that 13a splits off in any context.
var alwaysSplit = func() (marks [256]bool) {
	for _, c := range asciiPunctuation {
		marks[c] = !strings.ContainsRune("',-.", c)
	}
	return marks
}()

// textBuffer is text under rewriting: each pass writes into spare and swaps.
type textBuffer struct{ text, spare []byte }

func (b *textBuffer) replaceWith(text []byte) { b.text, b.spare = text, b.text }

func (b *textBuffer) replace(old, replacement string) {
	if bytes.IndexByte(b.text, old[0]) >= 0 {
		b.text = bytes.ReplaceAll(b.text, []byte(old), []byte(replacement))
	}
}

func (b *textBuffer) unescape() {
	b.replace("&quot;", `"`)
	b.replace("&amp;", "&")
	b.replace("&lt;", "<")
	b.replace("&gt;", ">")
}

func (b *textBuffer) pad() { b.replaceWith(append(append(append(b.spare[:0], ' '), b.text...), ' ')) }

// cut puts spaces where a segmenter finds the ends of words.
func (b *textBuffer) cut(method segment.Method) {
	out := b.spare[:0]
	for piece := range bytes.FieldsFuncSeq(b.text, func(c rune) bool { return c == ' ' || c == '\t' }) {
		start := 0
		for _, end := range append(method(nil, piece), len(piece)) {
			out, start = append(append(out, piece[start:end]...), ' '), end
		}
	}
	b.replaceWith(out)
}

// splitASCIIPunctuation applies mteval-v13a's four substitutions in one pass.
// They consume their context, which shows only in a run of periods and commas:
// the first takes every other mark, and a last one left over stays on a digit.
func (b *textBuffer) splitASCIIPunctuation() {
	text, out := b.text, b.spare[:0]
	isDigit := func(i int) bool { return '0' <= text[i] && text[i] <= '9' }
	consumed := -1
	for i, c := range text {
		split := alwaysSplit[c]
		switch c {
		case '.', ',':
			if i > 0 && !isDigit(i-1) && consumed != i-1 {
				split, consumed = true, i
			} else {
				split = i+1 < len(text) && !isDigit(i+1)
			}
		case '-':
			split = i > 0 && isDigit(i-1)
		}
		if split {
			out = append(out, ' ', c, ' ')
		} else {
			out = append(out, c)
		}
	}
	b.replaceWith(out)
}

func appendIsolated(dst []byte, c rune) []byte {
	return append(utf8.AppendRune(append(dst, ' '), c), ' ')
}

// isolate puts spaces around every character of a class.
func (b *textBuffer) isolate(class func(rune) bool) {
	out := b.spare[:0]
	for _, c := range string(b.text) {
		if class(c) {
			out = appendIsolated(out, c)
		} else {
			out = utf8.AppendRune(out, c)
		}
	}
	b.replaceWith(out)
}

func (b *textBuffer) isolateAfter(context, class func(rune) bool) {
	b.rewritePairs(context, class, func(dst []byte, first, second rune) []byte {
		return appendIsolated(utf8.AppendRune(dst, first), second)
	})
}

func (b *textBuffer) isolateBefore(class, context func(rune) bool) {
	b.rewritePairs(class, context, func(dst []byte, first, second rune) []byte {
		return utf8.AppendRune(appendIsolated(dst, first), second)
	})
}

// rewritePairs replaces pairs of characters from left to right without overlap,
// as a regular expression would.
func (b *textBuffer) rewritePairs(isFirst, isSecond func(rune) bool, write func(dst []byte, first, second rune) []byte) {
	out := b.spare[:0]
	for rest := b.text; len(rest) > 0; {
		first, size := utf8.DecodeRune(rest)
		rest = rest[size:]
		if second, size := utf8.DecodeRune(rest); size > 0 && isFirst(first) && isSecond(second) {
			out, rest = write(out, first, second), rest[size:]
		} else {
			out = utf8.AppendRune(out, first)
		}
	}
	b.replaceWith(out)
}

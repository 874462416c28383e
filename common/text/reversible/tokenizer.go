// Package reversible cuts text into tokens from which package joining makes the
// same text again, byte for byte if it was in NFC.
//
// The marks that record spacing go on punctuation, so that a word is the same token
// wherever it stands. A system trained on such tokens learns the spacing of its
// target language from the corpus.
package reversible

import (
	"bytes"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/text/joining"
	"phrasepipe/common/text/segment"
	"phrasepipe/common/text/segment/japanese"
	"phrasepipe/common/text/tokenize"
)

// Options are the choices in tokenizing. They may be shared between goroutines.
type Options struct {
	Language tokenize.Language
	// Signs says which signs are letters. Those that it lacks, or all if it is
	// nil, follow the language.
	Signs Signs
	// Abbreviations keep their dots. If nil, the language's built-in list is used.
	Abbreviations *tokenize.Abbreviations
	// Words cuts scripts that have no spaces. If nil, Japanese is cut by kagome
	// and the others into clusters.
	Words *segment.WordList
	// NoEscape leaves the characters that Moses reserves as they are.
	NoEscape bool
}

// Span is a piece of a line, in bytes, that must be one token.
type Span struct {
	Start, End int
	// Name, if not empty, is written in place of the piece, with no escaping.
	Name string
}

// Matches gives the spans that the user's patterns protect.
func Matches(patterns tokenize.Patterns, line []byte) (spans []Span, err error) {
	found, err := patterns.Find(line)
	for _, match := range found {
		spans = append(spans, Span{Start: match[0], End: match[1]})
	}
	return spans, err
}

// Kind is what a token is made of.
type Kind uint8

// The kinds. Spacing is white space, or the empty token that joins two words.
const (
	Word Kind = iota
	Sign
	Spacing
	Protected
)

// Token is a piece of the text that Cut returns.
type Token struct {
	Start, End  int
	Span        int32 // for a Protected token, the position of its Span
	Kind        Kind
	Left, Right bool // its joining marks
	plain       bool // it needs no escapes
}

// Tokenizer cuts lines. Each goroutine needs its own.
type Tokenizer struct {
	options               Options
	signs                 Signs
	classes               classes
	ideographic, syllabic segment.Segmenter

	text, normalized []byte
	spans            []Span
	tokens           []Token
	// phrases lets one Token cover several plain words, which Append copies at once.
	phrases bool
}

// New prepares the rules of a language.
func New(options Options) *Tokenizer {
	if options.Abbreviations == nil {
		options.Abbreviations = tokenize.BuiltInAbbreviations(options.Language)
	}
	t := &Tokenizer{options: options, signs: signsFor(options.Language, options.Signs)}
	t.classes.init()
	t.ideographic.Method, t.syllabic.Method, t.syllabic.Syllabic = segment.Characters, segment.Characters, true
	if options.Words != nil {
		t.ideographic.Method, t.syllabic.Method = options.Words.Method(), options.Words.Method()
	} else if options.Language == "ja" {
		t.ideographic.Method = japanese.Words
	}
	return t
}

// Append appends the tokens of line, with one space between them. Spans must be in
// order and must not overlap.
func (t *Tokenizer) Append(dst, line []byte, spans ...Span) []byte {
	t.cut(line, spans, true)
	for i := range t.tokens {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = t.AppendToken(dst, t.tokens[i])
	}
	return dst
}

// Cut is Append for callers that need to know where each token came from. The text
// is line in NFC, but for its spans, which stay as they are. Both results are
// valid until the next call.
func (t *Tokenizer) Cut(line []byte, spans ...Span) (text []byte, tokens []Token) {
	t.cut(line, spans, false)
	return t.text, t.tokens
}

// AppendToken spells a token of the latest Cut, with its marks and escapes.
func (t *Tokenizer) AppendToken(dst []byte, token Token) []byte {
	if token.Left {
		dst = append(dst, joining.Mark...)
	}
	if body := t.body(token); token.plain {
		dst = append(dst, body...)
	} else {
		dst = joining.AppendEscaped(dst, body, !t.options.NoEscape)
	}
	if token.Right && (token.Kind != Spacing || token.Start < token.End) {
		dst = append(dst, joining.Mark...)
	}
	return dst
}

func (t *Tokenizer) body(token Token) []byte {
	if token.Kind == Protected && token.plain {
		return []byte(t.spans[token.Span].Name)
	}
	return t.text[token.Start:token.End]
}

func (t *Tokenizer) cut(line []byte, spans []Span, phrases bool) {
	t.text, t.spans, t.phrases = line, append(t.spans[:0], spans...), phrases
	t.classes.seen = 0
	if t.scanAll(); t.classes.seen&unstable != 0 && t.normalize() {
		t.scanAll()
	}
}

func (t *Tokenizer) scanAll() {
	t.tokens = t.tokens[:0]
	done := 0
	for i, span := range t.spans {
		t.scan(done, span.Start)
		if done = span.End; span.Start < span.End || span.Name != "" {
			t.add(Token{Start: span.Start, End: span.End, Kind: Protected, Span: int32(i), plain: span.Name != ""})
		}
	}
	t.scan(done, len(t.text))
	if end := t.end(); end < len(t.text) {
		t.addSpacing(end, len(t.text))
	}
}

// normalize puts the text around the spans in NFC, and reports whether it changed.
func (t *Tokenizer) normalize() bool {
	line, text, done := t.text, t.normalized[:0], 0
	for i, span := range t.spans {
		text = appendNFC(text, line[done:span.Start])
		t.spans[i].Start, t.spans[i].End = len(text), len(text)+span.End-span.Start
		text, done = append(text, line[span.Start:span.End]...), span.End
	}
	t.normalized = appendNFC(text, line[done:])
	t.text = t.normalized
	return !bytes.Equal(line, t.text)
}

// appendNFC leaves text as it is where the library would do more than normalize:
// it breaks up a run of over 30 marks with U+034F, and takes some letters beyond
// U+FFFF for others when it composes.
func appendNFC(dst, text []byte) []byte {
	if norm.NFC.QuickSpan(text) == len(text) {
		return append(dst, text...)
	}
	composed, breaker := norm.NFC.Bytes(text), []byte("\u034f")
	if bytes.Equal(composed, text) || bytes.Count(composed, breaker) != bytes.Count(text, breaker) ||
		!bytes.Equal(norm.NFD.Bytes(composed), norm.NFD.Bytes(text)) {
		return append(dst, text...)
	}
	return append(dst, composed...)
}

// Package text turns ordinary sentences into tokens and back, as Moses's
// tokenizer.perl and detokenizer.perl do.
//
// Moses's tokens are defined by a series of regular-expression passes, each of
// which consumes the context that it matches, so that rock'n'roll splits only
// once. The tokenizer keeps those passes, to agree in such corners, and is quick
// because each pass jumps to the one character that it is about.
package text

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/escape"
)

// TokenizerOptions are the choices in tokenizing.
type TokenizerOptions struct {
	Language Language
	// Abbreviations keep their dots. If nil, the language's built-in list is used.
	Abbreviations *Abbreviations
	Protected     Patterns
	// AggressiveHyphens splits well-known into well @-@ known.
	AggressiveHyphens    bool
	NoEscape             bool
	NormalizePunctuation bool
	// SkipTags copies lines such as <doc id="1">.
	SkipTags bool
	// SplitMarks leaves text unnormalized and cuts words at most combining marks,
	// as Moses does.
	SplitMarks bool
}

// Tokenizer splits punctuation from words. Each goroutine needs its own.
type Tokenizer struct {
	TokenizerOptions
	classes *classes
	rules   []splitRule
	plain   [256]bool // the ASCII characters that padSymbols passes over
	// innerMark stays in a word if a lowercase letter follows, as in EU:n.
	innerMark rune

	// Each pass reads text, writes spare, and swaps them.
	text, spare []byte
	protected   protectedText
}

// NewTokenizer prepares the rules of a language.
func NewTokenizer(options TokenizerOptions) *Tokenizer {
	t := &Tokenizer{TokenizerOptions: options, classes: newClasses(), rules: splitRules(options.Language), innerMark: -1}
	if t.Abbreviations == nil {
		t.Abbreviations = BuiltInAbbreviations(t.Language)
	}
	if !t.SplitMarks {
		t.classes.add(alphabetic, unicode.M)
	}
	for c := range utf8.RuneSelf {
		t.plain[c] = t.classes[c]&alphanumeric != 0
	}
	for _, c := range []byte{' ', '.', '\'', '`', ',', '-', placeholder} {
		t.plain[c] = true
	}
	switch t.Language {
	case "fi", "sv":
		t.innerMark = ':'
	case "tdt":
		t.innerMark, t.plain['\''] = '\'', false
	}
	return t
}

// Append appends the tokens of a line. Only a protected pattern can fail.
func (t *Tokenizer) Append(dst, line []byte) ([]byte, error) {
	if t.SkipTags && isTagLine(line) || isBlank(line) {
		return append(dst, line...), nil
	}
	t.squeeze(line)
	if !t.SplitMarks && norm.NFC.QuickSpan(t.text) < len(t.text) {
		t.replaceText(norm.NFC.Append(t.spare[:0], t.text...))
	}
	if err := t.hideProtected(); err != nil {
		return dst, err
	}
	t.padSymbols()
	if t.AggressiveHyphens {
		t.split(hyphenRule)
	}
	t.padEllipses()
	for _, rule := range t.rules {
		t.split(rule)
	}
	t.splitFullStops()
	t.restoreProtected()
	if t.NoEscape {
		return append(dst, t.text...), nil
	}
	return escape.Append(dst, t.text), nil
}

func (t *Tokenizer) replaceText(text []byte) { t.text, t.spare = text, t.text }

// squeeze starts the text as the line without control characters, and with one
// plain space between words.
func (t *Tokenizer) squeeze(line []byte) {
	if t.NormalizePunctuation {
		t.spare = appendNormalized(t.spare[:0], line)
		line = t.spare
	}
	out, copied := t.text[:0], 0
	for i := 0; i < len(line); {
		c := line[i]
		if ' ' < c && c < utf8.RuneSelf || c == ' ' && i > copied && line[i-1] != ' ' {
			i++
			continue
		}
		r, size := utf8.DecodeRune(line[i:])
		if isSpace := t.classes.of(r)&space != 0; isSpace || r < ' ' {
			out, copied = append(out, line[copied:i]...), i+size
			if isSpace && len(out) > 0 && out[len(out)-1] != ' ' {
				out = append(out, ' ')
			}
		}
		i += size
	}
	t.text = bytes.TrimSuffix(append(out, line[copied:]...), []byte(" "))
}

// padSymbols puts spaces around all but letters, digits and . ' ` , -
func (t *Tokenizer) padSymbols() {
	text, out, copied := t.text, t.spare[:0], 0
	for i := 0; i < len(text); {
		if t.plain[text[i]] {
			i++
			continue
		}
		r, size := utf8.DecodeRune(text[i:])
		end := i + size
		if t.classes.of(r)&alphanumeric == 0 && !t.staysInWord(r, text[copied:i], text[end:]) {
			end += t.marksLength(text[end:])
			out = append(append(out, text[copied:i]...), ' ')
			out, copied = append(append(out, text[i:end]...), ' '), end
		}
		i = end
	}
	t.replaceText(append(out, text[copied:]...))
}

func (t *Tokenizer) staysInWord(r rune, before, after []byte) bool {
	if r == t.innerMark {
		return unicode.IsLower(firstRune(after))
	}
	if r == '·' {
		return t.Language == "ca" // col·legi
	}
	// Persian and the Indic scripts spell words with joiners.
	return !t.SplitMarks && t.classes.of(r)&joiner != 0 && t.classes.of(lastRune(before))&alphabetic != 0
}

// marksLength measures the combining marks that start text, which belong to the
// symbol before them.
func (t *Tokenizer) marksLength(text []byte) (length int) {
	for !t.SplitMarks {
		r, size := utf8.DecodeRune(text[length:])
		if t.classes.of(r)&mark == 0 {
			break
		}
		length += size
	}
	return length
}

// padEllipses makes a token of each run of dots.
func (t *Tokenizer) padEllipses() {
	text, out := t.text, t.spare[:0]
	for start := bytes.Index(text, []byte("..")); start >= 0; start = bytes.Index(text, []byte("..")) {
		rest := bytes.TrimLeft(text[start:], ".")
		out = append(append(out, text[:start]...), ' ')
		out, text = append(append(out, text[start:len(text)-len(rest)]...), ' '), rest
	}
	if len(out) > 0 {
		t.replaceText(append(out, text...))
	}
}

// splitFullStops cuts the dot from each word that is no abbreviation, and leaves
// one space between tokens.
func (t *Tokenizer) splitFullStops() {
	text, out := squeezeSpaces(t.text), t.spare[:0]
	for end := bytes.Index(text, []byte(". ")); end >= 0; end = bytes.Index(text, []byte(". ")) {
		word := text[bytes.LastIndexByte(text[:end], ' ')+1 : end]
		out, text = append(out, text[:end]...), text[end+2:]
		if !isDots(word) && !t.keepsDot(word, firstRune(text)) {
			out = append(out, ' ')
		}
		out = append(out, ". "...)
	}
	if body, ok := bytes.CutSuffix(text, []byte(".")); ok && !isDots(body[bytes.LastIndexByte(body, ' ')+1:]) {
		out = append(append(out, body...), " ."...)
	} else if body, ok := bytes.CutSuffix(text, []byte(".'")); ok {
		out = append(append(out, body...), " . ' "...) // Moses leaves this last space
	} else {
		out = append(out, text...)
	}
	t.replaceText(out)
}

// isDots reports whether a final dot after word is a token already.
func isDots(word []byte) bool { return len(word) == 0 || word[len(word)-1] == '.' }

func (t *Tokenizer) keepsDot(word []byte, next rune) bool {
	if isLowercase(next) || t.Abbreviations.keepsDot(word, isASCIIDigit(next)) {
		return true
	}
	return bytes.IndexByte(word, '.') >= 0 &&
		bytes.ContainsFunc(word, func(r rune) bool { return t.classes.of(r)&alphabetic != 0 })
}

// squeezeSpaces trims text and leaves one space between its words, in place.
func squeezeSpaces(text []byte) []byte {
	text = bytes.Trim(text, " ")
	end := bytes.Index(text, []byte("  "))
	if end < 0 {
		return text
	}
	previous := byte(0)
	for _, c := range text[end:] {
		if text[end] = c; c != ' ' || previous != ' ' {
			end++
		}
		previous = c
	}
	return text[:end]
}

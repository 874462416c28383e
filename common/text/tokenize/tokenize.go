// Package tokenize turns ordinary sentences into tokens and back, as Moses's
// tokenizer.perl and detokenizer.perl do.
//
// Moses's tokens are defined by a series of regular-expression passes, each of
// which consumes the context that it matches, so that rock'n'roll splits only
// once. The tokenizer keeps those passes, to agree in such corners, and is quick
// because one survey of the line says which of them it needs, and each of those
// jumps to the one character that it is about.
package tokenize

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/format/escape"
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
	*surveyor
	apostropheRules []splitRule

	// Each pass reads text, writes spare, and swaps them.
	text, spare []byte
	protected   protectedText
}

// NewTokenizer prepares the rules of a language.
func NewTokenizer(options TokenizerOptions) *Tokenizer {
	classes := newClasses()
	if !options.SplitMarks {
		classes.add(alphabetic, unicode.M)
	}
	if options.Abbreviations == nil {
		options.Abbreviations = BuiltInAbbreviations(options.Language)
	}
	return &Tokenizer{TokenizerOptions: options, surveyor: newSurveyor(classes), apostropheRules: apostropheRules(options.Language)}
}

// Append appends the tokens of a line. Only a protected pattern can fail.
func (t *Tokenizer) Append(dst, line []byte) ([]byte, error) {
	if t.SkipTags && isTagLine(line) || isBlank(line) {
		return append(dst, line...), nil
	}
	t.normalize(line)
	mayEscape := !t.NoEscape && t.found&needsEscape != 0
	if err := t.hideProtected(); err != nil {
		return dst, err
	}
	t.splitPunctuation()
	t.restoreProtected()
	if mayEscape {
		return escape.Append(dst, t.text), nil
	}
	return append(dst, t.text...), nil
}

// normalize starts the text as the line in NFC, with plain spaces, and surveys it.
func (t *Tokenizer) normalize(line []byte) {
	if line = bytes.Trim(line, " "); t.NormalizePunctuation {
		t.text = squeezeSpaces(appendNormalized(t.text[:0], line))
	} else {
		t.text = append(t.text[:0], line...)
	}
	t.survey(t.text)
	if t.found&needsSqueeze != 0 {
		t.squeeze()
		t.survey(t.text)
	}
	if t.found&needsNFC != 0 && !t.SplitMarks {
		t.replaceText(norm.NFC.Append(t.spare[:0], t.text...))
		t.survey(t.text)
	}
}

func (t *Tokenizer) splitPunctuation() {
	if t.found&needsPadding != 0 {
		t.padSymbols()
	}
	if t.AggressiveHyphens {
		t.split(hyphenRules)
	}
	if t.found&needsEllipses != 0 {
		t.padEllipses()
	}
	if t.found&needsCommas != 0 {
		t.split(commaRules)
	}
	if t.found&needsApostrophes != 0 {
		t.split(t.apostropheRules)
	}
	t.splitFullStops()
}

func (t *Tokenizer) replaceText(text []byte) { t.text, t.spare = text, t.text }

// squeeze deletes control characters and leaves one plain space between words.
func (t *Tokenizer) squeeze() {
	text, out, copied := t.text, t.spare[:0], 0
	for i := t.skipPlain(text, 0); i < len(text); {
		r, size := utf8.DecodeRune(text[i:])
		if t.classes.of(r)&space != 0 {
			out, copied = append(append(out, text[copied:i]...), ' '), i+size
		} else if r < ' ' {
			out, copied = append(out, text[copied:i]...), i+size
		}
		i = t.skipPlain(text, i+size)
		for i < len(text) && !utf8.RuneStart(text[i]) {
			i++
		}
	}
	t.replaceText(squeezeSpaces(append(out, text[copied:]...)))
}

// padSymbols puts spaces around all but letters, digits and . ' ` , -
func (t *Tokenizer) padSymbols() {
	text, out, copied := t.text, t.spare[:0], 0
	for _, start := range t.symbols {
		r, size := utf8.DecodeRune(text[start:])
		if end := start + size; start >= copied && !t.staysInWord(r, text[copied:start], text[end:]) {
			end += t.marksLength(text[end:])
			out = append(append(out, text[copied:start]...), ' ')
			out, copied = append(append(out, text[start:end]...), ' '), end
		}
	}
	t.replaceText(append(out, text[copied:]...))
}

func (t *Tokenizer) staysInWord(r rune, before, after []byte) bool {
	switch r {
	case ':':
		return (t.Language == "fi" || t.Language == "sv") && unicode.IsLower(firstRune(after)) // EU:n
	case '\'':
		return t.Language != "tdt" || unicode.IsLower(firstRune(after))
	case '·':
		return t.Language == "ca" // col·legi
	}
	// Persian and the Indic scripts spell words with joiners, and Japanese names
	// with variation selectors.
	return !t.SplitMarks && t.classes.of(r)&(joiner|mark) != 0 && t.classes.of(lastRune(before))&alphabetic != 0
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
	for end := indexFullStop(text); end >= 0; end = indexFullStop(text) {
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

// indexFullStop finds a dot before a space.
func indexFullStop(text []byte) int {
	for from := 0; ; {
		found := bytes.IndexByte(text[from:], '.')
		if from += found + 1; found < 0 || from == len(text) {
			return -1
		}
		if text[from] == ' ' {
			return from - 1
		}
	}
}

// isDots reports whether a final dot after word is a token already.
func isDots(word []byte) bool { return len(word) == 0 || word[len(word)-1] == '.' }

func (t *Tokenizer) keepsDot(word []byte, next rune) bool {
	if isLowercase(next) || t.Abbreviations.KeepsDot(word, isASCIIDigit(next)) {
		return true
	}
	return bytes.IndexByte(word, '.') >= 0 &&
		bytes.ContainsFunc(word, func(r rune) bool { return t.classes.of(r)&alphabetic != 0 })
}

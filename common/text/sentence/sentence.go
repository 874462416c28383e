// Package sentence finds where the sentences of a paragraph start and end.
package sentence

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/text/joining"
	"phrasepipe/common/text/tokenize"
)

// Span is the place of a sentence, in bytes. Only white space lies between two.
type Span struct{ Start, End int }

// Splitter may be shared between goroutines. Where it is in doubt it does not cut,
// since half a sentence translates worse than two at once.
type Splitter struct {
	language      tokenize.Language
	abbreviations *tokenize.Abbreviations
	mayStop       [256]bool // by the first byte of a character
}

// New prepares the rules of a language. If abbreviations is nil, the built-in list is used.
func New(language tokenize.Language, abbreviations *tokenize.Abbreviations) *Splitter {
	if abbreviations == nil {
		abbreviations = tokenize.BuiltInAbbreviations(language)
	}
	s := &Splitter{language: language, abbreviations: abbreviations}
	for c := range s.mayStop {
		s.mayStop[c] = c < utf8.RuneSelf && s.isStop(rune(c)) || byte(c) >= "։"[0] || byte(c) == "\u037e"[0]
	}
	return s
}

// Split appends the sentences of line. A line of white space has none.
func (s *Splitter) Split(dst []Span, line []byte) []Span {
	line = bytes.TrimRightFunc(line, unicode.IsSpace)
	start := skip(line, 0, unicode.IsSpace)
	for i := start; i < len(line); {
		if !s.mayStop[line[i]] {
			i++
			continue
		}
		r, size := utf8.DecodeRune(line[i:])
		if !s.isStop(r) {
			i += size
			continue
		}
		stops := skip(line, i, s.isStop)
		end := s.skipClosers(line, stops)
		next := skip(line, end, unicode.IsSpace)
		if next < len(line) && s.endsSentence(line[start:i], line[i:stops], end > stops, next > end, line[next:]) {
			dst, start = append(dst, Span{start, end}), next
		}
		i = next
	}
	if start < len(line) {
		dst = append(dst, Span{start, len(line)})
	}
	return dst
}

// AppendLines appends each sentence with a line end, or for a blank line just that.
func (s *Splitter) AppendLines(dst, line []byte) []byte {
	spans := s.Split(make([]Span, 0, 16), line)
	for i, span := range spans {
		if i > 0 {
			dst = append(dst, '\n')
		}
		dst = append(dst, line[span.Start:span.End]...)
	}
	return append(dst, '\n')
}

func skip(text []byte, i int, passes func(rune) bool) int {
	return len(text) - len(bytes.TrimLeftFunc(text[i:], passes))
}

func (s *Splitter) isStop(r rune) bool {
	switch r {
	case '.', '?', '!', '…', '។', '៕', '།':
		return true
	case ';', '\u037e': // the Greek question mark
		return s.language == "el"
	case ':': // as typed for ։
		return s.language == "hy"
	case '၊': // a comma, whatever Unicode says
		return false
	}
	return r >= '։' && (r < 0x3041 || r > 0x9fff) && unicode.Is(unicode.Sentence_Terminal, r)
}

// skipClosers passes over the quotation marks, brackets and end tags after a stop.
func (s *Splitter) skipClosers(line []byte, i int) int {
	stop, _ := utf8.DecodeLastRune(line[:i])
	for i < len(line) {
		r, size := utf8.DecodeRune(line[i:])
		switch {
		case unicode.In(r, unicode.Pe, unicode.Pf):
		case unicode.Is(unicode.Quotation_Mark, r) && !unicode.Is(unicode.Ps, r) && (r == '"' || !isWide(stop)): // German closes with “
		case unicode.IsSpace(r) && s.language == "fr" && bytes.HasPrefix(line[i+size:], []byte("»")):
		case bytes.HasPrefix(line[i:], []byte("</")) && tagLength(line[i:]) > 0:
			size = tagLength(line[i:])
		default:
			return i
		}
		i += size
	}
	return i
}

func isWide(r rune) bool { return joining.ScriptOf(r) == joining.WidePunctuation }

// tagLength measures the tag that starts text, if one does.
func tagLength(text []byte) int {
	const longestTag = 200
	if len(text) == 0 || text[0] != '<' {
		return 0
	}
	return bytes.IndexByte(text[:min(len(text), longestTag)], '>') + 1
}

// endsSentence judges a run of stops between sentence and rest. Closed says that
// quotation marks or brackets follow it, and spaced that white space does.
func (s *Splitter) endsSentence(sentence, stops []byte, closed, spaced bool, rest []byte) bool {
	stop, _ := utf8.DecodeLastRune(stops)
	next, _ := utf8.DecodeRune(rest)
	last, _ := utf8.DecodeLastRune(sentence)
	switch {
	case len(sentence) == 0, s.isStop(next), strings.ContainsRune(",、，", next):
		return false
	case isWide(stop): // but 「行く。」と言った and ３．５ go on
		return (!closed || !unicode.Is(unicode.Hiragana, next)) && (stop != '．' || !unicode.IsDigit(last))
	case !spaced:
		return !closed && (stop == '?' || stop == '!') && joining.ScriptOf(last) == joining.Ideographic && joining.ScriptOf(next) == joining.Ideographic
	case stop >= utf8.RuneSelf && stop != '…': // a script's own stop has no other use
		return true
	}
	word := s.firstWord(rest)
	first, _ := utf8.DecodeRune(word)
	switch {
	case !unicode.IsDigit(first) && (!unicode.IsLetter(first) || unicode.IsLower(first) && !unicode.Is(unicode.Georgian, first)):
		return false
	case stop == '…' || len(stops) > 1 && stop == '.':
		return unicode.IsUpper(first) && !closed
	case stop != '.', closed && unicode.IsDigit(first):
		return true
	}
	return s.dotEndsSentence(sentence, word)
}

// firstWord passes over what may open a sentence, and gives the word after that.
func (s *Splitter) firstWord(text []byte) []byte {
	const longest = 200
	text = text[:min(len(text), longest)]
	for s.language == "nl" && len(text) > 3 && text[0] == '\'' && text[2] == ' ' { // 's Avonds
		text = text[3:]
	}
	for {
		text = text[skip(text, 0, opensSentence):]
		if tagLength(text) == 0 {
			return text[:skip(text, 0, isWordCharacter)]
		}
		text = text[tagLength(text):]
	}
}

func opensSentence(r rune) bool {
	return unicode.IsSpace(r) || r == '¿' || r == '¡' || unicode.In(r, unicode.Quotation_Mark, unicode.Ps, unicode.Pd, unicode.Cf)
}

func isWordCharacter(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func (s *Splitter) dotEndsSentence(sentence, next []byte) bool {
	const longestWord, longestAbbreviation = 64, 4
	tail := sentence[max(0, len(sentence)-longestWord):]
	word := tail[len(bytes.TrimRightFunc(tail, func(r rune) bool { return isWordCharacter(r) || r == '.' })):]
	first, _ := utf8.DecodeRune(next)
	switch isNumber := len(bytes.Trim(word, "0123456789.")) == 0; {
	case len(word) == 0:
		return true
	case isNumber && len(word) == len(sentence): // the number of an item
		return false
	case s.abbreviations.KeepsDot(word, unicode.IsDigit(first)):
		return string(word) == "I" && s.usuallyStarts(next)
	case tokenize.IsDotted(word):
		return word[len(word)-1] != 'g' && word[len(word)-1] != 'e' && s.usuallyStarts(next) // not after e.g. and i.e.
	}
	// Before a number, a short word is more often an abbreviation that no list has.
	return !unicode.IsDigit(first) || utf8.RuneCount(word) > longestAbbreviation
}

// usuallyStarts reports whether an English word has a capital only where it starts
// a sentence, and so shows that U.S. or p.m. has ended one.
func (s *Splitter) usuallyStarts(word []byte) bool {
	switch string(word) {
	case "The", "This", "That", "These", "There", "It", "He", "She", "We", "They", "You", "But", "And", "If", "In",
		"Then", "However", "What", "How", "Is", "Are", "Do", "Does", "Can", "Would", "Please", "Thank", "Thanks":
		return s.language == "en"
	}
	return false
}

package casing

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/escape"
	"phrasepipe/common/text/joining"
)

// Options say how tokenized text is read, in training, truecasing and undoing.
type Options struct {
	Rules
	// Typographic looks past every kind of quote and dash for the start of a
	// sentence, and takes a colon for its end only before a quote.
	Typographic bool
	// Markup passes over <tags> and the factors after word|, as Moses does.
	Markup bool
}

// position follows where a token stands in its sentence.
type position uint8

const (
	atStart position = iota
	inside
	afterColon
	afterApostrophe // at the start of a Dutch sentence, where s or t may follow
)

// isInitial reports whether word, standing here, is the one that takes the capital.
func (o Options) isInitial(word []byte, current position) bool {
	return (current == atStart || current == afterApostrophe) && (!o.Dutch || !isClippedArticle(word, current == afterApostrophe))
}

// after gives the position of the token that follows word.
func (o Options) after(word []byte, current position) position {
	if body, left, right := joining.Split(word); left || right {
		return o.afterMarked(word, body, right, current)
	}
	if o.Dutch && current != inside && isClippedArticle(word, current == afterApostrophe) {
		return atStart
	}
	if current == afterApostrophe {
		current = atStart
	}
	r, size := escape.DecodeRune(word)
	switch {
	case o.Dutch && current == atStart && size == len(word) && isApostrophe(r):
		return afterApostrophe
	case size < len(word):
		return inside
	case r == '.' || r == '?' || r == '!' || r == ':' && !o.Typographic:
		return atStart
	case r == ':':
		return afterColon
	case current == afterColon && unicode.Is(unicode.Quotation_Mark, r):
		return atStart
	case current == atStart && (defersStart(word) || o.Typographic && precedesSentence(r)):
		return atStart
	}
	return inside
}

// afterMarked is after, for a token of tokenize --reversible that has a joining mark.
func (o Options) afterMarked(token, body []byte, joinsNext bool, current position) position {
	r, size := joining.DecodeRune(body)
	switch {
	case joining.IsSpacing(token):
		return current
	case size < len(body):
		return inside
	case joinsNext && !unicode.In(r, unicode.Quotation_Mark, unicode.Ps) && r != '¿' && r != '¡' && r != '—':
		return inside // as in -v and ?page
	case unicode.Is(unicode.Sentence_Terminal, r), r == ':' && !o.Typographic:
		return atStart
	case r == ':':
		return afterColon
	case current == afterColon && unicode.Is(unicode.Quotation_Mark, r), current == atStart && precedesSentence(r):
		return atStart
	}
	return inside
}

// defersStart lists the tokens after which, for Moses, a sentence has yet to start.
func defersStart(word []byte) bool {
	switch string(word) {
	case "(", "[", `"`, "'", "&apos;", "&quot;", "&#91;", "&#93;":
		return true
	}
	return false
}

func precedesSentence(r rune) bool {
	return unicode.In(r, unicode.Quotation_Mark, unicode.Ps, unicode.Pe, unicode.Pd) || strings.ContainsRune("¿¡•*", r)
}

// scanner cuts a line into words and, with Markup, tags.
type scanner struct {
	rest   []byte
	markup bool
	// untagged is the length of the line's end in which no tag can close.
	untagged int
}

func (o Options) scan(line []byte) scanner {
	s := scanner{rest: line, markup: o.Markup}
	if o.Markup {
		s.untagged = len(line) - bytes.LastIndexByte(line, '>') - 1
	}
	return s
}

// next returns an empty token at the end of the line.
func (s *scanner) next() (token []byte, isTag bool) {
	if !s.markup {
		token, s.rest = corpus.NextToken(s.rest)
		return token, false
	}
	text := bytes.TrimLeft(s.rest, " \t")
	end := bytes.IndexAny(text, " \t<>")
	switch {
	case end < 0:
		end = len(text)
	case end == 0 && text[0] == '<' && len(text)-2 > s.untagged && !corpus.IsSpace(text[1]):
		end, isTag = 3+bytes.IndexByte(text[2:], '>'), true
	case end == 0:
		token, _ = corpus.NextToken(text)
		end = len(token)
	}
	s.rest = text[end:]
	return text[:end], isTag
}

// recase rewrites each word of line, with one space between tokens. Tabs stay,
// and each column starts a sentence.
func (o Options) recase(dst, line []byte, rewrite func(dst, word []byte, initial bool) []byte) []byte {
	for {
		column, rest, more := bytes.Cut(line, []byte("\t"))
		if dst = o.recaseColumn(dst, column, rewrite); !more {
			return dst
		}
		dst, line = append(dst, '\t'), rest
	}
}

func (o Options) recaseColumn(dst, column []byte, rewrite func(dst, word []byte, initial bool) []byte) []byte {
	start, current, afterTag, s := len(dst), atStart, false, o.scan(column)
	for token, isTag := s.next(); len(token) > 0; token, isTag = s.next() {
		if len(dst) > start && (!isTag || afterTag) { // Moses sets a tag against the word before it
			dst = append(dst, ' ')
		}
		if afterTag = isTag; isTag {
			dst = append(dst, token...)
			continue
		}
		word := token
		if o.Markup {
			if bar := bytes.IndexByte(token, '|'); bar > 0 {
				word = token[:bar]
			}
		}
		dst = append(rewrite(dst, word, o.isInitial(word, current)), token[len(word):]...)
		current = o.after(word, current)
	}
	return dst
}

// AppendUndone gives each sentence of line its capital back.
func (o Options) AppendUndone(dst, line []byte) []byte {
	return o.recase(dst, line, func(dst, word []byte, initial bool) []byte {
		if !initial || o.Typographic && hasInnerCapital(word) {
			return append(dst, word...)
		}
		return o.AppendCapitalized(dst, word)
	})
}

// hasInnerCapital finds names such as iPhone, but not e-Mail.
func hasInnerCapital(word []byte) bool {
	_, size := utf8.DecodeRune(word)
	second, _ := utf8.DecodeRune(word[size:])
	return unicode.IsUpper(second)
}

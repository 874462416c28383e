package sentence

import (
	"bytes"
	"io"
	"regexp"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/normalize"
	"phrasepipe/common/text/tokenize"
)

// MosesOptions are the choices of Moses's split-sentences.perl.
type MosesOptions struct {
	Language tokenize.Language
	// Abbreviations keep their dots. If nil, the language's built-in list is used.
	Abbreviations *tokenize.Abbreviations
	// KeepLines takes each line for a paragraph. Otherwise a paragraph ends at a
	// blank line, or at a line such as <doc>, which is copied.
	KeepLines bool
	// NoMarks leaves out the line <P> that stands for a blank line.
	NoMarks bool
	// ListItems does not cut after the 1. or a. that starts a sentence.
	ListItems bool
}

type mosesSplitter struct {
	MosesOptions
	passes      []pattern
	starts      set
	listItem    *regexp.Regexp
	text, spare []byte
}

// SplitAsMoses writes a sentence a line, as split-sentences.perl does.
func SplitAsMoses(in *stream.Reader, out *stream.Writer, options MosesOptions) error {
	if options.Abbreviations == nil {
		options.Abbreviations = tokenize.BuiltInAbbreviations(options.Language)
	}
	s := &mosesSplitter{MosesOptions: options, starts: sentenceStarts(options.Language),
		listItem: regexp.MustCompile(`^\(?([0-9]+|[ivx]+|[A-Za-z])\)?\.$`)}
	s.passes = mosesPasses(options.Language, s.starts)
	var paragraph []byte
	for in.Next() {
		line := in.Line()
		if !utf8.Valid(line) {
			return in.Wrap(normalize.NotUTF8(firstInvalidByte(line)))
		}
		ending := ""
		switch {
		case s.KeepLines:
			paragraph = append(paragraph, line...)
		case len(line) > 2 && line[0] == '<' && line[len(line)-1] == '>':
			ending = string(line) + "\n"
		case len(bytes.TrimSpace(line)) > 0:
			paragraph = append(append(paragraph, line...), ' ')
			continue
		case len(paragraph) > 0 && !s.NoMarks:
			ending = "<P>\n"
		}
		if err := s.write(out, paragraph, ending); err != nil {
			return err
		}
		if paragraph = paragraph[:0]; !in.Buffered() {
			if err := out.Flush(); err != nil {
				return err
			}
		}
	}
	if err := in.Err(); err != nil {
		return err
	}
	return s.write(out, paragraph, "")
}

func firstInvalidByte(text []byte) byte {
	for {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			return text[0]
		}
		text = text[size:]
	}
}

func (s *mosesSplitter) write(out io.Writer, paragraph []byte, ending string) error {
	s.text = s.text[:0]
	if len(paragraph) > 0 {
		s.split(paragraph)
	}
	_, err := out.Write(append(s.text, ending...))
	return err
}

func (s *mosesSplitter) replaceText(text []byte) { s.text, s.spare = text, s.text }

func (s *mosesSplitter) split(paragraph []byte) {
	s.text = appendTidied(s.text, paragraph)
	for _, pass := range s.passes {
		s.replaceText(pass.apply(s.spare[:0], s.text))
	}
	if s.Language == "zh" || s.Language == "ja" {
		s.replaceText(appendPunctuationApart(s.spare[:0], s.text))
	}
	s.replaceText(s.appendCutAtDots(s.spare[:0], s.text))
	s.replaceText(appendTidied(s.spare[:0], s.text))
	if !bytes.HasSuffix(s.text, []byte("\n")) {
		s.text = append(s.text, '\n')
	}
}

// appendTidied leaves one space between words, and none at the ends of lines.
func appendTidied(dst, text []byte) []byte {
	start := len(dst)
	for i, c := range text {
		if c != ' ' || len(dst) > start && dst[len(dst)-1] != '\n' && i+1 < len(text) && text[i+1] != ' ' && text[i+1] != '\n' {
			dst = append(dst, c)
		}
	}
	return dst
}

// appendPunctuationApart puts spaces around each two punctuation marks in a row.
func appendPunctuationApart(dst, text []byte) []byte {
	for len(text) > 0 {
		first, size := utf8.DecodeRune(text)
		rest := text[size:]
		if unicode.IsPunct(first) {
			after := bytes.TrimLeft(rest, " ")
			if second, length := utf8.DecodeRune(after); unicode.IsPunct(second) {
				dst, text = append(dst, " "+string(first)+" "+string(second)+" "...), after[length:]
				continue
			}
		}
		dst, text = append(dst, text[:size]...), rest
	}
	return dst
}

func isHorizontalSpace(r rune) bool {
	return r == ' ' || r == '\t' || r >= 0xa0 && unicode.Is(unicode.Zs, r)
}

// appendCutAtDots judges each word that ends in a dot, and makes all spaces plain.
func (s *mosesSplitter) appendCutAtDots(dst, text []byte) []byte {
	text = bytes.TrimRightFunc(text, isHorizontalSpace)
	for isFirst := true; ; {
		end := bytes.IndexFunc(text, isHorizontalSpace)
		if end < 0 {
			return append(dst, text...)
		}
		_, size := utf8.DecodeRune(text[end:])
		word, rest := text[:end], text[end+size:]
		dst = append(dst, word...)
		if bare := bytes.TrimSuffix(word, []byte("\n")); bytes.HasSuffix(bare, []byte(".")) && s.endsSentence(bare, rest, isFirst) {
			dst = append(dst, '\n')
		}
		isFirst = end > 0 && dst[len(dst)-1] == '\n'
		dst, text = append(dst, ' '), rest
	}
}

func (s *mosesSplitter) endsSentence(word, rest []byte, isFirst bool) bool {
	next, _ := utf8.DecodeRune(bytes.TrimLeftFunc(rest, isOpener))
	if isHorizontalSpace(next) || !s.starts(next) || s.ListItems && isFirst && s.listItem.Match(word) {
		return false
	}
	undotted := bytes.TrimRight(word, ".")
	if stem := bytes.TrimRightFunc(undotted, func(r rune) bool { return isUppercase(r) || r == '-' }); len(stem) < len(undotted) && bytes.HasSuffix(stem, []byte(".")) {
		return false // as in U.S.
	}
	if last, _ := utf8.DecodeLastRune(undotted); last == '%' || isCloser(last) {
		return true
	}
	word = word[:len(word)-1]
	prefix := word[len(bytes.TrimRightFunc(word, func(r rune) bool {
		return r == '.' || r == '-' || unicode.In(r, unicode.L, unicode.Nd, unicode.Nl, unicode.Other_Alphabetic)
	})):]
	return len(prefix) == 0 || string(prefix) == "0" || !s.Abbreviations.KeepsDot(prefix, '0' <= rest[0] && rest[0] <= '9')
}

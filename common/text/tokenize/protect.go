package tokenize

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/dlclark/regexp2/v2"

	"phrasepipe/common/sys/stream"
)

// Patterns match text that must stay one token. Where matches overlap, the
// earlier pattern wins.
type Patterns []*regexp2.Regexp

// matchTimeout ends a pattern that backtracks without end.
const matchTimeout = 10 * time.Second

// ReadPatterns reads one Perl regular expression a line.
func ReadPatterns(in *stream.Reader) (patterns Patterns, err error) {
	perlOnly := regexp.MustCompile(`\\[pP]\{\w+\}|\\.|\[:[a-z]+:\]`)
	err = in.Each(func(line []byte) error {
		if isBlank(line) {
			return nil
		}
		pattern, err := regexp2.Compile(perlOnly.ReplaceAllStringFunc(string(line), respellPerl))
		if err != nil {
			return fmt.Errorf("%w; give one regular expression a line", err)
		}
		pattern.MatchTimeout = matchTimeout
		patterns = append(patterns, pattern)
		return nil
	})
	return patterns, err
}

// respellPerl rewrites the bits of Perl's syntax that the engine lacks.
func respellPerl(piece string) string {
	switch piece {
	case `\_`:
		return "_"
	case "[:alpha:]", `\p{IsAlpha}`, `\p{Alpha}`:
		return `\p{L}`
	case "[:upper:]", `\p{IsUpper}`, `\p{Upper}`:
		return `\p{Lu}`
	case "[:lower:]", `\p{IsLower}`, `\p{Lower}`:
		return `\p{Ll}`
	case "[:alnum:]":
		return `\p{L}\d`
	case "[:digit:]":
		return `\d`
	case "[:xdigit:]":
		return "0-9A-Fa-f"
	case "[:space:]":
		return `\s`
	case "[:word:]":
		return `\w`
	case "[:punct:]":
		return "\\p{P}$+<=>^`|~"
	}
	return piece
}

// Find gives the start and end, in bytes, of each piece of line that stays whole.
func (patterns Patterns) Find(line []byte) (spans [][2]int, err error) {
	var p protectedText
	if len(patterns) == 0 {
		return nil, nil
	}
	if err := p.find(patterns, line); err != nil {
		return nil, err
	}
	position := 1 // past the space that find puts first
	for offset := range string(line) {
		if p.endOf[position] > 0 {
			spans = append(spans, [2]int{offset, offset + len(p.pieces[len(spans)])})
		}
		position++
	}
	return spans, nil
}

// placeholder stands for protected text. It cannot occur otherwise, since control
// characters have been deleted.
const placeholder = 0x01

// protectedText is what the placeholders of one line stand for.
type protectedText struct {
	line   []rune
	endOf  []int // for each character that starts a match, where the match ends
	taken  []bool
	pieces []string
}

func (t *Tokenizer) hideProtected() error {
	if len(t.Protected) == 0 {
		return nil
	}
	p := &t.protected
	if err := p.find(t.Protected, t.text); err != nil || len(p.pieces) == 0 {
		return err
	}
	out := t.spare[:0]
	for i, r := range p.line {
		if p.endOf[i] > 0 {
			out = append(out, ' ', placeholder, ' ')
		} else if !p.taken[i] {
			out = append(out, string(r)...)
		}
	}
	t.replaceText(squeezeSpaces(out))
	t.survey(t.text)
	return nil
}

// find matches the patterns against text with a space at each end, as Moses does.
func (p *protectedText) find(patterns Patterns, text []byte) error {
	p.line = append(p.line[:0], ' ')
	for _, r := range string(text) {
		p.line = append(p.line, r)
	}
	p.line = append(p.line, ' ')
	p.endOf = append(p.endOf[:0], make([]int, len(p.line))...)
	p.taken = append(p.taken[:0], make([]bool, len(p.line))...)
	for _, pattern := range patterns {
		matches, err := pattern.FindAllRunesIndex(p.line, -1)
		if err != nil {
			return fmt.Errorf("the protected pattern %s backtracks too much on this line; simplify it", stream.Quote(pattern.String()))
		}
		for _, match := range matches {
			p.take(match[0], match[1])
		}
	}
	p.pieces = p.pieces[:0]
	for start, end := range p.endOf {
		if end > 0 {
			p.pieces = append(p.pieces, string(p.line[start:end]))
		}
	}
	return nil
}

// take protects a match, less the spaces at its ends, unless it meets another.
func (p *protectedText) take(start, end int) {
	for start < end && p.line[start] == ' ' {
		start++
	}
	for start < end && p.line[end-1] == ' ' {
		end--
	}
	if start == end || slices.Contains(p.taken[start:end], true) {
		return
	}
	p.endOf[start] = end
	for i := start; i < end; i++ {
		p.taken[i] = true
	}
}

func (t *Tokenizer) restoreProtected() {
	if len(t.protected.pieces) == 0 {
		return
	}
	text, out := t.text, t.spare[:0]
	for _, piece := range t.protected.pieces {
		before, after, _ := bytes.Cut(text, []byte{placeholder})
		out, text = append(append(out, before...), piece...), after
	}
	t.replaceText(append(out, text...))
}

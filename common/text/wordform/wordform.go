// Package wordform gives other views of a word: its lowercase form, prefix, suffix,
// stem or class. They are the "normalized tokens" of the 2007 paper, and the
// vocabularies of the 2005 paper's class, prefix-4 and suffix-4 models.
//
// A spec names one view, or several joined by + and applied from left to right:
//
//	surface      the word itself
//	lowercase    Violate → violate
//	prefixN      prefix4: violate → viol+; a word of up to N characters stays
//	suffixN      suffix4: violate → +late
//	digits       2007/6/27 → @@@@/@/@@
//	stem:LANG    the Snowball stem of a lowercase word
//	class:FILE   the word's class in a file of mkcls's format, or UnknownClass
//	nopunct      drops a word made of punctuation alone
//
// The tokenizer's escapes, such as &apos;, count as the character they stand for.
package wordform

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/casing"
)

// View maps words. It is safe for use from many goroutines.
type View interface {
	// Append appends the view of word, or nothing if the word is dropped.
	Append(dst, word []byte) []byte
	// String is the spec that the view was parsed from.
	String() string
}

// SpecError is a fault in a spec itself, as opposed to one in a file it names.
type SpecError struct{ Spec, Problem string }

func (e *SpecError) Error() string { return fmt.Sprintf("view %q: %s", e.Spec, e.Problem) }

// step is one link of a chain. The word is never empty.
type step func(dst, word []byte) []byte

type chain struct {
	spec  string
	steps []step
	slow  bool
}

// Parse reads a spec, and loads any file that it names.
func Parse(spec string) (View, error) { return ParseIn(spec, nil) }

// ParseIn is Parse with each file name put through resolve, unless that is nil.
func ParseIn(spec string, resolve func(path string) string) (View, error) {
	c := &chain{spec: spec}
	for _, part := range splitSpec(spec) {
		s, err := parseStep(part, resolve)
		if err != nil {
			return nil, err
		}
		c.steps, c.slow = append(c.steps, s), c.slow || strings.HasPrefix(part, "stem:")
	}
	return c, nil
}

// splitSpec cuts at each +, except one inside the name of a class file.
func splitSpec(spec string) (parts []string) {
	for part := range strings.SplitSeq(spec, "+") {
		if last := len(parts) - 1; last >= 0 && strings.HasPrefix(parts[last], "class:") && !namesView(part) {
			parts[last] += "+" + part
		} else {
			parts = append(parts, part)
		}
	}
	return parts
}

func namesView(part string) bool {
	if strings.HasPrefix(part, "class:") || strings.HasPrefix(part, "stem:") {
		return true
	}
	_, err := parseStep(part, nil)
	return err == nil
}

func parseStep(spec string, resolve func(string) string) (step, error) {
	switch spec {
	case "surface":
		return appendSurface, nil
	case "lowercase":
		return casing.AppendLower, nil
	case "digits":
		return appendMaskedDigits, nil
	case "nopunct":
		return appendUnlessPunctuation, nil
	}
	if digits, ok := strings.CutPrefix(spec, "prefix"); ok {
		return parseAffix(spec, digits, prefix)
	}
	if digits, ok := strings.CutPrefix(spec, "suffix"); ok {
		return parseAffix(spec, digits, suffix)
	}
	if language, ok := strings.CutPrefix(spec, "stem:"); ok {
		return stemmer(language)
	}
	if path, ok := strings.CutPrefix(spec, "class:"); ok && path != "" {
		if resolve != nil {
			path = resolve(path)
		}
		return stream.ReadFile(path, readClasses)
	}
	return nil, &SpecError{spec, "unknown; use surface, lowercase, prefixN, suffixN, digits, stem:LANG, class:FILE or nopunct, joined by +"}
}

func parseAffix(spec, digits string, affix func(length int) step) (step, error) {
	length, ok := number.Index([]byte(digits))
	if !ok || length == 0 {
		return nil, &SpecError{spec, "needs a length of 1 or more, as in prefix4"}
	}
	return affix(length), nil
}

func (c *chain) String() string { return c.spec }

func (c *chain) Append(dst, word []byte) []byte {
	start := len(dst)
	for _, apply := range c.steps {
		if len(word) == 0 {
			break
		}
		// Each step writes after the last one's result, which it then replaces.
		end := len(dst)
		if dst = apply(dst, word); end > start {
			dst = append(dst[:start], dst[end:]...)
		}
		word = dst[start:]
	}
	return dst
}

// AppendText appends the view of each token of text, with one space between.
func AppendText(dst []byte, v View, text []byte) []byte {
	start := len(dst)
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		before := len(dst)
		if dst = v.Append(dst, token); len(dst) > before {
			dst = append(dst, ' ')
		}
	}
	return dst[:max(start, len(dst)-1)]
}

// AppendFields maps the given tab-separated columns of line, counted from 1, and
// copies the others.
func AppendFields(dst []byte, v View, line []byte, fields []int) []byte {
	for field := 1; ; field++ {
		column, rest, more := bytes.Cut(line, []byte("\t"))
		if slices.Contains(fields, field) {
			dst = AppendText(dst, v, column)
		} else {
			dst = append(dst, column...)
		}
		if !more {
			return dst
		}
		dst, line = append(dst, '\t'), rest
	}
}

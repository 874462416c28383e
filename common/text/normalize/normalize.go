// Package normalize makes the small repairs that come before and after Moses's
// tokenizer, each with the same result as the script that it is named for.
package normalize

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/escape"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/tokenize"
)

// Step appends a repaired line. Each goroutine needs its own.
type Step func(dst, line []byte) ([]byte, error)

// New makes one step of those named, in their order. The names are punctuation,
// penn-punctuation, wide-punctuation, non-printing, escape and unescape.
func New(names []string, language tokenize.Language) (Step, error) {
	var steps []Step
	for _, name := range names {
		switch name {
		case "punctuation", "penn-punctuation":
			steps = append(steps, newRewriter(punctuationRules(language, name != "punctuation")).appendLine)
		case "wide-punctuation":
			steps = append(steps, appendNarrowed)
		case "non-printing":
			steps = append(steps, appendPrinting)
		case "escape":
			steps = append(steps, new(escaper).appendLine)
		case "unescape":
			steps = append(steps, func(dst, line []byte) ([]byte, error) { return escape.AppendUnescaped(dst, line), nil })
		default:
			return nil, fmt.Errorf("unknown step %s; use punctuation, penn-punctuation, wide-punctuation, non-printing, escape or unescape", stream.Quote(name))
		}
	}
	var text, spare []byte
	return func(dst, line []byte) (_ []byte, err error) {
		for _, step := range steps[:len(steps)-1] {
			if spare, err = step(spare[:0], line); err != nil {
				return dst, err
			}
			text, spare, line = spare, text, spare
		}
		return steps[len(steps)-1](dst, line)
	}, nil
}

// AddsLineEnd reports whether one of the scripts ends a last line that had no end.
func AddsLineEnd(names []string) bool {
	return slices.Contains(names, "non-printing") || slices.Contains(names, "escape")
}

// AppendUnended repairs a last line that has no end. The rule that looks past a
// quotation mark finds nothing there, and treats that as it does a tag.
func (step Step) AppendUnended(dst, line []byte) ([]byte, error) {
	dst, err := step(dst, append(slices.Clip(line), '<'))
	return bytes.TrimSuffix(dst, []byte("<")), err
}

// appendPrinting is remove-non-printing-char.perl: a space for each character of
// Unicode's category C, which holds controls, tabs, joiners and unassigned codes.
func appendPrinting(dst, line []byte) ([]byte, error) {
	copied := 0
	for i := 0; i < len(line); {
		if line[i]-' ' < 0x7f-' ' {
			i++
			continue
		}
		r, size := utf8.DecodeRune(line[i:])
		if r == utf8.RuneError && size == 1 {
			return dst, NotUTF8(line[i])
		}
		if !isPrinting(r) {
			dst, copied = append(append(dst, line[copied:i]...), ' '), i+size
		}
		i += size
	}
	return append(dst, line[copied:]...), nil
}

// NotUTF8 is the error for a filter that reads its input exactly, and so cannot replace a byte.
func NotUTF8(c byte) error {
	return fmt.Errorf("byte 0x%02x is not UTF-8; name the encoding with --encoding, or mend the file with iconv", c)
}

func isPrinting(r rune) bool {
	if 0xae <= r && r <= 0x377 || 0x400 <= r && r <= 0x52f || 0x4e00 <= r && r <= 0x9fff { // the commonest blocks
		return true
	}
	return unicode.IsGraphic(r) || r == '\u2028' || r == '\u2029'
}

// appendNarrowed is replace-unicode-punctuation.perl.
func appendNarrowed(dst, line []byte) ([]byte, error) {
	copied := 0
	for i := 0; i < len(line); i++ {
		if c := line[i]; c != 0xe2 && c != 0xe3 && c != 0xef {
			continue
		}
		r, size := utf8.DecodeRune(line[i:])
		if narrow := narrowed(r); narrow != "" {
			dst, copied = append(append(dst, line[copied:i]...), narrow...), i+size
			if narrow == ". " {
				copied = len(line) - len(bytes.TrimLeft(line[copied:], " "))
			}
		}
	}
	return append(dst, line[copied:]...), nil
}

func narrowed(r rune) string {
	switch r {
	case '。', '．':
		return ". "
	case '、':
		return ","
	case '“', '”', '《', '》', '「', '」':
		return `"`
	case '’':
		return "'"
	case '∶':
		return ":"
	case '…':
		return "..."
	case '━':
		return "-"
	case '\u3008':
		return "<"
	case '\u3009':
		return ">"
	case '【':
		return "["
	case '】':
		return "]"
	}
	const toASCII = '！' - '!'
	if r >= '！' && strings.ContainsRune("!%(),0123456789:;?~", r-toASCII) {
		return string(r - toASCII)
	}
	return ""
}

// escaper is escape-special-chars.perl. It also tidies spaces, and leaves alone the
// tags that give the decoder a translation.
type escaper struct {
	tidy []byte
	tag  *regexp.Regexp
}

func (e *escaper) appendLine(dst, line []byte) ([]byte, error) {
	e.tidy = e.tidy[:0]
	for _, c := range line {
		if c > ' ' || c == ' ' && len(e.tidy) > 0 && e.tidy[len(e.tidy)-1] != ' ' {
			e.tidy = append(e.tidy, c)
		}
	}
	text := bytes.TrimSuffix(e.tidy, []byte(" "))
	if !bytes.Contains(text, []byte(" translation=")) {
		return escape.Append(dst, text), nil
	}
	if e.tag == nil {
		e.tag = regexp.MustCompile(`&lt;(\S+) translation=&quot;(.+?)&quot;&gt; (.+?) &lt;/(\S+)&gt;`)
	}
	return append(dst, e.tag.ReplaceAll(escape.Append(nil, text), []byte(`<$1 translation="$2"> $3 </$4>`))...), nil
}

package normalize

import (
	"bytes"
	"slices"
	"strings"

	"phrasepipe/common/text/tokenize"
)

// rule is one pass over a line, from left to right.
type rule struct {
	old, replacement string
	// before and after, if not empty, list the bytes that must stand on that side.
	// Such a byte is used up: it cannot be part of the next match.
	before, after string
	// rewrite, if not nil, does the pass instead, on lines that hold old.
	rewrite func(dst, text []byte) []byte
}

const (
	digits  = "0123456789"
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

// plainRules makes a rule of each pair of strings. In these, ~ is a no-break space.
func plainRules(pairs ...string) (rules []rule) {
	for pair := range slices.Chunk(pairs, 2) {
		rules = append(rules, rule{old: strings.ReplaceAll(pair[0], "~", "\u00a0"), replacement: pair[1]})
	}
	return rules
}

// punctuationRules give the result of normalize-punctuation.perl, which depends on
// their order. Penn leaves the quotation marks of the Penn Treebank alone.
func punctuationRules(language tokenize.Language, penn bool) []rule {
	squeeze := []rule{{old: "  ", rewrite: appendSqueezed}}
	spacing := slices.Concat(
		plainRules("\r", "", "(", " (", ")", ") "), squeeze,
		[]rule{{old: ") ", replacement: ")", after: ".!:?;,"}},
		plainRules("( ", "(", " )", ")"),
		[]rule{{before: digits, old: " %", replacement: "%"}},
		plainRules(" :", ":", " ;", ";"))
	if !penn {
		spacing = append(spacing, plainRules("`", "'", "''", ` " `)...)
	}
	typography := slices.Concat(
		plainRules("„", `"`, "“", `"`, "”", `"`, "–", "-", "—", " - "), squeeze,
		plainRules("´", "'"),
		[]rule{{before: letters, old: "‘", replacement: "'", after: letters}, {before: letters, old: "’", replacement: "'", after: letters}},
		plainRules("‘", "'", "‚", "'", "’", `"`, "''", `"`, "…", "..."),
		plainRules("~«~", ` "`, "«~", `"`, "«", `"`, "~»~", `" `, "~»", `"`, "»", `"`),
		plainRules("~%", "%", "nº~", "nº ", "~:", ":", "~ºC", " ºC", "~cm", " cm", "~?", "?", "~!", "!", "~;", ";", ",~", ", "), squeeze)

	var quotes []rule
	switch language {
	case "en":
		quotes = []rule{{old: `"`, rewrite: appendStopsInside}}
	case "cs":
	default:
		quotes = []rule{{old: `,"`, replacement: `",`}, {old: `."`, rewrite: appendDotsOutside}}
	}
	inNumber := rule{before: digits, old: "\u00a0", replacement: ".", after: digits}
	if language == "de" || language == "es" || language == "cs" || language == "fr" {
		inNumber.replacement = ","
	}
	return slices.Concat(spacing, typography, quotes, []rule{inNumber})
}

// rewriter applies rules in turn. It is quick because one survey of a line tells
// which rules cannot match: each has a clue, a byte of its own that most lines lack.
type rewriter struct {
	rules       []rule
	byClue      [256]uint64 // the rules that a byte is the clue to
	squeezers   uint64      // those whose clue is two spaces
	text, spare []byte
}

func newRewriter(rules []rule) *rewriter {
	w := &rewriter{rules: rules}
	for i, r := range rules {
		if clue := strings.Trim(r.old, " ,.nmcC"); clue == "" {
			w.squeezers |= 1 << i
		} else {
			w.byClue[clue[len(clue)-1]] |= 1 << i
		}
	}
	return w
}

func (w *rewriter) survey(text []byte) (possible uint64) {
	for _, c := range text {
		possible |= w.byClue[c]
	}
	if possible != 0 || bytes.Contains(text, []byte("  ")) {
		possible |= w.squeezers
	}
	return possible
}

func (w *rewriter) appendLine(dst, line []byte) ([]byte, error) {
	for i, possible := 0, w.survey(line); possible>>i != 0; i++ {
		if r := &w.rules[i]; possible>>i&1 != 0 && bytes.Contains(line, []byte(r.old)) {
			line = r.apply(w.spare[:0], line)
			w.text, w.spare, possible = line, w.text, w.survey(line)
		}
	}
	return append(dst, line...), nil
}

func (r *rule) apply(dst, text []byte) []byte {
	if r.rewrite != nil {
		return r.rewrite(dst, text)
	}
	copied, used := 0, 0
	for from := 0; ; {
		found := bytes.Index(text[from:], []byte(r.old))
		if found < 0 {
			return append(dst, text[copied:]...)
		}
		start := from + found
		end := start + len(r.old)
		if r.before != "" && (start == used || strings.IndexByte(r.before, text[start-1]) < 0) ||
			r.after != "" && (end == len(text) || strings.IndexByte(r.after, text[end]) < 0) {
			from = start + 1
			continue
		}
		dst, copied = append(append(dst, text[copied:start]...), r.replacement...), end
		used = end + min(len(r.after), 1)
		from = used
	}
}

func appendSqueezed(dst, text []byte) []byte {
	for {
		before, after, found := bytes.Cut(text, []byte("  "))
		if dst = append(dst, before...); !found {
			return dst
		}
		dst, text = append(dst, ' '), bytes.TrimLeft(after, " ")
	}
}

// appendStopsInside moves each quotation mark past the commas and dots after it.
func appendStopsInside(dst, text []byte) []byte {
	for {
		before, after, found := bytes.Cut(text, []byte(`"`))
		if dst = append(dst, before...); !found {
			return dst
		}
		text = bytes.TrimLeft(after, ",.")
		dst = append(append(dst, after[:len(after)-len(text)]...), '"')
	}
}

// appendDotsOutside moves each quotation mark before the dots before it, unless a
// tag follows at once. It uses up the spaces after the mark, and one byte more.
func appendDotsOutside(dst, text []byte) []byte {
	for {
		dot := bytes.Index(text, []byte(`."`))
		if dot < 0 {
			return append(dst, text...)
		}
		after := text[dot+len(`."`):]
		rest := bytes.TrimLeft(after, " \t\v\f")
		if len(rest) > 0 && rest[0] != '<' {
			rest = rest[1:]
		}
		if len(after) > 0 && after[0] == '<' {
			dst = append(dst, text[:dot+len(`."`)]...)
		} else {
			words := bytes.TrimRight(text[:dot], ".")
			dst = append(append(append(dst, words...), '"'), text[len(words):dot+1]...)
		}
		dst, text = append(dst, after[:len(after)-len(rest)]...), rest
	}
}

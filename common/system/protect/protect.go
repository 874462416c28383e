// Package protect finds the pieces of a text that a translation must leave as they
// are: placeholders, addresses, paths, options, entities and tags.
package protect

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Kind is the part that a piece plays in a sentence. The system sees only that, so
// what it learns of one piece serves all of its kind.
type Kind uint8

// The kinds.
const (
	Name   Kind = iota // %s, {user}, an address, a path, an identifier
	Number             // %d
	Option             // --force
	Sign               // &amp;, %%, \n
	Tag                // <br/>, or half of a pair
)

// Piece is a stretch of text, in bytes.
type Piece struct {
	Start, End int
	Kind       Kind
	// Ordered pieces are told apart by their order alone, as %s and {} are.
	Ordered bool
}

const (
	printf = `%(?:[1-9]\d*\$|\(\w+\))?[-+#0']*(?:\*(?:\d+\$)?|\d+)?(?:\.(?:\*(?:\d+\$)?|\d*))?` +
		`(?:<PRI\w+>|(?:hh|ll|I64|I32|I|[hlLqjzZt])?[diouxX]|[lL][eEfFgGaAsc]|q[a-zA-Z]|[A-Za-z@])`
	brace    = `\{\{[^{}]*\}\}|[$%#]?\{(?:[^{}\s]*|\s*[\w.$-]+\s*)\}`
	segment  = `(?:` + printf + `|` + brace + `|[\p{Latin}\p{Cyrillic}\p{Greek}\w.+@~*$-])+`
	urlTail  = `[^\s<>"\x60\p{Z}\p{Pi}\p{Pf}„‚\p{Han}\p{Hiragana}\p{Katakana}\x{3000}-\x{303f}\x{ff00}-\x{ffef}]`
	tagStart = `</?[\p{L}\d_][\p{L}\w:.-]*`
)

func anchored(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + pattern + `)`) }

// rule recognises one sort of piece at the start of a text.
type rule struct {
	pattern *regexp.Regexp
	kind    Kind
	// loose pieces have no closing sign, so a sentence's own punctuation is cut off them.
	loose bool
	// fits, if not nil, can reject a match by what stands around it.
	fits func(before, match, after string) bool
}

// anywhere has the rules that may start in the middle of a word, by their first byte.
var anywhere = func() (rules [utf8.RuneSelf][]rule) {
	variable := rule{pattern: anchored(brace)}
	rules['%'] = []rule{
		{pattern: anchored(`%%|%>`), kind: Sign},
		{pattern: anchored(`%[A-Z][A-Z_]{2,}%`)},
		variable,
		{pattern: anchored(printf), fits: isNoPercentage},
		{pattern: anchored(`%<`), kind: Sign},
		{pattern: anchored(`% [-+#0]*\d*(?:\.\d+)?l*[dif]\b`), fits: followsNoNumber},
		{pattern: anchored(`%L?[1-9]\d?\b`), fits: followsNoNumber},
	}
	rules['{'] = []rule{variable}
	rules['#'] = []rule{variable, {pattern: anchored(`#[A-Za-z]\w*#`)}}
	rules['$'] = []rule{variable, {pattern: anchored(`\$\(\w+\)|\$[A-Za-z_]\w+\$?`)}}
	rules['&'] = []rule{{pattern: anchored(`&(?:[A-Za-z][\w.-]*|#\d+|#[xX][[:xdigit:]]+);`), kind: Sign}}
	rules['<'] = []rule{{pattern: anchored(tagStart + `(?:\s(?:"[^"]*"|'[^']*'|[^<>"'])*)?/?>|(?s:<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>)`), kind: Tag}}
	rules['`'] = []rule{{pattern: anchored("`[^`'\\s](?:[^`']*[^`'\\s])?`")}}
	rules['\\'] = []rule{
		{pattern: anchored(`\\\\` + segment + `(?:\\` + segment + `)+`), loose: true},
		{pattern: anchored(`\\[nrt]`), kind: Sign, fits: func(_, _, after string) bool { return !unicode.IsLower(first(after)) }},
		{pattern: anchored(`\\[A-Za-z]\w*|\\[^\w\s%<&[:^ascii:]]|\\\d`)},
	}
	return rules
}()

// The rules that start only where a word could.
var (
	options = []rule{
		{pattern: anchored(`--(?:\[no-\])?(?:` + printf + `|[A-Za-z\d])(?:` + printf + `|[\w-])*(?:=(?:` + printf + `|[\w./+-])+)?`), kind: Option, loose: true},
		{pattern: anchored(`-(?:%c|%s|[A-Za-z?][A-Za-z\d]*(?:[-_][a-z\d]+)*)`), kind: Option, fits: isNoDash},
	}
	absolutePath = []rule{{pattern: anchored(`(?:~\w*|\.\.?)?(?:/+` + segment + `)+/?|\.[A-Za-z][\w.-]+(?:/` + segment + `)*/?`), loose: true, fits: followsNoDot}}
	words        = []rule{
		{pattern: anchored(`(?:[A-Za-z][A-Za-z\d+.-]*://|mailto:|www\.)` + urlTail + `*`), loose: true},
		{pattern: anchored(`[\w.+-]+@[\w-]+(?:\.[\w-]+)+`)},
		{pattern: anchored(`[A-Za-z]:(?:\\+` + segment + `)+\\?`), loose: true},
		{pattern: anchored(`(?:[\w.+-]+/)+[\w+-]*(?:[._][\w+-]+)+|[\w-]{2,}(?:\.[\w-]+)*\.[a-z][a-z\d]{0,5}\b`), fits: isFileName},
		{pattern: anchored(`[A-Za-z_][\w.:]*\(\)|_*[A-Za-z\d]+(?:_+[A-Za-z\d]+)+_*|__\w+`), fits: endsWord},
	}
	sequential = regexp.MustCompile(`%%|\{(?:[:!][^{}]*)?\}|% ?[-+#0']*[\d*]*(?:\.[\d*]*)?[A-Za-z@<]`)
	message    = anchored(`\{\s*\w+\s*,\s*(?:plural|select|selectordinal|choice|number|date|time)\b`)
)

func first(text string) rune {
	r, _ := utf8.DecodeRuneInString(text)
	return r
}

func last(text string) rune {
	r, _ := utf8.DecodeLastRuneInString(text)
	return r
}

// inWord is false for scripts without spaces, where a path may follow any letter.
func inWord(r rune) bool {
	if r < utf8.RuneSelf {
		return r|0x20 >= 'a' && r|0x20 <= 'z' || r >= '0' && r <= '9'
	}
	return (unicode.IsLetter(r) || unicode.IsMark(r)) && !unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai) && r != 'ー'
}

func isNoPercentage(before, _, after string) bool {
	return !unicode.IsDigit(last(before)) || !unicode.IsLetter(first(after))
}

func followsNoNumber(before, _, _ string) bool {
	return !unicode.IsDigit(last(strings.TrimRightFunc(before, unicode.IsSpace)))
}

func followsNoDot(before, _, _ string) bool { return !strings.ContainsRune(".<)]", last(before)) }

func endsWord(_, _, after string) bool { return !inWord(first(after)) }

func isFileName(_, match, after string) bool {
	return !inWord(first(after)) && strings.ContainsFunc(match[:strings.LastIndexAny(match, "._")], unicode.IsLetter)
}

// isNoDash tells -v from the dash that opens a line of dialogue, or ends a word.
func isNoDash(before, match, after string) bool {
	previous := last(before)
	opens := before == "" || unicode.IsSpace(previous) || unicode.In(previous, unicode.Ps, unicode.Quotation_Mark) && !inWord(last(before[:len(before)-utf8.RuneLen(previous)])) ||
		strings.ContainsRune("`|,/", previous) || previous >= utf8.RuneSelf && unicode.IsLetter(previous)
	isWord := len(match) > 2 && (before == "" || unicode.IsUpper(rune(match[1])) && unicode.IsLower(rune(match[2])))
	return opens && !isWord && !inWord(first(after))
}

// Find lists the pieces of a text, in order.
func Find(text string) (pieces []Piece) {
	atBoundary := true
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		if piece, ok := match(text, at, atBoundary); ok {
			pieces = append(pieces, piece)
			at, atBoundary = piece.End, text[min(piece.End, len(text)-1)] == '/' || piece.Kind == Tag || piece.Kind == Sign
			continue
		}
		at, atBoundary = at+size, !inWord(r)
	}
	return pieces
}

// longest bounds a piece, and so the work at each place of a very long line.
// A tag may hold a whole picture.
const longest, longestTag = 2000, 1 << 16

func match(text string, at int, atBoundary bool) (Piece, bool) {
	c, rest := text[at], text[at:min(len(text), at+longest)]
	if c >= utf8.RuneSelf {
		return Piece{}, false
	}
	if c == '<' {
		rest = text[at:min(len(text), at+longestTag)]
	}
	if c == '{' && message.MatchString(rest) {
		if length := balanced(rest); length > 0 {
			return Piece{Start: at, End: at + length}, true
		}
	}
	rules := anywhere[c]
	switch {
	case !atBoundary:
	case c == '-':
		rules = options
	case c == '/' || c == '~' || c == '.':
		rules = absolutePath
	case (c == '_' || inWord(rune(c))) && looksTechnical(rest):
		rules = words
	}
	for _, rule := range rules {
		found := rule.pattern.FindString(rest)
		if rule.loose {
			found = trimPunctuation(found)
		}
		if end := at + len(found); len(found) > 1 && (rule.fits == nil || rule.fits(text[:at], found, text[end:])) {
			return newPiece(found, at, rule.kind), true
		}
	}
	return Piece{}, false
}

// looksTechnical spares plain words the patterns: all of those have a sign inside.
func looksTechnical(text string) bool {
	const lookahead = 100
	for i := 1; i < min(len(text)-1, lookahead) && text[i] > ' '; i++ {
		if strings.IndexByte("./_@:(", text[i]) >= 0 && text[i+1] > ' ' {
			return true
		}
	}
	return false
}

func newPiece(text string, at int, kind Kind) Piece {
	piece := Piece{Start: at, End: at + len(text), Kind: kind, Ordered: kind == Tag}
	if strings.ContainsAny(text, "%{") {
		for _, found := range sequential.FindAllString(text, -1) {
			piece.Ordered = piece.Ordered || found != "%%"
		}
	}
	if kind == Name && text[0] == '%' && strings.ContainsRune("diufgexXo>", last(text)) {
		piece.Kind = Number
	}
	return piece
}

// trimPunctuation cuts from an address the signs that end the sentence around it.
func trimPunctuation(text string) string {
	for {
		r := last(text)
		opener, isCloser := map[rune]string{')': "(", ']': "[", '}': "{"}[r]
		switch {
		case isCloser && strings.Count(text, opener) < strings.Count(text, string(r)):
		case strings.ContainsRune(".,;:!?'…", r) && !strings.HasSuffix(text, "/.."):
		default:
			return text
		}
		text = text[:len(text)-utf8.RuneLen(r)]
	}
}

// balanced is the length of the braces that open a text, or 0 if they never close.
func balanced(text string) int {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

// Overlay adds the user's own pieces, given in order as start and end, to those found.
// Pieces that overlap become one, unless the user's lies inside a tag.
func Overlay(found []Piece, own [][2]int) (pieces []Piece) {
	add := func(piece Piece) {
		n := len(pieces) - 1
		switch {
		case n < 0 || pieces[n].End <= piece.Start:
			pieces = append(pieces, piece)
		case pieces[n].Kind != Tag || piece.End > pieces[n].End:
			pieces[n] = Piece{pieces[n].Start, max(pieces[n].End, piece.End), Name, pieces[n].Ordered || piece.Ordered}
		}
	}
	for _, span := range own {
		for ; len(found) > 0 && found[0].Start <= span[0]; found = found[1:] {
			add(found[0])
		}
		add(Piece{Start: span[0], End: span[1]})
	}
	for _, piece := range found {
		add(piece)
	}
	return pieces
}

package tokenize

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/escape"
	"phrasepipe/common/text/casing"
	"phrasepipe/common/text/joining"
)

// DetokenizerOptions are the choices in detokenizing.
type DetokenizerOptions struct {
	Language Language
	// Reversible joins tokens by their marks alone; see package joining.
	Reversible bool
	// Typographic adds the rules in typography.go to Moses's. Japanese and
	// Chinese always have them.
	Typographic bool
	// Capitalize gives each line's first letter a capital.
	Capitalize bool
	// NoUnescape leaves entities such as &amp; as they are.
	NoUnescape bool
}

// Detokenizer joins tokens into a sentence. Each goroutine needs its own.
type Detokenizer struct {
	DetokenizerOptions
	classes *classes

	joined, unescaped []byte
	tokens            [][]byte
	isOpen            map[string]bool // by kind of quotation mark
	lastApostrophe    int             // the position of the last ' token
}

// attachment says on which sides a token takes no space.
type attachment uint8

const (
	apart   attachment = 0
	toLeft  attachment = 1
	toRight attachment = 2
	toBoth             = toLeft | toRight
)

// NewDetokenizer prepares the rules of a language.
func NewDetokenizer(options DetokenizerOptions) *Detokenizer {
	options.Typographic = options.Typographic || options.Language.isUnspaced()
	return &Detokenizer{DetokenizerOptions: options, classes: newClasses(), isOpen: make(map[string]bool)}
}

// Append appends the sentence that a line of tokens came from.
func (d *Detokenizer) Append(dst, line []byte) []byte {
	if d.Reversible {
		return d.appendMarked(dst, line)
	}
	if isBlank(line) || isTagLine(line) && !d.Typographic {
		return append(dst, line...)
	}
	d.readTokens(line)
	start, previous := len(dst), toRight
	for i := range d.tokens {
		current := d.attach(i)
		if previous&toRight == 0 && current&toLeft == 0 || i > 0 && d.takesFrenchSpace(i) {
			dst = append(dst, ' ')
		}
		dst, previous = append(dst, d.tokens[i]...), current
	}
	if d.Capitalize {
		dst = d.capitalize(dst, start)
	}
	return dst
}

func (d *Detokenizer) appendMarked(dst, line []byte) []byte {
	d.joined = joining.AppendText(d.joined[:0], line)
	text := d.joined
	if bytes.IndexByte(text, '\n') >= 0 { // from &#10;, but a line must stay one line
		text = bytes.ReplaceAll(text, []byte("\n"), []byte(" "))
	}
	if !d.Capitalize {
		return append(dst, text...)
	}
	rules := casing.RulesFor(string(d.Language))
	first := rules.FirstWord(text)
	return rules.AppendCapitalized(append(dst, text[:first]...), text[first:])
}

func (d *Detokenizer) readTokens(line []byte) {
	if bytes.Contains(line, []byte("@-@")) {
		d.joined = append(append(append(d.joined[:0], ' '), line...), ' ')
		line = bytes.ReplaceAll(d.joined, []byte(" @-@ "), []byte("-"))
	}
	if !d.NoUnescape {
		d.unescaped = escape.AppendUnescaped(d.unescaped[:0], line)
		line = d.unescaped
	}
	d.tokens = corpus.AppendTokens(d.tokens[:0], line)
	clear(d.isOpen)
	d.lastApostrophe = len(d.tokens) - 1
	for d.Typographic && d.lastApostrophe >= 0 && string(d.tokens[d.lastApostrophe]) != "'" {
		d.lastApostrophe--
	}
}

// token is empty beyond the ends of the line.
func (d *Detokenizer) token(i int) []byte {
	if i < 0 || i >= len(d.tokens) {
		return nil
	}
	return d.tokens[i]
}

func (d *Detokenizer) is(properties class, r rune) bool { return d.classes.of(r)&properties != 0 }

func (d *Detokenizer) attach(i int) attachment {
	if !d.Typographic {
		return d.attachAsMoses(i)
	}
	result, decided := d.attachTypographic(i)
	if !decided {
		result = d.attachAsMoses(i)
	}
	if d.Language.isUnspaced() {
		result |= attachUnspaced(d.tokens[i])
	}
	return result
}

// attachAsMoses applies the first of detokenizer.perl's rules that fits.
func (d *Detokenizer) attachAsMoses(i int) attachment {
	token, before := d.tokens[i], d.token(i-1)
	first := firstRune(token)
	switch {
	case isCJK(first):
		if isCJK(lastRune(before)) && d.Language != "ko" {
			return toLeft
		}
		return apart
	case d.is(alphanumeric, first):
		return d.attachWord(i)
	case consistsOf(token, opensPhrase):
		return toRight
	case consistsOf(token, closesPhrase):
		return toLeft
	case d.Language == "en" && first == '\'' && d.is(alphabetic, firstRune(token[1:])) && d.is(alphanumeric, lastRune(before)):
		return toLeft
	case consistsOf(token, isQuote):
		return d.attachQuote(token, before)
	}
	return d.attachWord(i)
}

func opensPhrase(r rune) bool  { return strings.ContainsRune("([{¿¡", r) || unicode.Is(unicode.Sc, r) }
func closesPhrase(r rune) bool { return strings.ContainsRune(`,.?!:;\%}])`, r) }
func isQuote(r rune) bool      { return strings.ContainsRune("'\"„“`", r) }

// attachWord holds the rules of single languages.
func (d *Detokenizer) attachWord(i int) attachment {
	token := d.tokens[i]
	switch d.Language {
	case "fr", "it":
		if d.isElided(i) {
			return toRight
		}
	case "cs":
		if d.Typographic {
			break // tokenize never splits what these rules join
		}
		if separator := string(d.token(i - 1)); (separator == "." || separator == ",") &&
			consistsOf(d.token(i-2), isASCIIDigit) && consistsOf(token, isASCIIDigit) {
			return toLeft
		}
		if d.isCzechHyphen(i) {
			return toBoth
		}
	case "fi":
		if lastRune(d.token(i-1)) == ':' && finnishEnding.Match(token) {
			d.tokens[i] = bytes.ToLower(token)
			return toLeft
		}
	}
	return apart
}

// isElided finds the l' of l'eau.
func (d *Detokenizer) isElided(i int) bool {
	stem, ok := bytes.CutSuffix(d.tokens[i], []byte("'"))
	return ok && d.is(alphabetic, lastRune(stem)) && d.is(alphabetic, firstRune(d.token(i+1)))
}

// isCzechHyphen finds the dash of bude-li and e-mail. Like Moses, it needs a
// further token on the line.
func (d *Detokenizer) isCzechHyphen(i int) bool {
	if dash := string(d.tokens[i]); dash != "-" && dash != "–" || i+2 >= len(d.tokens) {
		return false
	}
	after := bytes.ToLower(d.tokens[i+1])
	return d.is(alphabetic, lastRune(d.token(i-1))) && (string(after) == "li" || bytes.HasPrefix(after, []byte("mail")))
}

// attachQuote lets each kind of quotation mark open and close in turn.
func (d *Detokenizer) attachQuote(token, before []byte) attachment {
	kind := string(token)
	if d.Language == "cs" && (kind == "„" || kind == "“") {
		d.isOpen[`"`] = kind == "“"
	}
	if strings.Trim(kind, "„“") == "" {
		kind = `"`
	}
	if d.Language == "en" && kind == "'" && !d.isOpen[kind] && lastRune(before) == 's' {
		return toLeft // the Joneses' house
	}
	return d.setOpen(kind, !d.isOpen[kind])
}

func (d *Detokenizer) setOpen(kind string, opens bool) attachment {
	if d.isOpen[kind] = opens; opens {
		return toRight
	}
	return toLeft
}

func (d *Detokenizer) takesFrenchSpace(i int) bool {
	token := d.tokens[i]
	if d.Language != "fr" || len(token) != 1 || !strings.ContainsRune(`?!:;\%`, rune(token[0])) {
		return false
	}
	return !d.Typographic || !d.isInnerColon(i) && !bytes.ContainsAny(d.token(i-1), "?!")
}

// capitalize changes the first letter after any punctuation, from start on.
func (d *Detokenizer) capitalize(dst []byte, start int) []byte {
	word := bytes.TrimLeftFunc(dst[start:], func(r rune) bool {
		return r == ' ' || unicode.IsPunct(r) || r < utf8.RuneSelf && unicode.IsSymbol(r)
	})
	d.joined = append(d.joined[:0], word...)
	return casing.RulesFor(string(d.Language)).AppendCapitalized(dst[:len(dst)-len(word)], d.joined)
}

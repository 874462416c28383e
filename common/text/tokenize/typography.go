package tokenize

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// attachTypographic places the marks that Moses's detokenizer leaves floating or
// puts on the wrong side.
func (d *Detokenizer) attachTypographic(i int) (result attachment, decided bool) {
	r, size := utf8.DecodeRune(d.tokens[i])
	if size < len(d.tokens[i]) {
		return d.attachLongToken(i)
	}
	before, after := lastRune(d.token(i-1)), firstRune(d.token(i+1))
	switch r {
	case '„', '“', '”', '«', '»', '‚', '‘':
		return d.attachCurvedQuote(r), true
	case '"':
		return d.attachStraightQuote(i), true
	case '’', '´':
		return d.attachCurvedApostrophe(i), true
	case '\'':
		return toBoth, d.isInnerApostrophe(i)
	case ':':
		return toBoth, d.isInnerColon(i)
	case '/', '_', '\u00ad', '‑', '\u200d':
		return toBoth, true
	case '@':
		if bytes.Contains(d.token(i+1), []byte(".")) {
			return toBoth, true // an address
		}
		return toRight, true
	case '#':
		return toRight, d.is(alphanumeric, after)
	case '&':
		return toBoth, len(d.token(i-1)) == 1 && len(d.token(i+1)) == 1 && unicode.IsUpper(before) && unicode.IsUpper(after)
	case '–':
		return toBoth, d.is(digit, before) && d.is(digit, after)
	case '°':
		if unit := string(d.token(i + 1)); unit == "C" || unit == "F" {
			return toBoth, true
		}
		return toLeft, true
	case '…', '™', '®', '²', '³', '،', '؛', '؟', '۔', '।', '॥':
		return toLeft, true
	}
	// A currency sign goes with the number after it, if there is one: $5, but 5 €.
	return apart, unicode.Is(unicode.Sc, r) && !d.is(digit, after)
}

// attachLongToken finds the l' of l'eau and the -Reihe of „Klassik“-Reihe.
func (d *Detokenizer) attachLongToken(i int) (result attachment, decided bool) {
	if ending, ok := bytes.CutPrefix(d.tokens[i], []byte("-")); ok && d.is(alphabetic, firstRune(ending)) {
		return toLeft, strings.ContainsRune(`"“”«»)®™%`, lastRune(d.token(i-1)))
	}
	return toRight, d.Language.elides() && d.isElided(i)
}

// attachStraightQuote trusts the neighbours before the count, since a quotation
// may have begun on an earlier line.
func (d *Detokenizer) attachStraightQuote(i int) attachment {
	before, after := d.token(i-1), d.token(i+1)
	opens := !d.isOpen[`"`]
	switch {
	case len(before) == 0 || string(before) == "(":
		opens = true
	case len(after) == 0 || len(after) == 1 && closesPhrase(rune(after[0])):
		opens = false
	case string(before) == ":":
		opens = true
	}
	return d.setOpen(`"`, opens)
}

// attachCurvedQuote knows that “ opens in English but closes after „, and that
// guillemets point either way.
func (d *Detokenizer) attachCurvedQuote(r rune) attachment {
	switch r {
	case '„':
		return d.setOpen("„", true)
	case '“':
		if d.isOpen["„"] {
			return d.setOpen("„", false)
		}
		return d.setOpen("“", !d.isOpen["“"])
	case '”':
		d.isOpen["„"] = false
		return d.setOpen("“", !d.isOpen["“"] && (d.Language == "sv" || d.Language == "fi"))
	case '‚':
		return d.setOpen("‘", true)
	case '‘':
		return d.setOpen("‘", !d.isOpen["‘"])
	}
	switch d.Language {
	case "fr":
		return apart
	case "de", "da", "cs", "sk", "sl", "hr", "hu", "pl", "sv", "fi":
		return d.setOpen("«", !d.isOpen["«"])
	}
	return d.setOpen("«", r == '«')
}

// attachCurvedApostrophe tells the ’ of it’s and l’eau from a closing quote.
func (d *Detokenizer) attachCurvedApostrophe(i int) attachment {
	before, after := d.token(i-1), d.token(i+1)
	inner := d.is(alphanumeric, lastRune(before)) && d.is(alphabetic, firstRune(after))
	switch {
	case d.Language == "en":
		inner = inner && (isEnglishClitic(after) || len(before) == 1 && string(before) != "I" && string(before) != "a")
	case d.isOpen["‘"]:
		inner = inner && (len(before) <= 2 || len(after) == 1)
	}
	if inner {
		return toBoth
	}
	return d.setOpen("‘", false)
}

func isEnglishClitic(token []byte) bool {
	switch strings.TrimSuffix(strings.ToLower(string(token)), ".") {
	case "s", "t", "d", "m", "re", "ve", "ll", "am":
		return true
	}
	return false
}

// isInnerApostrophe finds the ' of geht's and Ankara'da, in the languages whose
// tokenizer sets every apostrophe apart.
func (d *Detokenizer) isInnerApostrophe(i int) bool {
	after := d.token(i + 1)
	if d.Language == "en" || d.Language.elides() || !d.is(alphanumeric, lastRune(d.token(i-1))) || !d.is(alphabetic, firstRune(after)) {
		return false
	}
	unpaired := !d.isOpen["'"] && i == d.lastApostrophe
	return unpaired || string(after) == "s" || d.Language == "tr" || d.Language == "uk"
}

// isInnerColon finds the colon of 10:30 and https://.
func (d *Detokenizer) isInnerColon(i int) bool {
	before, after := d.token(i-1), d.token(i+1)
	return string(d.tokens[i]) == ":" &&
		(string(after) == "/" || len(before) <= 2 && consistsOf(before, isASCIIDigit) && isASCIIDigit(firstRune(after)))
}

// attachUnspaced closes the gaps beside Chinese and Japanese characters. Only
// words of other scripts keep spaces between them.
func attachUnspaced(token []byte) (result attachment) {
	isWide := func(r rune) bool {
		return IsUnspaced(r) || r == '(' || r == ')' || r >= utf8.RuneSelf && (unicode.IsPunct(r) || unicode.IsSymbol(r))
	}
	if isWide(firstRune(token)) {
		result |= toLeft
	}
	if isWide(lastRune(token)) {
		result |= toRight
	}
	return result
}

// finnishEnding matches what may follow the colon of EU:ssa: a case ending, then
// perhaps a possessive suffix and a clitic.
var finnishEnding = regexp.MustCompile(`^(?i:n|[aä]|(?:ss|st|ll|lt)[aä]|h?[aäuyö]n|seen|lle|ks[ie]|tta|ine)` +
	`(?:[ns]i|mme|nne|nsa)?(?:k[oö]|h[aä]n|p[aä]|kaan|kään|kin)?$`)

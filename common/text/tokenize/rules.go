package tokenize

import (
	"bytes"
	"unicode/utf8"
)

// splitRule is one pass: it respells a character between two contexts.
type splitRule struct {
	left     context
	char     byte
	right    context
	spelling string
}

// context tests the character on one side. The zero value tests nothing. Any
// other needs a real character, and keeps it from being part of the next match.
type context struct {
	anyOf, noneOf class
	exactly       rune
	lookOnly      bool // the character stays available
	lineEnd       bool // there must be no character
}

var (
	anything  = context{}
	letter    = context{anyOf: alphabetic}
	nonLetter = context{noneOf: alphabetic}
	numeral   = context{anyOf: number}

	hyphenRules = []splitRule{{context{anyOf: alphanumeric}, '-', context{anyOf: alphanumeric, lookOnly: true}, " @-@ "}}
	// A comma survives inside a number.
	commaRules = []splitRule{
		{context{noneOf: number}, ',', anything, " , "},
		{anything, ',', context{noneOf: number}, " , "},
		{numeral, ',', context{lineEnd: true}, " ,"},
	}
)

// apostropheRules give an apostrophe to the right part of an English word and to
// the left part of a French one. Most languages set it apart.
func apostropheRules(language Language) []splitRule {
	quotes := func(opensAfter context) []splitRule {
		return []splitRule{
			{nonLetter, '\'', nonLetter, " ' "},
			{opensAfter, '\'', letter, " ' "},
			{letter, '\'', nonLetter, " ' "},
		}
	}
	switch {
	case language == "en":
		return append(quotes(context{noneOf: alphabetic | number}),
			splitRule{letter, '\'', letter, " '"},
			splitRule{numeral, '\'', context{exactly: 's'}, " '"})
	case language.elides():
		return append(quotes(nonLetter), splitRule{letter, '\'', letter, "' "})
	case language == "so", language == "tdt": // the apostrophe is a glottal stop
		return quotes(nonLetter)
	}
	return []splitRule{{anything, '\'', anything, " ' "}}
}

func (t *Tokenizer) split(rules []splitRule) {
	for i := range rules {
		t.apply(&rules[i])
	}
}

// apply makes one pass, from left to right.
func (t *Tokenizer) apply(rule *splitRule) {
	text, out := t.text, t.spare[:0]
	copied, consumed := 0, 0
	for from := 0; ; {
		found := bytes.IndexByte(text[from:], rule.char)
		if found < 0 {
			break
		}
		at := from + found
		from = at + 1
		left, leftSize := utf8.DecodeLastRune(text[consumed:at])
		right, rightSize := utf8.DecodeRune(text[from:])
		if !t.matches(&rule.left, left, leftSize) || !t.matches(&rule.right, right, rightSize) {
			continue
		}
		out, copied = append(append(out, text[copied:at]...), rule.spelling...), from
		if rule.right != anything && !rule.right.lookOnly {
			from += rightSize
		}
		consumed = from
	}
	if copied > 0 {
		t.replaceText(append(out, text[copied:]...))
	}
}

func (t *Tokenizer) matches(c *context, r rune, size int) bool {
	switch {
	case *c == anything:
		return true
	case c.lineEnd || size == 0:
		return c.lineEnd && size == 0
	case c.exactly != 0:
		return r == c.exactly
	}
	properties := t.classes.of(r)
	return properties&c.noneOf == 0 && (c.anyOf == 0 || properties&c.anyOf != 0)
}

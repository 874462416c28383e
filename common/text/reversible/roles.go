package reversible

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/text/tokenize"
)

// role is what a sign does to the word before it.
type role uint8

const (
	apart        role = iota // the word ends, and the sign is a token
	inWord                   // as in 3.5 and mba'e
	startsClitic             // as in don ￭'t
	endsClitic               // as in l'￭ eau
)

const (
	apostrophes = "'’‘´`"
	inNumbers   = ".,:-–/'’٫٬．"
	// inWords are Armenian's marks of stress and question, which sit on a vowel,
	// Hebrew's of abbreviation, and Mongolian's of spelling.
	inWords = "_.՛՜՞׳״᠊"
)

// roleOf judges the sign r between word and after. The rest of the line goes on
// past any span, while after stops there.
func (t *Tokenizer) roleOf(r rune, word, after, rest []byte) role {
	next, nextSize, following := t.classes.first(after)
	if following&alphanumeric == 0 {
		switch use := t.signs[r]; {
		case use&Ends != 0, r == '׳', r == '.' && next != '.' && t.isAbbreviation(word, rest):
			return inWord
		case use&Inside != 0 && (t.signs[next]&Ends != 0 || t.signs[next]&Starts != 0 && t.startsWord(next, after[nextSize:])):
			return inWord // two such letters in a row
		}
		return apart
	}
	last, preceding := t.classes.last(word)
	switch {
	case preceding&following&digit != 0 && strings.ContainsRune(inNumbers, r):
		return inWord
	case t.classes.of(r)&invisible != 0 || preceding&prepender != 0 || strings.ContainsRune(inWords, r):
		return inWord
	case following&letter == 0:
		return apart
	case r == '"' && unicode.Is(unicode.Hebrew, last) && unicode.Is(unicode.Hebrew, next):
		return inWord
	case r == ':' && t.signs[r]&Inside != 0 && !unicode.IsLower(next): // EU:n, but not Obs:Text
		return apart
	}
	return t.signs[r].roleBetween(word, after[:t.classes.skip(after, 0, letter|extender)])
}

// longestClitic is in letters. It matters only where clitics stand on both sides.
const longestClitic = 2

func (use Use) roleBetween(left, right []byte) role {
	switch {
	case use&BeforeSuffix != 0 && use&AfterPrefix != 0 && utf8.RuneCount(left) <= longestClitic:
		return endsClitic
	case use&BeforeSuffix != 0 && (use&Inside == 0 || utf8.RuneCount(right) <= longestClitic):
		return startsClitic
	case use&AfterPrefix != 0:
		return endsClitic
	case use&Inside != 0:
		return inWord
	}
	return apart
}

// startsWord reports whether the sign r is the first letter of a word.
func (t *Tokenizer) startsWord(r rune, after []byte) bool {
	next, size, following := t.classes.first(after)
	if following&letter == 0 {
		return t.signs[r]&Starts != 0 && next != r && t.signs[next]&Inside != 0 && t.classes.skip(after, size, letter) > size
	}
	return t.signs[r]&Starts != 0 || t.isDutchArticle(r, next, after[size:])
}

// isDutchArticle finds 's, 't, 'n and 'k, which are words.
func (t *Tokenizer) isDutchArticle(r, next rune, after []byte) bool {
	if language := t.options.Language; language != "nl" && language != "af" && language != "fy" {
		return false
	}
	end, _, following := t.classes.first(after)
	return strings.ContainsRune(apostrophes, r) && strings.ContainsRune("stnk", next) && (following&space != 0 || end == '-')
}

// isAbbreviation reports whether the dot between word and rest belongs to the word.
// The last dot of a line never does, since it also ends the sentence.
func (t *Tokenizer) isAbbreviation(word, rest []byte) bool {
	rest = bytes.TrimLeftFunc(rest, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.In(r, unicode.Pe, unicode.Quotation_Mark)
	})
	if len(rest) == 0 {
		return false
	}
	_, _, following := t.classes.first(rest)
	return t.options.Abbreviations.KeepsDot(word, following&digit != 0) || tokenize.IsDotted(word)
}

package tokenize

import (
	"bytes"
	_ "embed"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Abbreviations are the words whose dot does not end a sentence: Moses's
// "nonbreaking prefixes". They may be shared between goroutines.
type Abbreviations struct {
	always, beforeNumber vocab.Vocab
	initials             bool // any one capital letter
	letters              bool // any one letter
	ordinals             bool // 1 to 99
	romanOrdinals        bool
}

const numericOnly = "#NUMERIC_ONLY#"

// ReadAbbreviations reads a file in the format of nonbreaking_prefix.en.
func ReadAbbreviations(in *stream.Reader) (*Abbreviations, error) {
	onlyBeforeNumber := make(map[string]bool) // a word's last line holds
	err := in.Each(func(line []byte) error {
		if word, rest := corpus.NextToken(line); len(word) > 0 && word[0] != '#' {
			onlyBeforeNumber[string(word)] = bytes.Contains(rest, []byte(numericOnly))
		}
		return nil
	})
	a := new(Abbreviations)
	for word, only := range onlyBeforeNumber {
		if only {
			a.beforeNumber.AddString(word)
		} else {
			a.always.AddString(word)
		}
	}
	return a, err
}

//go:embed abbreviations.txt
var builtInLists string

// BuiltInAbbreviations gives the list of a language, or else the English one.
func BuiltInAbbreviations(language Language) *Abbreviations {
	a := &Abbreviations{initials: true}
	a.addBuiltIn(language)
	return a
}

func (a *Abbreviations) addBuiltIn(language Language) {
	_, list, found := strings.Cut(builtInLists, "\n["+string(language)+"]\n")
	if !found {
		a.addBuiltIn("en")
	}
	list, _, _ = strings.Cut(list, "\n[")
	for word := range strings.FieldsSeq(list) {
		switch {
		case word == "<en>", word == "<bn>", word == "<hi>":
			a.addBuiltIn(Language(strings.Trim(word, "<>")))
		case word == "<letters>":
			a.letters = true
		case word == "<ordinals>":
			a.ordinals = true
		case word == "<roman>":
			a.romanOrdinals = true
		case strings.HasSuffix(word, "#"):
			a.beforeNumber.AddString(strings.TrimSuffix(word, "#"))
		default:
			a.always.AddString(word)
		}
	}
}

// KeepsDot reports whether a dot after word is that of an abbreviation or an ordinal.
func (a *Abbreviations) KeepsDot(word []byte, numberFollows bool) bool {
	if _, ok := a.always.Find(word); ok {
		return true
	}
	if _, ok := a.beforeNumber.Find(word); ok && numberFollows {
		return true
	}
	if r, size := utf8.DecodeRune(word); size == len(word) && (a.initials && unicode.IsUpper(r) || a.letters && unicode.IsLower(r)) {
		return true
	}
	return a.ordinals && len(word) <= 2 && consistsOf(word, isASCIIDigit) ||
		a.romanOrdinals && len(bytes.Trim(word, "IVX")) == 0
}

// IsDotted reports whether word is like U.S or Ph.D, and not like file.txt or 1.5.
func IsDotted(word []byte) bool {
	const longestPart = 2
	letters := 0
	for _, r := range string(word) {
		if letters++; r == '.' {
			letters = 0
		} else if letters > longestPart || !unicode.IsLetter(r) {
			return false
		}
	}
	return bytes.IndexByte(word, '.') >= 0
}

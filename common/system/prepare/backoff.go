package prepare

import (
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/wordform"
)

// vocabulary finds relatives for words that the rules lack: passwords can
// often be translated as password.
type vocabulary struct {
	tables []*table.Table
	stem   func(word string) string
	// relatives has the corpus's commonest translatable word for each of its keys. Many
	// runs never need it.
	relatives func() map[string]string
}

// readVocabulary reads the corpus's source words, commonest first.
func readVocabulary(path string, l language) (*vocabulary, error) {
	v := &vocabulary{stem: func(word string) string { return word }}
	if stemmer, err := wordform.Parse("stem:" + string(l.code)); err == nil { // not every language has one
		v.stem = func(word string) string { return string(stemmer.Append(nil, []byte(word))) }
	}
	var words []string
	v.relatives = sync.OnceValue(func() map[string]string {
		relatives := map[string]string{}
		for _, word := range slices.Backward(words) {
			if isPlainWord(word) && v.isWorthTaking(word) {
				for _, key := range v.keys(word) {
					relatives[key] = word
				}
			}
		}
		return relatives
	})
	return stream.ReadFile(path, func(in *stream.Reader) (*vocabulary, error) {
		return v, in.Each(func(word []byte) error {
			words = append(words, string(word))
			return nil
		})
	})
}

// Know tells BackOff of a table of rules. Call it before any worker starts.
func (t *Text) Know(rules *table.Table) {
	if t.vocabulary != nil {
		t.vocabulary.tables = append(t.vocabulary.tables, rules)
	}
}

// isPlainWord allows a capital only at the start.
func isPlainWord(word string) bool {
	first, size := utf8.DecodeRuneInString(word)
	return (unicode.IsLower(first) || unicode.IsUpper(first)) &&
		!strings.ContainsFunc(word[size:], func(r rune) bool { return !unicode.IsLower(r) && !unicode.IsMark(r) })
}

// keys are what a word shares with its relatives, the nearest first: its spelling without
// accents, and its stem. Both keep a capital, so that a name is no relative of a word.
func (v *vocabulary) keys(word string) [2]string {
	bare := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(word))
	stem := "~" + v.stem(strings.ToLower(word))
	if startsWith(word, unicode.IsUpper) {
		stem = "^" + stem
	}
	return [2]string{bare, stem}
}

// has reports whether any rule has the word. Such a word is left alone even without a rule
// of its own, since a longer one usually translates it better than a relative would.
func (v *vocabulary) has(word string) bool {
	return slices.ContainsFunc(v.tables, func(t *table.Table) bool {
		_, known := t.Source.FindString(word)
		return known
	})
}

// translates reports whether a word has a rule of its own.
func (v *vocabulary) translates(word string) bool {
	return slices.ContainsFunc(v.tables, func(t *table.Table) bool {
		id, known := t.Source.FindString(word)
		node, starts := t.Child(table.Root, id)
		return known && starts && t.HasRules(node)
	})
}

// isWorthTaking passes over names, which a rule copies: Adams must not become Adam.
func (v *vocabulary) isWorthTaking(word string) bool {
	if !startsWith(word, unicode.IsUpper) {
		return v.translates(word)
	}
	return v.translates(word) && !slices.ContainsFunc(v.tables, func(t *table.Table) bool {
		_, known := t.Target.FindString(word)
		return known
	})
}

// shortestReplaced keeps abbreviations and the like from being taken for other words.
const shortestReplaced = 5

// BackOff replaces each word that no rule has by a relative, if it has one.
func (w *Worker) BackOff(s *Sentence) {
	v, lower := w.vocabulary, w.languages[Source].casing.AppendLower
	if v == nil {
		return
	}
	for i, token := range s.Tokens {
		if !token.isWord || token.inTerm || utf8.RuneCountInString(token.Word) < shortestReplaced || !isPlainWord(token.Word) || v.has(token.Word) {
			continue
		}
		spellings := []string{token.Word}
		if i == 0 || s.style == titleCase || s.style == capitals { // elsewhere a capital may be a name's
			small := string(lower(nil, []byte(token.Word)))
			if spellings = []string{small, token.Word}; v.has(small) {
				s.Tokens[i].Word = small
				continue
			}
		}
		if relative, ok := v.relativeOf(spellings); ok {
			s.Tokens[i].Word, s.Tokens[i].Guessed = relative, true
		}
	}
}

func (v *vocabulary) relativeOf(spellings []string) (string, bool) {
	for _, word := range spellings {
		for _, key := range v.keys(word) {
			if relative, ok := v.relatives()[key]; ok {
				return relative, true
			}
		}
	}
	return "", false
}

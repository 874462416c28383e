package prepare

import (
	"slices"
	"sync"
	"unicode"

	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/stream"
)

// vocabulary finds relatives for words that the rules lack: passwords can
// often be translated as password.
type vocabulary struct {
	tables []*table.Table
	// namesHaveCapitals is false where the text may be all in lower case.
	namesHaveCapitals bool
	// families are headed by the corpus's commonest translatable words. Many runs never need them.
	families func() families
}

// readVocabulary reads the corpus's source words, commonest first.
func readVocabulary(path string, l language, namesHaveCapitals bool) (*vocabulary, error) {
	v := &vocabulary{namesHaveCapitals: namesHaveCapitals}
	var words []string
	v.families = sync.OnceValue(func() families { return kinshipOf(l.code).group(words, v.isWorthTaking) })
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
	if v.namesHaveCapitals && !startsWith(word, unicode.IsUpper) {
		return v.translates(word)
	}
	return v.translates(word) && !slices.ContainsFunc(v.tables, func(t *table.Table) bool {
		_, known := t.Target.FindString(word)
		return known
	})
}

// BackOff replaces each word that no rule has by a relative, or else by its transliteration,
// which the decoder then copies.
func (w *Worker) BackOff(s *Sentence) {
	if w.vocabulary == nil {
		return
	}
	for i := range s.Tokens {
		token := &s.Tokens[i]
		if !token.isWord || token.inTerm || w.vocabulary.has(token.Word) {
			continue
		}
		isName := i > 0 && s.style != titleCase && s.style != capitals // if it has a capital
		if !w.takeRelative(token, isName) && w.transliterator != nil {
			// One that happens to be a source word would be translated.
			if spelt, ok := w.transliterator.Spell(token.Word); ok && spelt != token.Word && !w.vocabulary.has(spelt) {
				token.Word, token.Guessed = spelt, true
			}
		}
	}
}

func (w *Worker) takeRelative(token *Token, isName bool) bool {
	if !isReplaceable(token.Word) {
		return false
	}
	spellings := []string{token.Word}
	if !isName {
		small := string(w.languages[Source].casing.AppendLower(nil, []byte(token.Word)))
		if spellings = []string{small, token.Word}; w.vocabulary.has(small) {
			token.Word = small
			return true
		}
	}
	for _, word := range spellings {
		if relative, ok := w.vocabulary.families().headOf(word); ok {
			token.Word, token.Guessed = relative, true
			return true
		}
	}
	return false
}

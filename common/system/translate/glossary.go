package translate

import (
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/format/pairfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system/prepare"
)

// glossary maps a term's tokens, folded and joined by spaces, to its translations.
type glossary struct {
	terms   map[string][]constraint.Translation
	longest int // in tokens
}

// AddGlossary reads terms from any file of pairs. Where a term has several translations,
// the decoder chooses among them. The notes say what was left out.
func (t *Translator) AddGlossary(in *stream.Reader, opener stream.Opener) (notes []string, err error) {
	g, text := &t.glossary, t.text.NewWorker()
	if g.terms == nil {
		g.terms = map[string][]constraint.Translation{}
	}
	options := pairfile.Options{SourceLang: t.Text.SourceLang, TargetLang: t.Text.TargetLang, Opener: opener}
	halves, whole := 0, 0
	notes, err = pairfile.Read(in, options, func(source, target string) error {
		from, err := text.TermTokens(prepare.Source, source)
		if err != nil {
			return err
		}
		to, err := text.TermTokens(prepare.Target, target)
		if len(from) == 0 || len(to) == 0 {
			halves += min(1, len(from)+len(to))
			return err
		}
		whole++
		for i := range from {
			from[i] = prepare.Spell(from[i])
		}
		key := t.text.Fold(strings.Join(from, " "))
		if !slices.ContainsFunc(g.terms[key], func(known constraint.Translation) bool { return slices.Equal(known.Words, to) }) {
			g.terms[key], g.longest = append(g.terms[key], constraint.Translation{Words: to}), max(g.longest, len(from))
		}
		return nil
	})
	if halves > 0 {
		notes = append(notes, in.Name()+": left out "+strconv.Itoa(halves)+" terms that lack one side")
	}
	if whole == 0 && err == nil {
		notes = append(notes, in.Name()+": the glossary has no terms")
	}
	return notes, err
}

// find gives the terms of a sentence. Where they overlap the longest wins, and then the first.
func (g *glossary) find(s *prepare.Sentence, text *prepare.Text) (terms []constraint.Term) {
	if len(g.terms) == 0 {
		return nil
	}
	var words []string
	for _, token := range s.Tokens {
		word := token.Text
		if !token.Protected {
			word = prepare.Spell(token.Word)
		}
		words = append(words, text.Fold(word))
	}
	taken := make([]bool, len(words))
	for length := g.longest; length > 0; length-- {
		for start := 0; start+length <= len(words); start++ {
			span := constraint.Span{Start: start, End: start + length}
			translations := g.terms[strings.Join(words[span.Start:span.End], " ")]
			if translations != nil && !slices.Contains(taken[span.Start:span.End], true) {
				terms = append(terms, constraint.Term{Span: span, Mode: constraint.Constraint, Translations: translations})
				copy(taken[span.Start:], slices.Repeat([]bool{true}, length))
			}
		}
	}
	return terms
}

package prepare

import (
	"strings"

	"phrasepipe/common/system"
	"phrasepipe/common/text/joining"
	"phrasepipe/common/text/reversible"
	"phrasepipe/common/text/segment"
	"phrasepipe/common/text/tokenize"
)

// Worker takes text along the road on one goroutine.
type Worker struct {
	*Text
	sides       [2]sideWorker
	detokenizer *tokenize.Detokenizer
}

type sideWorker struct {
	language
	treatment    system.Case
	recase, form change
	// Reversible tokens come from cutter, and the others from split and tokenizer.
	cutter    *reversible.Tokenizer
	spelling  []byte
	split     change
	tokenizer *tokenize.Tokenizer
}

// NewWorker makes a worker.
func (t *Text) NewWorker() *Worker {
	w := &Worker{Text: t}
	for side, l := range t.languages {
		s := sideWorker{language: l, treatment: t.Case, recase: t.newCaser(Side(side))}
		switch t.Tokens {
		case system.Reversible:
			s.cutter = reversible.New(reversible.Options{Language: l.code, Signs: l.signs, Abbreviations: l.abbreviations})
		case system.AsGiven:
			s.split = mapWords("surface")
		case system.MosesTokens:
			s.tokenizer = tokenize.NewTokenizer(tokenize.TokenizerOptions{Language: l.code, Abbreviations: l.abbreviations})
			if l.segment != nil {
				s.split = (&segment.Segmenter{Method: l.segment}).Append
			}
		}
		w.sides[side] = s
	}
	w.sides[Source].form = t.newFormer()
	w.detokenizer = tokenize.NewDetokenizer(tokenize.DetokenizerOptions{Language: t.languages[Target].code, Typographic: true})
	return w
}

func (s *sideWorker) isKnown(word string) bool {
	if s.casings == nil {
		return false
	}
	_, known := s.casings.Commonest([]byte(word))
	return known
}

// ToTokens gives the tokens of all of a line's sentences.
func (w *Worker) ToTokens(side Side, line string) (string, error) {
	sentences, err := w.sentenceTokens(side, line)
	return strings.Join(sentences, " "), err
}

func (w *Worker) sentenceTokens(side Side, line string) (sentences []string, err error) {
	parts, err := w.Parts(side, line)
	for _, part := range parts {
		if part.Sentence == nil {
			continue
		}
		if side == Source {
			w.Form(part.Sentence)
		}
		if len(part.Sentence.Tokens) > 0 {
			sentences = append(sentences, strings.Join(part.Sentence.Words(), " "))
		}
	}
	return sentences, err
}

// TermTokens cuts a term of a glossary as it is: it has no sentences or pieces, and
// keeps its case.
func (w *Worker) TermTokens(side Side, term string) ([]string, error) {
	s := w.sides[side]
	if term = strings.Join(strings.Fields(term), " "); s.cutter != nil {
		return fields(string(s.cutter.Append(nil, []byte(term)))), nil
	}
	s.recase = nil
	sentence, err := s.wholeLine(term)
	return sentence.Words(), err
}

// Fold gives the source's text a form in which case does not count.
func (t *Text) Fold(text string) string {
	rules := t.languages[Source].casing.Rules
	return string(rules.AppendLower(nil, rules.AppendUpper(nil, []byte(text))))
}

// ToText makes ordinary text of the target's tokens, without knowing their source.
func (w *Worker) ToText(tokens string) string {
	if w.Tokens == system.AsGiven {
		return tokens
	}
	text := []byte(tokens)
	if w.Case == system.TrueCase {
		text = w.languages[Target].casing.AppendUndone(nil, text)
	}
	if w.Tokens == system.Reversible {
		return string(joining.AppendText(nil, text))
	}
	return string(w.detokenizer.Append(nil, text))
}

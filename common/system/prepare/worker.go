package prepare

import (
	"phrasepipe/common/system"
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
	split        change
	tokenizer    *tokenize.Tokenizer
	recase, form change
}

// NewWorker makes a worker.
func (t *Text) NewWorker() *Worker {
	w := &Worker{Text: t}
	for side, l := range t.languages {
		s := &w.sides[side]
		switch s.recase = t.newCaser(Side(side)); {
		case t.Tokens == system.AsGiven:
			s.split = mapWords("surface")
			continue
		case l.segment != nil:
			s.split = (&segment.Segmenter{Method: l.segment}).Append
		}
		s.tokenizer = tokenize.NewTokenizer(tokenize.TokenizerOptions{Language: l.code})
	}
	w.sides[Source].form = t.newFormer()
	w.detokenizer = tokenize.NewDetokenizer(tokenize.DetokenizerOptions{Language: t.languages[Target].code, Typographic: true})
	return w
}

// ToTokens gives a line as the system sees it.
func (w *Worker) ToTokens(side Side, line []byte) (tokens []byte, err error) {
	s := &w.sides[side]
	if tokens = s.split.apply(line); s.tokenizer != nil {
		tokens, err = s.tokenizer.Append(nil, tokens)
	}
	return s.form.apply(s.recase.apply(tokens)), err
}

// ToText makes ordinary text of the target's tokens.
func (w *Worker) ToText(tokens []byte) []byte {
	if w.Tokens == system.AsGiven {
		return tokens
	}
	if w.Case == system.TrueCase {
		tokens = w.languages[Target].casing.AppendUndone(nil, tokens)
	}
	return w.detokenizer.Append(nil, tokens)
}

package reversible

import (
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/text/joining"
)

// end is where the latest token ends.
func (t *Tokenizer) end() int {
	if len(t.tokens) == 0 {
		return 0
	}
	return t.tokens[len(t.tokens)-1].End
}

func (t *Tokenizer) addSpacing(start, end int) {
	t.tokens = append(t.tokens, Token{Start: start, End: end, Kind: Spacing, Left: true, Right: true})
}

// add appends a token, and records how it stands to the one before.
func (t *Tokenizer) add(token Token) {
	end := t.end()
	if len(t.tokens) == 0 {
		if token.Start > 0 {
			t.addSpacing(0, token.Start)
		}
	} else {
		previous := &t.tokens[len(t.tokens)-1]
		joined := previous.Right || token.Left || joining.ScriptsJoin(t.body(*previous), t.body(token))
		switch gap := t.text[end:token.Start]; {
		case len(gap) == 0 && !joined:
			t.join(previous, &token)
		case len(gap) > 0 && (joined || string(gap) != " "):
			t.addSpacing(end, token.Start)
		}
	}
	t.tokens = append(t.tokens, token)
}

// join marks one of two tokens that touch: a sign before a span, a span before a word.
func (t *Tokenizer) join(previous, token *Token) {
	switch {
	case previous.Kind == Sign && token.Kind != Sign:
		previous.Right = true
		t.leanRight()
	case previous.Kind == Sign && t.opens(previous):
		previous.Right = true
	case token.Kind != Word:
		token.Left = true
	case previous.Kind == Protected:
		previous.Right = true
	default:
		t.addSpacing(token.Start, token.Start)
	}
}

func (t *Tokenizer) opens(sign *Token) bool {
	r, _ := utf8.DecodeRune(t.text[sign.Start:])
	return unicode.Is(unicode.Ps, r) && !unicode.Is(unicode.Quotation_Mark, r)
}

// leanRight turns the marks in the latest run of signs toward the word that follows,
// if no word comes before. So each sign of "¿ is the token that it would be alone.
func (t *Tokenizer) leanRight() {
	first := len(t.tokens) - 1
	for first > 0 && t.tokens[first-1].Kind == Sign && t.tokens[first-1].End == t.tokens[first].Start {
		first--
	}
	if t.tokens[first].Left {
		return
	}
	for i := first + 1; i < len(t.tokens); i++ {
		if t.tokens[i].Left {
			t.tokens[i-1].Right, t.tokens[i].Left = true, false
		}
	}
}

package prepare

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/system/protect"
	"phrasepipe/common/text/reversible"
)

// Sentence is the tokens that the decoder gets, and all that was taken from the text to
// make them, which Restore gives back to their translation.
type Sentence struct {
	Tokens []Token
	// Elements are the inline tags that held some of the tokens, outer ones first.
	Elements []Element

	plain       string   // the text without those tags and the accelerator
	pieces      []string // of plain, sorted; found when first needed
	style       style
	accelerator accelerator
	hasMarkup   bool // the line has tags or entities, so < and & are not mere signs
}

// Token is one token of a sentence.
type Token struct {
	Word string // as the decoder sees it
	Text string // as the user wrote it
	// Protected tokens stand for Text, which must come out unchanged; Ordered ones, also
	// in the same order.
	Protected, Ordered bool
	// Guessed says that Text is rare or unknown, and Word is its relative or its transliteration.
	Guessed bool

	isWord     bool
	shouted    bool // in capitals, which Word has lost
	inTerm     bool // the glossary translates it
	start, end int  // in the sentence's plain text
}

// Element is a pair of tags around the tokens from Start up to End.
type Element struct {
	Open, Close string
	Start, End  int
	parent      int // its position in Elements, or -1
}

type accelerator struct {
	sign   byte // 0 for none
	letter rune
}

// StandIns are the words that stand for protected pieces, by their kind. No text can
// make them, since the tokenizer cuts at their brackets.
var StandIns = []string{
	protect.Name: "⟦name⟧", protect.Number: "⟦number⟧", protect.Option: "⟦option⟧", protect.Sign: "⟦sign⟧", protect.Tag: "⟦tag⟧",
}

// Words is the sentence for the decoder.
func (s *Sentence) Words() []string {
	words := make([]string, len(s.Tokens))
	for i, token := range s.Tokens {
		words[i] = token.Word
	}
	return words
}

// MarkTerm says that a glossary translates the tokens from start up to end. Its word then
// counts, even for a name such as Node.js that would be protected.
func (s *Sentence) MarkTerm(start, end int) {
	for i := start; i < end; i++ {
		token := &s.Tokens[i]
		token.inTerm, token.Protected, token.Ordered = true, false, false
		s.plain = s.plain[:token.start] + strings.Repeat(termFiller, token.end-token.start) + s.plain[token.end:]
	}
}

// termFiller replaces terms on both sides while a translation is checked.
const termFiller = "x"

// plainText gathers a sentence without its paired tags.
type plainText struct {
	text     []byte
	spans    []reversible.Span
	ordered  []bool // for each span
	elements []Element
}

// addText leaves one space where there were several.
func (p *plainText) addText(text string) {
	for _, c := range []byte(norm.NFC.String(text)) {
		if c != ' ' || len(p.text) > 0 && p.text[len(p.text)-1] != ' ' {
			p.text = append(p.text, c)
		}
	}
}

// addPiece makes one of pieces that touch, or nearly so, as in %s:%d.
func (p *plainText) addPiece(text string, piece protect.Piece, mayJoin bool) {
	start, n := len(p.text), len(p.spans)-1
	p.text = append(p.text, text...)
	if mayJoin && n >= 0 && (p.spans[n].End == start || p.spans[n].End == start-1 && strings.IndexByte(":./-=@x", p.text[start-1]) >= 0) {
		p.spans[n].End, p.ordered[n] = len(p.text), p.ordered[n] || piece.Ordered
		return
	}
	p.spans = append(p.spans, reversible.Span{Start: start, End: len(p.text), Name: StandIns[piece.Kind]})
	p.ordered = append(p.ordered, piece.Ordered)
}

// gather takes the pieces and pairs of a stretch off the layout. Until the tokens are
// known, the elements' places are in bytes.
func (l *layout) gather(start, end int) (p plainText) {
	for len(l.pieces) > 0 && l.pieces[0].Start < start {
		l.pieces = l.pieces[1:]
	}
	for len(l.pairs) > 0 && l.pairs[0].Open.Start < start {
		l.pairs = l.pairs[1:]
	}
	var open []int
	var closers []protect.Piece
	for at, afterPiece := start, false; at < end; {
		next := protect.Piece{Start: end, End: end}
		if len(l.pieces) > 0 && l.pieces[0].Start < next.Start {
			next = l.pieces[0]
		}
		if len(l.pairs) > 0 && l.pairs[0].Open.Start < next.Start {
			next = l.pairs[0].Open
		}
		if n := len(closers) - 1; n >= 0 && closers[n].Start < next.Start {
			next = closers[n]
		}
		p.addText(l.text[at:next.Start])
		text, n, wasAfterPiece := l.text[next.Start:next.End], len(open)-1, afterPiece
		switch at, afterPiece = next.End, false; {
		case text == "":
		case n >= 0 && next == closers[n]:
			p.elements[open[n]].Close, p.elements[open[n]].End = text, len(p.text)
			open, closers = open[:n], closers[:n]
		case len(l.pairs) > 0 && next == l.pairs[0].Open:
			element := Element{Open: text, Start: len(p.text), parent: -1}
			if n >= 0 {
				element.parent = open[n]
			}
			open, closers = append(open, len(p.elements)), append(closers, l.pairs[0].Close)
			p.elements, l.pairs = append(p.elements, element), l.pairs[1:]
		default:
			p.addPiece(text, next, wasAfterPiece)
			l.pieces, afterPiece = l.pieces[1:], true
		}
	}
	p.text = p.text[:len(strings.TrimRight(string(p.text), " "))]
	return p
}

func (s *sideWorker) newSentence(l *layout, start, end int) *Sentence {
	p := l.gather(start, end)
	sentence := &Sentence{Elements: p.elements, hasMarkup: l.hasMarkup}
	if at := l.accelerator; start <= at && at < end {
		letter, _ := utf8.DecodeRuneInString(l.text[at:])
		sentence.accelerator = accelerator{l.sign, unicode.ToLower(letter)}
	}
	text, cuts := s.cutter.Cut(p.text, p.spans...)
	sentence.plain, sentence.Tokens = string(text), make([]Token, len(cuts))
	for i, cut := range cuts {
		s.spelling = s.cutter.AppendToken(s.spelling[:0], cut)
		token := Token{Word: string(s.spelling), Text: sentence.plain[cut.Start:cut.End], start: cut.Start, end: cut.End}
		token.Protected = cut.Kind == reversible.Protected
		token.Ordered = token.Protected && p.ordered[cut.Span]
		token.isWord = cut.Kind == reversible.Word && strings.ContainsFunc(token.Text, unicode.IsLetter)
		sentence.Tokens[i] = token
	}
	for i := range sentence.Elements {
		e := &sentence.Elements[i]
		from, to := 0, len(cuts)
		for from < to && cuts[from].End <= e.Start {
			from++
		}
		for from < to && cuts[to-1].Start >= e.End {
			to--
		}
		e.Start, e.End = from, to
	}
	s.takeCase(sentence)
	return sentence
}

// wholeLine is the old treatments' sentence: all of the line, with nothing taken out.
func (s *sideWorker) wholeLine(line string) (_ *Sentence, err error) {
	tokens := s.split.apply([]byte(line))
	if s.tokenizer != nil {
		tokens, err = s.tokenizer.Append(nil, tokens)
	}
	sentence := new(Sentence)
	for _, word := range fields(string(s.recase.apply(tokens))) {
		sentence.Tokens = append(sentence.Tokens, Token{Word: word, Text: word, isWord: strings.ContainsFunc(word, unicode.IsLetter)})
	}
	return sentence, err
}

// fields cuts only where the decoder does.
func fields(tokens string) []string {
	return strings.FieldsFunc(tokens, func(r rune) bool { return r == ' ' || r == '\t' })
}

// Form gives the source's tokens their last form, which may split or drop some. It
// leaves terms alone, and returns the new position of each old token, and of the end.
func (w *Worker) Form(s *Sentence) (positions []int) {
	form := w.sides[Source].form
	tokens := s.Tokens
	if form != nil {
		s.Tokens = nil
	}
	for i, token := range tokens {
		switch {
		case form == nil:
			positions = append(positions, i)
		case token.Protected || token.inTerm:
			positions, s.Tokens = append(positions, len(s.Tokens)), append(s.Tokens, token)
		default:
			positions = append(positions, len(s.Tokens))
			for _, token.Word = range fields(string(form(nil, []byte(token.Word)))) {
				s.Tokens = append(s.Tokens, token)
			}
		}
	}
	positions = append(positions, len(s.Tokens))
	for i, token := range s.Tokens {
		if relative, ok := w.relatives[token.Word]; ok && !token.inTerm {
			s.Tokens[i].Word, s.Tokens[i].Guessed = relative, true
		}
	}
	for i, e := range s.Elements {
		s.Elements[i].Start, s.Elements[i].End = positions[e.Start], positions[e.End]
	}
	return positions
}

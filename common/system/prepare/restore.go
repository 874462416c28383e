package prepare

import (
	"slices"
	"strings"
	"unicode"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/system"
	"phrasepipe/common/system/protect"
	"phrasepipe/common/text/joining"
)

// Hypothesis is a decoder's translation of a sentence.
type Hypothesis struct {
	Tokens string
	Links  []corpus.Link
	// Marked are the source tokens whose translations get UnknownMark before them.
	Marked []int
}

// UnknownMark stands before a word that was copied for want of a translation.
const UnknownMark = "*"

// draft is a hypothesis on its way to being text.
type draft struct {
	words   []string
	sources [][]int // the tokens that each is linked to
	pieces  []int   // the protected token that each stands for, or -1
	texts   []string
	spaced  []bool // whether a space comes before each
}

func newDraft(h Hypothesis) *draft {
	d := &draft{words: fields(h.Tokens)}
	d.sources, d.pieces = make([][]int, len(d.words)), slices.Repeat([]int{-1}, len(d.words))
	for _, link := range h.Links {
		d.sources[link.Target] = append(d.sources[link.Target], int(link.Source))
	}
	return d
}

// text is a word without its marks and escapes.
func (d *draft) text(i int) string { return Spell(d.words[i]) }

// Spell gives a token as it is written in text.
func Spell(token string) string {
	return string(joining.AppendUnescaped(nil, joining.Strip([]byte(token))))
}

func (d *draft) isMarked(i int, h Hypothesis) bool {
	return len(d.sources[i]) == 1 && slices.Contains(h.Marked, d.sources[i][0])
}

// Restore makes text of a hypothesis, with all that was taken from the sentence put
// back. It fails if the hypothesis would lose, repeat, reorder or harm any of that.
func (w *Worker) Restore(s *Sentence, h Hypothesis) (text string, ok bool) {
	if w.Tokens != system.Reversible && len(h.Marked) == 0 {
		return w.ToText(h.Tokens), true
	}
	d := newDraft(h)
	if w.Tokens != system.Reversible {
		for i := range d.words {
			if d.isMarked(i, h) {
				d.words[i] = UnknownMark + d.words[i]
			}
		}
		return w.ToText(strings.Join(d.words, " ")), true
	}
	if !d.placePieces(s) {
		return "", false
	}
	w.restoreCase(s, d)
	d.spell(s)
	if !s.isKeptBy(d) {
		return "", false
	}
	elements, ok := d.placeElements(s)
	d.placeAccelerator(s.accelerator)
	for i := range d.texts {
		if d.isMarked(i, h) {
			d.texts[i] = UnknownMark + d.texts[i]
		}
	}
	return d.join(elements), ok
}

// standInOf is the stand-in that a token is, whatever its joining marks, or "".
func standInOf(word string) string {
	if body := strings.Trim(word, joining.Mark); slices.Contains(StandIns, body) {
		return body
	}
	return ""
}

// placePieces matches each stand-in with a protected token of its kind: the one that
// it is linked to, or else the first that is left.
func (d *draft) placePieces(s *Sentence) bool {
	var waiting []int
	for i, token := range s.Tokens {
		if token.Protected {
			waiting = append(waiting, i)
		}
	}
	for _, byLinks := range []bool{true, false} {
		for i, word := range d.words {
			standIn := standInOf(word)
			if standIn == "" || d.pieces[i] >= 0 {
				continue
			}
			n := slices.IndexFunc(waiting, func(source int) bool {
				return standInOf(s.Tokens[source].Word) == standIn && (!byLinks || slices.Contains(d.sources[i], source))
			})
			if n >= 0 {
				d.pieces[i], d.sources[i] = waiting[n], []int{waiting[n]}
				waiting = slices.Delete(waiting, n, n+1)
			} else if !byLinks {
				return false
			}
		}
	}
	ordered := slices.DeleteFunc(slices.Clone(d.pieces), func(source int) bool { return source < 0 || !s.Tokens[source].Ordered })
	return len(waiting) == 0 && slices.IsSorted(ordered)
}

func (d *draft) isTerm(i int, s *Sentence) bool {
	return slices.ContainsFunc(d.sources[i], func(source int) bool { return s.Tokens[source].inTerm })
}

var markupEscapes = strings.NewReplacer("&", "&amp;", "<", "&lt;")

// spell leaves out white space at the edges, since the source's own goes there.
func (d *draft) spell(s *Sentence) {
	d.texts, d.spaced = make([]string, len(d.words)), make([]bool, len(d.words))
	isText := func(word string) bool { return !joining.IsSpacing([]byte(word)) }
	end := len(d.words)
	for end > 0 && !isText(d.words[end-1]) {
		end--
	}
	for start, i := slices.IndexFunc(d.words, isText), 0; i < end; i++ {
		switch {
		case i < start:
		case d.pieces[i] >= 0:
			d.texts[i] = s.Tokens[d.pieces[i]].Text
		case s.hasMarkup && d.isTerm(i, s):
			d.texts[i] = markupEscapes.Replace(d.text(i))
		default:
			d.texts[i] = d.text(i)
		}
		d.spaced[i] = i > start && !joining.Joined([]byte(d.words[i-1]), []byte(d.words[i]))
	}
}

// isKeptBy looks at the translation as its reader will: its words may have run into a
// piece or a number, or have made a piece of their own.
func (s *Sentence) isKeptBy(whole *draft) bool {
	d := &draft{texts: slices.Clone(whole.texts), spaced: whole.spaced}
	for i := range d.texts {
		if whole.isTerm(i, s) {
			d.texts[i] = termFiller
		}
	}
	text := d.join(nil)
	if text == "" || strings.ContainsAny(text, "\t\r\n") && !strings.ContainsAny(s.plain, "\t\r\n") {
		return false
	}
	if s.pieces == nil {
		s.pieces = sortedPieces(s.plain)
	}
	if !slices.Equal(sortedPieces(text), s.pieces) {
		return false
	}
	syntax := `\_`
	if s.hasMarkup || s.accelerator.sign == '&' {
		syntax += "<>&"
	}
	if len(s.pieces) > 0 {
		syntax += "%{}"
	}
	for _, sign := range syntax {
		if strings.Count(text, string(sign)) > strings.Count(s.plain, string(sign)) {
			return false
		}
	}
	joined := func(text string, tokens []string) int {
		return len(protect.AppendNumbers(nil, strings.Join(tokens, " "))) - len(protect.AppendNumbers(nil, text))
	}
	if !strings.ContainsFunc(text, unicode.IsDigit) || joined(text, d.texts) == 0 {
		return true
	}
	sortedNumbers := func(text string) []string { return slices.Sorted(slices.Values(protect.AppendNumbers(nil, text))) }
	return slices.Equal(sortedNumbers(text), sortedNumbers(s.plain))
}

// sortedPieces is never nil.
func sortedPieces(text string) []string {
	texts := []string{}
	for _, piece := range protect.Find(text) {
		texts = append(texts, text[piece.Start:piece.End])
	}
	slices.Sort(texts)
	return texts
}

// placeAccelerator marks a word that starts with the source's letter, or else the first
// word. Where no letter can be typed with one key, as in Japanese, the
// source's follows in brackets, as is the custom there.
func (d *draft) placeAccelerator(a accelerator) {
	if a.sign == 0 {
		return
	}
	isSame := func(r rune) bool { return unicode.ToLower(r) == a.letter }
	isKey := func(r rune) bool {
		return unicode.IsLetter(r) && joining.ScriptOf(r) != joining.Ideographic && !unicode.Is(unicode.Hangul, r)
	}
	for _, fits := range []func(rune) bool{isSame, isKey} {
		for i, text := range d.texts {
			joinsBefore := i > 0 && !d.spaced[i] && (d.pieces[i-1] >= 0 || strings.HasSuffix(d.texts[i-1], "&"))
			endsEntity := a.sign == '&' && i+1 < len(d.texts) && d.texts[i+1] == ";"
			if d.pieces[i] < 0 && !joinsBefore && !endsEntity && startsWith(text, fits) {
				d.texts[i] = string(a.sign) + text
				return
			}
		}
	}
	last := len(d.texts) - 1
	for last > 0 && strings.Trim(d.texts[last], ".…:：") == "" {
		last--
	}
	d.texts[last] += "(" + string(a.sign) + string(unicode.ToUpper(a.letter)) + ")"
}

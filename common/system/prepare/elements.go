package prepare

import (
	"slices"
	"strings"
	"unicode"
)

// placeElements finds, for each pair of tags, the words that translate those it held. It
// fails unless they nest as in the source, with the same protected pieces inside.
func (d *draft) placeElements(s *Sentence) (placed []Element, ok bool) {
	for n, source := range s.Elements {
		e := source
		e.Start, e.End = 0, len(d.words)
		if e.parent >= 0 {
			e.Start, e.End = placed[e.parent].Start, placed[e.parent].End
		}
		if source.Start > 0 || source.End < len(s.Tokens) {
			e.Start, e.End = d.narrow(s, source, e.Start, e.End)
		}
		for _, other := range placed[:n] {
			switch {
			case other.parent != e.parent || other.End <= e.Start || e.End <= other.Start:
			case other.Start <= e.Start:
				e.Start = other.End
			default:
				e.End = other.Start
			}
		}
		if e.Start >= e.End {
			return nil, false
		}
		for i, piece := range d.pieces {
			if piece >= 0 && source.holds(piece) != e.holds(i) {
				return nil, false
			}
		}
		placed = append(placed, e)
	}
	return placed, true
}

func (e Element) holds(token int) bool { return e.Start <= token && token < e.End }

// narrow cuts from both ends of a range the words that are not linked into the element,
// and punctuation, unless the element has some at that end too.
func (d *draft) narrow(s *Sentence, source Element, start, end int) (int, int) {
	if source.Start >= source.End {
		return start, start
	}
	isSign := func(text string) bool {
		return !strings.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) })
	}
	belongs := func(i, edge int) bool {
		return slices.ContainsFunc(d.sources[i], source.holds) && (d.pieces[i] >= 0 || !isSign(d.texts[i]) || isSign(s.Tokens[edge].Text))
	}
	for start < end && !belongs(start, source.Start) {
		start++
	}
	for start < end && !belongs(end-1, source.End-1) {
		end--
	}
	return start, end
}

// join writes the words with the tags around them. Elements come outer ones first.
func (d *draft) join(elements []Element) string {
	var text strings.Builder
	for i, word := range d.texts {
		if d.spaced[i] {
			text.WriteByte(' ')
		}
		for _, e := range elements {
			if e.Start == i {
				text.WriteString(e.Open)
			}
		}
		text.WriteString(word)
		for _, e := range slices.Backward(elements) {
			if e.End == i+1 {
				text.WriteString(e.Close)
			}
		}
	}
	return text.String()
}

package extract

import (
	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/number"
)

// text is a sentence spelt for output, with a space after every word, so that
// any span is written with one copy.
type text struct {
	bytes  []byte
	starts []int32
}

func (t *text) spell(words [][]byte, moses bool) {
	appendWord := rule.AppendWord
	if moses {
		appendWord = rule.AppendMosesWord
	}
	t.bytes, t.starts = t.bytes[:0], append(t.starts[:0], 0)
	for _, word := range words {
		t.bytes = append(appendWord(t.bytes, word), ' ')
		t.starts = append(t.starts, int32(len(t.bytes)))
	}
}

func (t *text) words(start, end int32) []byte { return t.bytes[t.starts[start]:t.starts[end]] }

// setTail spells the columns after the links. An occurrence of a phrase pair
// shares a count of 1 equally among its rules.
func (x *extractor) setTail() {
	x.tail = x.tail[:0]
	count := 1 / float64(len(x.foundEnds))
	switch {
	case !x.Moses:
		x.tail = append(number.Append(append(x.tail, '\t'), count, 6), '\t')
		x.tail = append(x.tail, x.Grammar.String()...)
		if x.Grammar == rule.Phrase {
			previous, next := x.orientations(x.initial)
			x.tail = append(append(x.tail, '\t'), previous.String()...)
			x.tail = append(append(x.tail, ' '), next.String()...)
			if x.Basis != rule.WordBased {
				x.tail = append(append(x.tail, ' '), x.Basis.String()...)
			}
		}
	case x.Grammar != rule.Phrase:
		x.tail = number.Append(append(x.tail, " ||| "...), count, 6)
	}
	x.tail = append(x.tail, '\n')
}

// appendRule writes the initial phrase pair with holes, given in source order.
func (x *extractor) appendRule(dst []byte, holes []phrase) []byte {
	position := x.initial.source.start
	for i, hole := range holes {
		dst = x.appendGap(append(dst, x.sourceText.words(position, hole.source.start)...), i+1)
		position = hole.source.end
	}
	dst = x.endSide(append(dst, x.sourceText.words(position, x.initial.source.end)...))

	position = x.initial.target.start
	for range holes {
		i := nextInTarget(holes, position)
		dst = x.appendGap(append(dst, x.targetText.words(position, holes[i].target.start)...), i+1)
		position = holes[i].target.end
	}
	dst = x.endSide(append(dst, x.targetText.words(position, x.initial.target.end)...))
	return append(x.appendLinks(dst, holes), x.tail...)
}

func nextInTarget(holes []phrase, position int32) int {
	next := -1
	for i, hole := range holes {
		if hole.target.start >= position && (next < 0 || hole.target.start < holes[next].target.start) {
			next = i
		}
	}
	return next
}

func (x *extractor) appendGap(dst []byte, gap int) []byte {
	if x.Moses {
		return append(dst, rule.MosesGap+" "...)
	}
	return append(rule.AppendGap(dst, gap), ' ')
}

// endSide follows the space after a side's last symbol.
func (x *extractor) endSide(dst []byte) []byte {
	switch {
	case !x.Moses:
		dst[len(dst)-1] = '\t'
		return dst
	case x.Grammar != rule.Phrase:
		dst = append(dst, rule.MosesLabel+" "...)
	}
	return append(dst, "||| "...)
}

// appendLinks writes the links that the holes leave; there is always one.
func (x *extractor) appendLinks(dst []byte, holes []phrase) []byte {
	rest, origin := x.initial.source, x.initial.source.start
	for _, hole := range holes {
		dst = x.appendWordLinks(dst, span{rest.start, hole.source.start}, origin, holes)
		if x.Moses {
			dst = rule.AppendLink(dst, byte(hole.source.start-origin), x.targetSymbol(hole.target.start, holes))
		}
		rest.start, origin = hole.source.end, origin+hole.source.length()-1
	}
	dst = x.appendWordLinks(dst, rest, origin, holes)
	return dst[:len(dst)-1]
}

func (x *extractor) appendWordLinks(dst []byte, words span, origin int32, holes []phrase) []byte {
	for _, link := range x.links(words) {
		dst = rule.AppendLink(dst, byte(link.Source-origin), x.targetSymbol(link.Target, holes))
	}
	return dst
}

// targetSymbol is the position in the rule of a position in the target sentence.
func (x *extractor) targetSymbol(position int32, holes []phrase) byte {
	symbol := position - x.initial.target.start
	for _, hole := range holes {
		if hole.target.start < position {
			symbol -= hole.target.length() - 1
		}
	}
	return byte(symbol)
}

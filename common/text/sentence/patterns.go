package sentence

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/text/tokenize"
)

// pattern is a regular expression of the simplest kind: a series of runs of
// characters, none of which gives any back. It stands in for the regexp package,
// which is slower than Perl at this.
type pattern []run

type run struct {
	of          set
	least, most int
	cut         bool // a line end takes the place of this run
}

type set func(rune) bool

func one(of set) run      { return run{of: of, least: 1, most: 1} }
func some(of set) run     { return run{of: of, least: 1, most: math.MaxInt} }
func anyOf(of set) run    { return run{of: of, most: math.MaxInt} }
func cut(at run) run      { at.cut = true; return at }
func in(chars string) set { return func(r rune) bool { return strings.ContainsRune(chars, r) } }

func either(a, b set) set { return func(r rune) bool { return a(r) || b(r) } }

func between(low, high rune) set { return func(r rune) bool { return low <= r && r <= high } }

// apply cuts text at each match. Every pattern starts with a stop.
func (p pattern) apply(dst, text []byte) []byte {
	copied := 0
	for i := 0; i < len(text); i++ {
		if c := text[i]; c != '.' && c != '?' && c != '!' && c < "؟"[0] {
			continue
		}
		if from, to, end, ok := p.match(text, i); ok {
			dst, copied, i = append(append(dst, text[copied:from]...), '\n'), to, end-1
		}
	}
	return append(dst, text[copied:]...)
}

func (p pattern) match(text []byte, i int) (from, to, end int, ok bool) {
	for _, part := range p {
		start, count := i, 0
		for ; count < part.most && i < len(text); count++ {
			r, size := utf8.DecodeRune(text[i:])
			if !part.of(r) {
				break
			}
			i += size
		}
		if count < part.least {
			return 0, 0, 0, false
		}
		if part.cut {
			from, to = start, i
		}
	}
	return from, to, i, true
}

func isOpener(r rune) bool { return strings.ContainsRune(`'"([¿¡`, r) || unicode.Is(unicode.Pi, r) }
func isCloser(r rune) bool { return strings.ContainsRune(`'")]`, r) || unicode.Is(unicode.Pf, r) }

func isUppercase(r rune) bool { return unicode.IsUpper(r) || unicode.Is(unicode.Other_Uppercase, r) }

// mosesPasses are the cuts that Moses makes without looking at abbreviations.
func mosesPasses(language tokenize.Language, starts set) []pattern {
	dot, space, corners := in("."), in(" "), in("」』")
	question := in("?!؟।॥")
	stop, gap := either(dot, question), cut(some(space))
	passes := []pattern{
		{one(question), gap, anyOf(isOpener), one(starts)},
		{one(dot), one(dot), gap, anyOf(isOpener), one(starts)},
		{one(stop), anyOf(space), some(either(isCloser, corners)), gap, anyOf(isOpener), anyOf(space), one(starts)},
		{one(stop), gap, some(either(isOpener, corners)), anyOf(space), one(starts)},
	}
	switch language {
	case "zh", "ja":
		return append(passes,
			pattern{some(in("。．？！")), anyOf(unicode.IsSpace), {of: in(`"”„」』`), most: 1}, anyOf(unicode.IsSpace), cut(run{})},
			pattern{one(in(".?!؟")), cut(anyOf(space)), one(between(0x4e00, 0x9fff))})
	case "ur":
		quote := in(`'"„»([¿¡`)
		closer := either(quote, func(r rune) bool { return unicode.Is(unicode.Pf, r) })
		return append(passes, pattern{one(in(".?!۔")), anyOf(closer), cut(some(unicode.IsSpace)), anyOf(either(quote, isOpener)), one(between(0x600, 0x6ff))})
	}
	return passes
}

// sentenceStarts holds capitals, digits, and the script of some languages that have no capitals.
func sentenceStarts(language tokenize.Language) set {
	usual := either(isUppercase, between('0', '9'))
	block := func(first rune) set { return either(usual, between(first, first+0x7f)) }
	switch language {
	case "hi", "mr":
		return either(block(0x900), between(0xa8e0, 0xa8ff))
	case "as", "bn", "mni":
		return block(0x980)
	case "pa":
		return block(0xa00)
	case "gu":
		return block(0xa80)
	case "or":
		return block(0xb00)
	case "ta":
		return block(0xb80)
	case "te":
		return block(0xc00)
	case "kn":
		return block(0xc80)
	case "ml":
		return block(0xd00)
	case "ko":
		jamo := either(between(0x1100, 0x11ff), either(between(0x3130, 0x318f), between(0xa960, 0xa97f)))
		return either(usual, either(jamo, between(0xac00, 0xd7ff)))
	case "fa": // with the punctuation, digits and vowel signs that Arabic shares with other scripts
		shared := either(in("،؛؟ـ\u0670"), between(0x64b, 0x655))
		return either(usual, either(shared, func(r rune) bool { return unicode.Is(unicode.Arabic, r) }))
	}
	return usual
}

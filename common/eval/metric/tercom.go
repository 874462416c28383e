package metric

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
)

// tercom is the optional normalization of TER's original program, as sacreBLEU has it.
type tercom struct{ normalized, noPunctuation, asian bool }

func (t tercom) signature() string {
	return fmt.Sprintf("norm:%s|punct:%s|asian:%s", yesOrNo(t.normalized), yesOrNo(!t.noPunctuation), yesOrNo(t.asian))
}

// ideographs are Han characters, with their radicals, strokes and enclosed forms.
var ideographs = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x2e80, Hi: 0x2eff, Stride: 1}, {Lo: 0x31c0, Hi: 0x31ef, Stride: 1},
	{Lo: 0x3200, Hi: 0x4dbf, Stride: 1}, {Lo: 0x4e00, Hi: 0x9fff, Stride: 1},
	{Lo: 0xf900, Hi: 0xfaff, Stride: 1}, {Lo: 0xfe30, Hi: 0xfe4f, Stride: 1},
}}

func isWesternMark(c rune) bool { return strings.ContainsRune(`.,?:;!"()`, c) }

func isAsianMark(c rune) bool {
	const fullWidth = 0xff01 - '!'
	return c == '、' || c == '。' || c == '・' || 0x3008 <= c && c <= 0x3011 || 0x3014 <= c && c <= 0x301f ||
		0xff61 <= c && c <= 0xff65 || isWesternMark(c-fullWidth)
}

func (t tercom) apply(b *textBuffer) {
	if t.normalized {
		b.unescape()
		b.pad()
		b.splitPossessives()
		b.splitASCIIPunctuation()
		if t.asian {
			b.isolate(func(c rune) bool { return unicode.Is(ideographs, c) || isAsianMark(c) })
		}
	}
	if t.noPunctuation {
		b.text = bytes.Map(func(c rune) rune {
			if isWesternMark(c) || t.asian && isAsianMark(c) {
				return -1
			}
			return c
		}, b.text)
	}
}

// splitPossessives parts 's from its word where a space follows, or soon will.
func (b *textBuffer) splitPossessives() {
	out := b.spare[:0]
	for i, c := range b.text {
		if c == '\'' && i+2 < len(b.text) && b.text[i+1] == 's' && (b.text[i+2] == ' ' || alwaysSplit[b.text[i+2]]) {
			out = append(out, ' ')
		}
		out = append(out, c)
	}
	b.replaceWith(out)
}

package protect

import (
	"regexp"
	"slices"
	"strings"
)

// Pair is a start tag and its end tag, around text that is to be translated.
type Pair struct{ Open, Close Piece }

var (
	tagName = anchored(tagStart)
	// opaque elements hold code: XLIFF's and TMX's inline codes, and HTML's programs.
	opaque = regexp.MustCompile(`^<(?:bpt|ept|it|ut|code|script|style)[\s>]|^<ph\s|\stranslate=["']no["']`)
	blocks = strings.Fields(`address article blockquote body br caption dd div dl dt entry h1 h2 h3 h4 h5 h6 head hr html li
		listitem ol option p para row section table tbody td th thead title tr ul`)
)

func nameOf(tag string) string { return strings.TrimLeft(tagName.FindString(tag), "</") }

// IsBlock reports whether a tag parts sentences, as a paragraph or a line break does.
func IsBlock(tag string) bool { return slices.Contains(blocks, strings.ToLower(nameOf(tag))) }

// TakePairs takes the tags that pair up out of pieces. The pairs are properly nested,
// and come in the order of their start tags. An element that holds code, or no text,
// becomes one piece instead.
func TakePairs(text string, pieces []Piece) (rest []Piece, pairs []Pair) {
	var open []int // positions in rest
	for _, piece := range pieces {
		tag := text[piece.Start:piece.End]
		depth := -1
		if piece.Kind == Tag && strings.HasPrefix(tag, "</") {
			const deepest = 64 // tags such as <br> never close
			for depth = len(open) - 1; depth >= 0 && !strings.EqualFold(nameOf(text[rest[open[depth]].Start:]), nameOf(tag)); depth-- {
				if len(open)-depth > deepest {
					depth = 0
				}
			}
		}
		if depth < 0 {
			if piece.Kind == Tag && tag[1] != '/' && !strings.HasSuffix(tag, "/>") && nameOf(tag) != "" {
				open = append(open, len(rest))
			}
			rest = append(rest, piece)
			continue
		}
		i := open[depth]
		start := rest[i]
		if open = open[:depth]; opaque.MatchString(text[start.Start:start.End]) || strings.TrimSpace(text[start.End:piece.Start]) == "" {
			for len(pairs) > 0 && pairs[len(pairs)-1].Open.Start > start.Start {
				pairs = pairs[:len(pairs)-1]
			}
			rest = append(rest[:i], Piece{start.Start, piece.End, Tag, true})
		} else {
			rest, pairs = slices.Delete(rest, i, i+1), append(pairs, Pair{start, piece})
		}
	}
	slices.SortFunc(pairs, func(a, b Pair) int { return a.Open.Start - b.Open.Start })
	return rest, pairs
}

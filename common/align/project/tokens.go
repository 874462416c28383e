// Package project carries things along word links: the links themselves to other
// tokens of the same sentences, and labels of words to the other language.
package project

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"unicode"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// ErrOtherSentence says that two tokenizations are not of one sentence.
var ErrOtherSentence = errors.New("not the same sentence")

// mostLinks bounds the links of one pair, which grow as a product.
const mostLinks = 1 << 20

// span is the tokens from first to last. It is empty if last < first.
type span struct{ first, last int32 }

// Carrier moves links from one tokenization to another. A token's links go to every
// token that shares a character with it. The zero value is ready; each goroutine
// needs its own.
type Carrier struct {
	spellers [2]speller
	// overlaps pairs the old and new tokens that share a character, as Source and Target.
	overlaps []corpus.Link
	images   [2][]span // by side, the new tokens of each old one
	links    []corpus.Link
}

// Carry gives the links of a pair between other tokens. They last until the next call.
func (c *Carrier) Carry(pair *corpus.AlignedPair, sourceTokens, targetTokens [][]byte) ([]corpus.Link, error) {
	for side, tokens := range [2][2][][]byte{{pair.Source, sourceTokens}, {pair.Target, targetTokens}} {
		if !c.relate(tokens) {
			return nil, fmt.Errorf("%s and %s are %w", stream.Quote(corpus.AppendJoined(nil, tokens[1])),
				stream.Quote(corpus.AppendJoined(nil, tokens[0])), ErrOtherSentence)
		}
		c.images[side] = c.appendImages(c.images[side][:0], len(tokens[0]))
	}
	c.links = c.links[:0]
	for _, link := range pair.Links {
		sources, targets := c.images[0][link.Source], c.images[1][link.Target]
		if len(c.links)+int(sources.last-sources.first+1)*int(targets.last-targets.first+1) > mostLinks {
			return nil, fmt.Errorf("the pair would have over %d links; split it into sentences", mostLinks)
		}
		for i := sources.first; i <= sources.last; i++ {
			for j := targets.first; j <= targets.last; j++ {
				c.links = append(c.links, corpus.Link{Source: i, Target: j})
			}
		}
	}
	return corpus.SortLinks(c.links), nil
}

func (c *Carrier) appendImages(images []span, tokens int) []span {
	for range tokens {
		images = append(images, span{0, -1})
	}
	for _, overlap := range c.overlaps {
		image := &images[overlap.Source]
		if image.last < 0 {
			image.first = overlap.Target
		}
		image.first, image.last = min(image.first, overlap.Target), max(image.last, overlap.Target)
	}
	return images
}

// relate finds the overlaps of two tokenizations, or reports that they differ too much.
func (c *Carrier) relate(tokens [2][][]byte) bool {
	c.overlaps = c.overlaps[:0]
	// Whichever is the old one, they are compared in the same order. So links that are
	// carried there and back meet the same overlaps twice.
	order := slices.CompareFunc(tokens[0], tokens[1], slices.Compare[[]byte])
	if order == 0 {
		for i := range int32(len(tokens[0])) {
			c.overlaps = append(c.overlaps, corpus.Link{Source: i, Target: i})
		}
		return true
	}
	if order > 0 {
		tokens[0], tokens[1] = tokens[1], tokens[0]
	}
	same := c.match(c.spellers[0].spell(tokens[0]), c.spellers[1].spell(tokens[1]))
	if len(tokens[0]) > 0 && len(tokens[1]) > 0 {
		if len(c.overlaps) == 0 {
			c.overlaps = append(c.overlaps, corpus.Link{})
		}
		c.adopt(len(tokens[0]))
		c.invert()
		c.adopt(len(tokens[1]))
		c.invert()
	}
	if order > 0 {
		c.invert()
	}
	return same
}

func (c *Carrier) invert() {
	for i, overlap := range c.overlaps {
		c.overlaps[i] = corpus.Link{Source: overlap.Target, Target: overlap.Source}
	}
}

// adopt finds a place for each Source token without an overlap, such as SentencePiece's
// lone ▁: with the token after it, or at the end with the one before.
func (c *Carrier) adopt(tokens int) {
	slices.SortFunc(c.overlaps, func(a, b corpus.Link) int { return cmp.Or(int(a.Source-b.Source), int(a.Target-b.Target)) })
	known, next := c.overlaps, 0
	for i := range int32(tokens) {
		for next < len(known)-1 && known[next].Source < i {
			next++
		}
		if known[next].Source != i {
			c.overlaps = append(c.overlaps, corpus.Link{Source: i, Target: known[next].Target})
		}
	}
}

// match walks two spellings together. Where they differ, as after normalized
// punctuation, the stretches up to their next agreement stand for each other. It
// reports whether most letters agree.
func (c *Carrier) match(a, b []character) bool {
	const tolerance = 5 // one letter in so many may differ
	all, differing := letters(a)+letters(b), 0
	for len(a)+len(b) > 0 {
		m, n := 1, 1
		if len(a) == 0 || len(b) == 0 || a[0].folded != b[0].folded {
			m, n = nextAgreement(a, b)
			if !hasUnknown(a[:m]) && !hasUnknown(b[:n]) {
				differing += letters(a[:m]) + letters(b[:n])
			}
		}
		for k := 0; k < max(m, n) && min(m, n) > 0; k++ {
			c.overlap(a[k*m/max(m, n)], b[k*n/max(m, n)])
		}
		a, b = a[m:], b[n:]
	}
	return differing*tolerance <= all
}

func (c *Carrier) overlap(a, b character) {
	for i := a.first; i <= a.last; i++ {
		for j := b.first; j <= b.last; j++ {
			if overlap := (corpus.Link{Source: i, Target: j}); len(c.overlaps) == 0 || c.overlaps[len(c.overlaps)-1] != overlap {
				c.overlaps = append(c.overlaps, overlap)
			}
		}
	}
}

// nextAgreement is the fewest characters to skip in each so that they agree again: in
// several characters after a long skip, in one after a short one, or by both ending.
func nextAgreement(a, b []character) (m, n int) {
	const longestSkip, shortSkip, run = 64, 2, 3
	for skipped := 1; skipped <= longestSkip; skipped++ {
		for m = max(skipped-len(b), 0); m <= min(skipped, len(a)); m++ {
			restA, restB, needed := a[m:], b[skipped-m:], run
			if skipped <= shortSkip && max(m, skipped-m) == 1 {
				needed = 1
			}
			if slices.EqualFunc(restA[:min(needed, len(restA))], restB[:min(needed, len(restB))], sameCharacter) {
				return m, skipped - m
			}
		}
	}
	return min(len(a), longestSkip/2), min(len(b), longestSkip/2)
}

func sameCharacter(a, b character) bool { return a.folded == b.folded }

func hasUnknown(text []character) bool {
	return slices.ContainsFunc(text, func(c character) bool { return c.folded == unknown })
}

func letters(text []character) (count int) {
	for _, c := range text {
		if unicode.IsLetter(c.folded) || unicode.IsDigit(c.folded) {
			count++
		}
	}
	return count
}

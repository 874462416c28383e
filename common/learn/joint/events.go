package joint

import (
	"slices"

	"phrasepipe/common/format/corpus"
)

// word numbers a side's frequent words, after these.
type word = uint16

const (
	rare word = iota
	before
	after
	null
	firstWord
)

const (
	historySize = 5
	reach       = 3 // of the source window, to each side of the anchor
	windowSize  = 2*reach + 1
	maxJump     = 8
	jumpClasses = 2*maxJump + 2 // the last is the end of the sentence
)

// event is one prediction: an output, given some target words and the source
// words around an anchor.
type event struct {
	anchor  int32
	history [historySize]word
	output  word
}

// pair is an aligned sentence pair.
type pair struct {
	source, target []word
	// sourceOf and targetOf give each word's middle link, or -1.
	sourceOf, targetOf []int32
	// affiliation is sourceOf, with an unlinked word taking that of the next linked
	// one, or else of the last (Devlin et al. 2014, section 2).
	affiliation []int32
	counts      []int32
}

func at(words []word, i int) word {
	switch {
	case i < 0:
		return before
	case i >= len(words):
		return after
	}
	return words[i]
}

// setLinks takes links that are in range and sorted by either side, then the other.
func (p *pair) setLinks(links []corpus.Link) {
	p.sourceOf = p.middles(p.sourceOf, len(p.target), links, func(l corpus.Link) (int32, int32) { return l.Target, l.Source })
	p.targetOf = p.middles(p.targetOf, len(p.source), links, func(l corpus.Link) (int32, int32) { return l.Source, l.Target })
	p.affiliation = inherit(append(p.affiliation[:0], p.sourceOf...))
}

func (p *pair) middles(dst []int32, length int, links []corpus.Link, ends func(corpus.Link) (from, to int32)) []int32 {
	dst, p.counts = slices.Grow(dst[:0], length)[:length], append(p.counts[:0], make([]int32, length)...)
	for i := range dst {
		dst[i] = -1
	}
	for _, link := range links {
		from, _ := ends(link)
		p.counts[from]++
	}
	for _, link := range links {
		if from, to := ends(link); p.counts[from] > 0 {
			dst[from] = to
			p.counts[from] -= 2
		}
	}
	return dst
}

func inherit(positions []int32) []int32 {
	next := int32(0)
	for _, position := range positions {
		if position >= 0 {
			next = position
		}
	}
	for i, position := range slices.Backward(positions) {
		if position >= 0 {
			next = position
		}
		positions[i] = next
	}
	return positions
}

// history is count target words from position i on, in steps of step.
func (p *pair) history(i, step, count int) (words [historySize]word) {
	for k := range count {
		words[k] = at(p.target, i+k*step)
	}
	return words
}

type outputKind int

const (
	targetWords outputKind = iota
	sourceWords
	jumps
)

// task is one way of predicting a pair. A model has a network for each.
type task struct {
	name     string
	outputs  outputKind
	history  int  // how many of an event's words count
	anchored bool // it sees the source sentence, and a window around the anchor
	events   func(dst []event, p *pair) []event
}

// The decoder's language model already reads from left to right.
var tasks = []task{
	{"right-to-left", targetWords, 3, true, rightToLeft},
	{"lexical", targetWords, 0, true, lexical},
	{"inverse", sourceWords, historySize, false, inverse},
	{"target-jump", jumps, 3, true, targetJumps},
	{"source-jump", jumps, 0, true, sourceJumps},
}

// rightToLeft predicts each target word from those after it and the source.
func rightToLeft(dst []event, p *pair) []event {
	for i, e := range p.target {
		dst = append(dst, event{p.affiliation[i], p.history(i+1, 1, 3), e})
	}
	return append(dst, event{-1, p.history(0, 1, 3), before})
}

// lexical predicts what each source word becomes, which may be nothing.
func lexical(dst []event, p *pair) []event {
	for j, i := range p.targetOf {
		e := null
		if i >= 0 {
			e = p.target[i]
		}
		dst = append(dst, event{anchor: int32(j), output: e})
	}
	return dst
}

// inverse predicts each source word from the target words around its link.
func inverse(dst []event, p *pair) []event {
	for j, i := range p.targetOf {
		window := [historySize]word{null, null, null, null, null}
		if i >= 0 {
			window = p.history(int(i)-historySize/2, 1, historySize)
		}
		dst = append(dst, event{history: window, output: p.source[j]})
	}
	return dst
}

func jumpClass(distance int32) word { return word(min(max(distance, -maxJump), maxJump) + maxJump) }

// targetJumps predicts where in the source the next linked target word is.
func targetJumps(dst []event, p *pair) []event {
	previous := int32(-1)
	for i, j := range p.sourceOf {
		if j >= 0 {
			dst, previous = append(dst, event{previous, p.history(i-1, -1, 3), jumpClass(j - previous)}), j
		}
	}
	return append(dst, event{previous, p.history(len(p.target)-1, -1, 3), jumpClasses - 1})
}

// sourceJumps predicts how far each linked source word lands from the one before.
func sourceJumps(dst []event, p *pair) []event {
	previous := int32(-1)
	for j, i := range p.targetOf {
		if i >= 0 {
			dst, previous = append(dst, event{anchor: int32(j), output: jumpClass(i - previous)}), i
		}
	}
	return dst
}

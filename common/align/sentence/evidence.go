package sentence

import (
	"math"
)

// The evidence of words is IBM Model 1's (Brown et al. 1993), as a ratio to the two
// sides being unrelated. Each token e of a group multiplies it by
//
//	miss(e) + Σ δ(f | e) t(f|e) / p(f)
//
// where f runs over the tokens of the other side, and δ is the chance of f's place.

// witness gives the evidence of one side's words.
type witness struct {
	side       int
	own, other *text
	*forecast
	matches []match
	cursors []int32 // by stem of the other side: where its occurrences were last entered
}

func newWitness(texts [2]*text, side int, f *forecast) *witness {
	return &witness{side: side, own: texts[side], other: texts[1-side], forecast: f, cursors: make([]int32, texts[1-side].stems.Len())}
}

// match is a token of the other side that one of a sentence's tokens guessed.
type match struct {
	own, other int32
	lift       float32
}

// findMatches lists those of a sentence among some sentences of the other side, in
// the order of its tokens.
func (w *witness) findMatches(sentence, from, to int) {
	w.matches = w.matches[:0]
	first, end := int32(w.other.starts[from]), int32(w.other.starts[to])
	for own := w.own.starts[sentence]; own < w.own.starts[sentence+1]; own++ {
		o := w.outlooks[own]
		for _, g := range w.guesses[o.from:o.to] {
			places, at := w.other.occurrences[g.stem], int(w.cursors[g.stem])
			for at > 0 && places[at-1] >= first {
				at--
			}
			for at < len(places) && places[at] < first {
				at++
			}
			w.cursors[g.stem] = int32(at)
			for lift := g.lift / o.miss; at < len(places) && places[at] < end; at++ {
				w.matches = append(w.matches, match{int32(own), places[at], lift})
			}
		}
	}
}

// logMiss is the evidence of a sentence if nothing matches.
func (w *witness) logMiss(sentence int) float64 {
	all := product{value: 1}
	for _, o := range w.outlooks[w.own.starts[sentence]:w.own.starts[sentence+1]] {
		all.times(o.miss)
	}
	return all.log()
}

// product multiplies many factors with few logarithms.
type product struct{ value, logs float64 }

func (p *product) times(factor float32) {
	if p.value *= float64(factor); p.value > 1e200 || p.value < 1e-200 {
		p.fold()
	}
}

func (p *product) fold() { p.value, p.logs = 1, p.log() }

func (p *product) log() float64 { return p.logs + math.Log(p.value) }

// testify gives the evidence for each arc of a lattice.
func (w *witness) testify(arcs []arc, order wordOrder) []float32 {
	covering := make([][]int32, len(w.own.sentences))
	for k := range arcs {
		if a := &arcs[k]; a.pairs() {
			for i := a.first()[w.side]; i < a.last()[w.side]; i++ {
				covering[i] = append(covering[i], int32(k))
			}
		}
	}
	evidence := make([]float32, len(arcs))
	for i, list := range covering {
		if len(list) == 0 {
			continue
		}
		from, to := math.MaxInt, 0
		for _, k := range list {
			from, to = min(from, arcs[k].first()[1-w.side]), max(to, arcs[k].last()[1-w.side])
		}
		w.findMatches(i, from, to)
		logMiss := w.logMiss(i)
		for _, k := range list {
			evidence[k] += float32(logMiss + w.logMatches(arcs[k].first(), arcs[k].shape(), order))
		}
	}
	return evidence
}

// logMatches is what the matches in hand add to the evidence for a group.
func (w *witness) logMatches(start point, s shape, order wordOrder) float64 {
	ownFirst, otherFirst := start[w.side], start[1-w.side]
	ownLength, otherLength := w.own.length(ownFirst, s[w.side]), w.other.length(otherFirst, s[1-w.side])
	ownOffset, otherOffset := float32(w.own.offsets[ownFirst]), float32(w.other.offsets[otherFirst])
	first, end := int32(w.other.starts[otherFirst]), int32(w.other.starts[otherFirst+s[1-w.side]])
	sharpness, tokens := order.sharpness(float64(ownLength+otherLength)/2), float32(max(end-first, 1))

	all, current, lifts := product{value: 1}, int32(-1), float32(0)
	var density kernel
	for _, m := range w.matches {
		if m.other < first || m.other >= end {
			continue
		}
		if m.own != current {
			all.times(1 + lifts/tokens)
			current, lifts = m.own, 0
			density = order.around((w.own.tokens[m.own].place-ownOffset)/float32(ownLength), sharpness)
		}
		lifts += m.lift * density.at((w.other.tokens[m.other].place-otherOffset)/float32(otherLength))
	}
	all.times(1 + lifts/tokens)
	return all.log()
}

package sentence

import (
	"math"

	"phrasepipe/common/sys/parallel"
)

// search aligns the window near some anchors, and fits the model to the result.
func (w *window) search(anchors []point, margin int) ([]arc, error) {
	const (
		beam  = 15  // how far below the best path, in the sketch, another is kept
		steps = 2   // of EM
		price = 0.2 // of proposing a group; a less likely one is better left unpaired
	)
	if !w.holds(w.end) {
		anchors = newWitness(w.texts, source, w.forecasts[source]).bridge(anchors, w.end, w.cells/8)
	}
	c := newCorridor(anchors, w.end, margin, w.cells)
	sketch, err := newSketch(w.texts, w.forecasts[source], c, w.structure.longest(), w.threads)
	if err != nil {
		return nil, err
	}
	w.lattice.prune(c, func(start point, kind int) float64 {
		switch {
		case kind >= pairedShapes:
			return w.form(start, kind)
		case w.structure.shape[kind] == never:
			return never
		}
		return w.form(start, kind) + 2*wordWeight*float64(sketch.evidence(start, shapes[kind]))
	}, beam, w.cells*2/5)

	chance, err := w.chanceEvidence()
	if err == nil {
		err = w.scoreWords(w.lattice.arcs, chance)
	}
	if err != nil {
		return nil, err
	}
	for range steps {
		w.weigh()
		w.fit()
	}
	w.weigh()
	return w.lattice.choose(price), nil
}

// wordWeight tempers the evidence of words. The two sides give the same evidence twice,
// and words are not independent.
const wordWeight = 0.45

// scoreWords gives each paired arc the evidence of its words, less an offset.
func (w *window) scoreWords(arcs []arc, offset float32) error {
	var evidence [2][]float32
	err := parallel.For(w.threads, len(evidence), func(_, side int) error {
		evidence[side] = newWitness(w.texts, side, w.forecasts[side]).testify(arcs, w.order)
		return nil
	})
	for k := 0; k < len(arcs) && err == nil; k++ {
		if arcs[k].pairs() {
			arcs[k].words = wordWeight*(evidence[source][k]+evidence[target][k]) - offset
		}
	}
	return err
}

// chanceEvidence is ln of the mean ratio that the words of unrelated sentences give. It
// would be 0 if the model were exact, but all sentences tend to start and end alike.
func (w *window) chanceEvidence() (float32, error) {
	const fewest, most = 10, 400
	// More than this, from one pair or on average, comes from repeated text.
	const strongest, highest = 5, 2
	count := min(w.end[source], w.end[target], most)
	if count < fewest {
		return 0, nil
	}
	strangers := make([]arc, count)
	for n := range strangers {
		strangers[n].start = [2]int32{int32(n * w.end[source] / count), int32((n + count/2) % count * w.end[target] / count)}
	}
	err, total := w.scoreWords(strangers, 0), 0.0
	for _, a := range strangers {
		total += math.Exp(float64(min(a.words, strongest)))
	}
	return float32(min(max(math.Log(total/float64(count)), 0), highest)), err
}

func (w *window) weigh() {
	for k := range w.lattice.arcs {
		if a := &w.lattice.arcs[k]; int(a.kind) < len(shapes) {
			// A shape that has just become too rare must not cut the lattice in two.
			if form := w.form(a.first(), int(a.kind)); form > never {
				a.score = form + float64(a.words)
			}
		}
	}
	w.lattice.weigh()
}

// fit is a step of EM for the models of lengths and structure.
func (w *window) fit() {
	var lengths lengthCounts
	w.counts = structureCounts{}
	for k := range w.lattice.arcs {
		a := &w.lattice.arcs[k]
		if int(a.kind) >= len(shapes) || a.posterior < 1e-3 {
			continue
		}
		w.counts.shape[a.kind] += a.posterior
		var ends [2]ending
		for side, t := range w.texts {
			lines := t.sentences[a.first()[side]:a.last()[side]]
			for i := range lines {
				r := inner
				if !a.pairs() {
					r = unpaired
				} else if i == len(lines)-1 {
					r, ends[side] = closing, lines[i].ending
				}
				w.counts.look[side][r][lines[i].look()] += a.posterior
			}
		}
		if a.pairs() {
			w.counts.agreement[ends[source]][ends[target]] += a.posterior
			f, e := w.extentsOf(a.first(), a.shape())
			lengths.add(w.lengths, f, e, a.posterior)
		}
	}
	w.lengths.estimate(&lengths)
	w.refresh()
}

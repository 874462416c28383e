package scoring

import (
	"io"
	"slices"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/groupby"
)

// writeTable is the third pass.
func (j *job) writeTable(bySource *groupby.Store, out io.Writer) (unlisted int, err error) {
	j.discounts = j.Smoothing.discounts(&j.census)
	if j.grammar == rule.LeftToRight {
		j.Extras = append([]Extra{insertion, deletion}, j.Extras...)
	}
	format := j.newFormat()
	var writers []*tableWriter
	err = bySource.Drain(func() func(*groupby.Piece) error {
		w := &tableWriter{out: out, printer: printer{format: format}}
		w.job, w.lexicon = j, j.Lexicon
		w.needsWords = slices.ContainsFunc(j.Extras, func(e Extra) bool { return e.needsWords })
		writers = append(writers, w)
		return w.writePiece
	})
	for _, w := range writers {
		unlisted += w.unlistedRules
	}
	return unlisted, err
}

// scoredRule is all that is known about the rule being written.
type scoredRule struct {
	job *job
	weigher
	pairing                    pairing
	links, backwardLinks       links // the second is nil if it is the same
	count                      count
	sourceTotals, targetTotals totals
	orientations               orientationCounts
	searcher                   searcher
}

type tableWriter struct {
	scoredRule
	printer       printer
	out           io.Writer
	needsWords    bool
	unlistedRules int

	piece             *groupby.Piece
	sorted            sortedPiece
	scores            []float64
	sourceText        []byte
	table, reordering []byte
}

func (w *tableWriter) writePiece(piece *groupby.Piece) error {
	w.piece = piece
	if err := w.sorted.load(piece); err != nil {
		return err
	}
	for group, rest := []entry(nil), w.sorted.entries; len(rest) > 0; {
		group, rest = w.sorted.cutGroup(rest)
		if err := w.writeSource(group); err != nil {
			return err
		}
	}
	if piece.Size() > 2*w.job.pool.PieceSize {
		w.sorted = sortedPiece{} // one frequent source made it large
	}
	return w.flush()
}

func (w *tableWriter) flush() error {
	err := w.piece.AwaitTurn()
	if err == nil {
		_, err = w.out.Write(w.table)
	}
	if err == nil && len(w.reordering) > 0 {
		_, err = w.job.ReorderingOut.Write(w.reordering)
	}
	w.table, w.reordering = w.table[:0], w.reordering[:0]
	return err
}

func (w *tableWriter) writeSource(group []entry) error {
	w.sourceTotals = totals{}
	for i := range group {
		w.sourceTotals.add(group[i].count)
	}
	w.source.decode(&fields{record: w.sorted.source(&group[0])})
	model, pooled := w.job.Reordering, orientationCounts{}
	if model != nil && model.BySource {
		for i := range group {
			w.decode(fields{w.sorted.record(&group[i]), int(group[i].sourceLength)})
			pooled.add(&w.orientations)
		}
	}
	if group = w.prune(group); len(group) == 0 {
		return nil
	}
	w.sourceText = w.printer.appendSide(w.sourceText[:0], &w.source, &w.printer.sourceWords, inOrder)
	for i := range group {
		w.decode(fields{w.sorted.record(&group[i]), int(group[i].sourceLength)})
		start := len(w.table)
		w.table = w.printer.appendSide(append(w.table, w.sourceText...), &w.target, &w.printer.targetWords, w.pairing)
		if model != nil && !model.BySource {
			w.appendReordering(w.table[start:], &w.orientations, w.count)
		}
		w.table = w.printer.appendColumns(w.table, w.score(), &w.scoredRule)
		if len(w.table) > 8*w.job.pool.PieceSize {
			if err := w.flush(); err != nil {
				return err
			}
		}
	}
	if model != nil && model.BySource {
		if !w.job.Moses {
			w.sourceText = append(w.sourceText, '\t') // an empty target
		}
		w.appendReordering(w.sourceText, &pooled, w.sourceTotals.count)
	}
	return nil
}

// decode reads what follows the source in a record of tally.
func (r *scoredRule) decode(f fields) {
	r.count = f.count()
	r.target.decode(&f)
	r.pairing, r.links, r.backwardLinks = pairing(f.uvarint()), f.bytes(), nil
	if f.uvarint() != 0 {
		r.backwardLinks = f.bytes()
	}
	r.targetTotals.decode(&f, r.job.Smoothing)
	if r.job.orientations {
		for direction := range r.orientations {
			for o := range r.job.outcomes {
				r.orientations[direction][o] = f.count()
			}
		}
	}
}

// score gives p(f|e), lex(f|e), p(e|f), lex(e|f) and the extras.
func (w *tableWriter) score() []float64 {
	w.unlisted = false
	forward, backward := w.weighBothWays()
	if w.unlisted {
		w.unlistedRules++
	}
	d := &w.job.discounts
	w.scores = append(w.scores[:0],
		d.probability(w.count, &w.targetTotals, &w.sourceTotals), backward,
		d.probability(w.count, &w.sourceTotals, &w.targetTotals), forward)
	if w.needsWords {
		w.compareWords()
	}
	for i := range w.job.Extras {
		w.scores = w.job.Extras[i].append(w.scores, &w.scoredRule)
	}
	if w.job.Adapted != nil {
		w.lexicon = w.job.Adapted
		adaptedForward, adaptedBackward := w.weighBothWays()
		w.lexicon = w.job.Lexicon
		w.scores = append(w.scores, gainOver(adaptedBackward, backward), gainOver(adaptedForward, forward))
	}
	return w.scores
}

func (w *tableWriter) weighBothWays() (forward, backward float64) {
	forward, backward = w.lexicalWeights(w.links)
	if w.backwardLinks != nil {
		_, backward = w.lexicalWeights(w.backwardLinks)
	}
	return forward, backward
}

// gainOver is 1 where a very long rule's weights have underflowed.
func gainOver(adapted, general float64) float64 {
	if adapted == 0 || general == 0 {
		return 1
	}
	return adapted / general
}

func (w *tableWriter) appendReordering(sides []byte, counts *orientationCounts, total count) {
	w.scores = w.job.appendOrientationScores(w.scores[:0], counts, total)
	w.reordering = append(w.printer.appendNumbers(append(w.reordering, sides...), w.scores...), '\n')
}

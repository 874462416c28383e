package hmm

import (
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/vocab"
)

// maximize is the M step. It uses up sums.
func (l *learner) maximize(p pass, sums *tally, moves *[2]moveCounts) error {
	if !p.model1 {
		for side := range l.model.moves {
			l.model.moves[side].estimate(&moves[side])
		}
	}
	builders := make([]tableBuilder, l.budget.Threads)
	sums.slots = nil
	l.rebuild(&builders[0], wholeWord, sums.each)
	sums.sums = nil
	return parallel.For(len(builders), views-1, func(id, i int) error {
		v := wholeWord + 1 + i
		sources, targets := l.coarsening(source, v), l.coarsening(target, v)
		l.rebuild(&builders[id], v, func(add func(f, e vocab.ID, count float32)) {
			l.model.tables[wholeWord].each(func(f, e vocab.ID, count float32) { add(sources[f], targets[e], count) })
		})
		return nil
	})
}

// coarsening maps whole words to a view.
func (l *learner) coarsening(side, v int) []vocab.ID {
	ids := make([]vocab.ID, len(l.words[side]))
	for id, w := range l.words[side] {
		ids[id] = w.id[v]
	}
	return ids
}

// rebuild sums counts into a view's table and its words' totals.
func (l *learner) rebuild(b *tableBuilder, v int, each func(add func(f, e vocab.ID, count float32))) {
	sources, targets := l.model.sides[source].stats[v], l.model.sides[target].stats[v]
	b.build(&l.model.tables[v], len(sources), len(targets), each)
	for _, stats := range [][]wordStats{sources, targets} {
		for id := range stats {
			stats[id].links = 0
		}
	}
	l.model.tables[v].each(func(f, e vocab.ID, count float32) {
		sources[f].links += count
		targets[e].links += count
	})
}

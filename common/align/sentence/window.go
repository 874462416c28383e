package sentence

import "phrasepipe/common/sys/parallel"

// model is what has been learnt of two documents. It passes from window to window.
type model struct {
	lengths   *lengthModel
	counts    structureCounts
	order     wordOrder
	trust     [noClue]float64
	knowledge knowledge
}

func newModel(lengths *lengthModel) model {
	return model{lengths: lengths, order: usualOrder, trust: usualTrust}
}

// window is the stretch of both documents that is being aligned.
type window struct {
	*model
	limits
	threads int
	texts   [2]*text
	end     point

	structure structure
	// extents has the length of each run of sentences, by its first and their number less 1.
	extents   [2][][longestGroup]extent
	lexicon   *lexicon
	lessons   []lesson
	forecasts [2]*forecast
	lattice   *lattice
}

func (w *window) read(sentences [2][]sentence, dictionary *Dictionary) error {
	w.end = point{len(sentences[source]), len(sentences[target])}
	err := parallel.For(w.threads, len(sentences), func(_, side int) error {
		w.texts[side] = newText(sentences[side])
		return nil
	})
	if err != nil {
		return err
	}
	w.lexicon = newLexicon(w.texts)
	dictionary.advise(w.lexicon)
	w.knowledge.advise(w.lexicon)
	w.refresh()
	w.forecast()
	return nil
}

func (w *window) forecast() {
	for side := range w.forecasts {
		w.forecasts[side] = w.lexicon.forecast(side, w.lessons, &w.trust)
	}
}

// refresh brings the window's scores up to date with the model.
func (w *window) refresh() {
	w.structure.estimate(&w.counts, [2][]sentence{w.texts[source].sentences, w.texts[target].sentences})
	for side, t := range w.texts {
		w.extents[side] = w.extents[side][:0]
		for i := range t.sentences {
			var runs [longestGroup]extent
			for n := range min(longestGroup, len(t.sentences)-i) {
				runs[n] = w.lengths.extent(side, t.length(i, n+1))
			}
			w.extents[side] = append(w.extents[side], runs)
		}
	}
}

func (w *window) extentsOf(start point, s shape) (f, e extent) {
	return w.extents[source][start[source]][s[source]-1], w.extents[target][start[target]][s[target]-1]
}

// form scores an arc by all but its words.
func (w *window) form(start point, kind int) float64 {
	if kind >= sourceGapLine {
		return 0
	}
	s, score := shapes[kind], w.structure.shape[kind]
	if kind >= pairedShapes {
		side := kind - pairedShapes
		return score + w.structure.look[side][unpaired][w.texts[side].sentences[start[side]].look()]
	}
	var ends [2]ending
	looks := 0.0
	for side, t := range w.texts {
		lines := t.sentences[start[side]:][:s[side]]
		last := &lines[len(lines)-1]
		for i := range len(lines) - 1 {
			looks += w.structure.look[side][inner][lines[i].look()]
		}
		looks, ends[side] = looks+w.structure.look[side][closing][last.look()], last.ending
	}
	f, e := w.extentsOf(start, s)
	return score + looks + w.structure.agreement[ends[source]][ends[target]] + w.lengths.score(s, f, e)
}

// align searches a window several times, each with what the last one taught.
func (w *window) align(landmarks []point) (groups []arc, err error) {
	// What earlier windows taught is enough, unless it leaves so many groups in doubt.
	const enoughLessons, tolerated = 2000, 0.05
	const margin = 3 // how far from its anchors a search looks
	if groups, err = w.search(landmarks, margin); err != nil {
		return nil, err
	}
	doubt := 0.0
	for _, g := range groups {
		doubt += 1 - g.posterior
	}
	if w.knowledge.lessons > enoughLessons && doubt < tolerated*float64(len(groups)) {
		if longestLeap(sureEnds(groups), w.end) < slack/3 {
			return groups, nil
		}
		return w.search(sureEnds(groups), 1)
	}
	// Two rounds are enough, unless they find or lose a whole passage.
	const leastRounds, mostRounds = 2, 5
	anchors := sureEnds(groups)
	for round, moved := 0, false; round < leastRounds || moved && round < mostRounds; round++ {
		if round == 0 || moved || len(groups) < w.sentences/2 {
			if err = w.learn(groups); err != nil {
				return nil, err
			}
		}
		if groups, err = w.search(anchors, margin); err != nil {
			return nil, err
		}
		before := len(anchors)
		anchors = sureEnds(groups)
		moved = round > 0 && max(len(anchors)-before, before-len(anchors)) > max(before/25, slack)
	}
	return groups, nil
}

// longestLeap is the most sentences of a side between one point and the next.
func longestLeap(points []point, end point) (lines int) {
	from := point{}
	for _, to := range append(points, end) {
		lines, from = max(lines, to[source]-from[source], to[target]-from[target]), to
	}
	return lines
}

// sureEnds gives the two ends of each sure group that has a neighbor on each side, where
// the words around do not speak against it. In a gap, lengths alone can agree by chance.
func sureEnds(groups []arc) (points []point) {
	const around, against = 3, -2
	for n := 1; n+1 < len(groups); n++ {
		g, words := &groups[n], float32(0)
		for k := max(n-around, 0); k < min(n+around+1, len(groups)); k++ {
			words += groups[k].words
		}
		if g.posterior > sure && words > against && groups[n-1].last() == g.first() && g.last() == groups[n+1].first() {
			points = append(points, g.first(), g.last())
		}
	}
	return points
}

// learn replaces the window's lessons with those that the groups give.
func (w *window) learn(groups []arc) error {
	for i := range w.lessons {
		w.lexicon.count(&w.lessons[i], -1)
	}
	w.lessons = chooseLessons(w.texts, groups, w.wordPairs)
	if err := w.lexicon.link(w.lessons, w.threads); err != nil {
		return err
	}
	for i := range w.lessons {
		w.lexicon.count(&w.lessons[i], 1)
	}
	w.trust, w.order = w.lexicon.trust(), fitOrder(w.texts, w.lessons)
	w.forecast()
	return nil
}

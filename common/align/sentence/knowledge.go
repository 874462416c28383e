package sentence

import "phrasepipe/common/sys/vocab"

// stemPairs is a set of pairs of stems, known by their keys, that outlasts a window.
type stemPairs struct {
	numbers vocab.KeySet
	keys    [][2]uint64
}

func (p *stemPairs) add(f, e uint64) (number uint32, isNew bool) {
	if number, isNew = p.numbers.Add(vocab.Mix(vocab.Mix(0, f), e)); isNew {
		p.keys = append(p.keys, [2]uint64{f, e})
	}
	return number, isNew
}

// each visits the pairs whose stems both occur in a window.
func (p *stemPairs) each(texts [2]*text, visit func(number int, f, e stem)) {
	for number, keys := range p.keys {
		if f, ok := texts[source].stems.Find(keys[source]); ok {
			if e, ok := texts[target].stems.Find(keys[target]); ok {
				visit(number, f, e)
			}
		}
	}
}

// knowledge is the counts of the lessons of earlier windows.
type knowledge struct {
	pairs   stemPairs
	links   []float32 // by pair
	seen    [2]map[uint64]float32
	lessons int
}

// add counts some lessons. Past mostKnown pairs of stems, it starts afresh.
func (k *knowledge) add(l *lexicon, lessons []lesson, mostKnown int) {
	if k.seen[source] == nil || len(k.links) > mostKnown {
		*k = knowledge{seen: [2]map[uint64]float32{{}, {}}}
	}
	keys := [2][]uint64{l.texts[source].stems.Keys(), l.texts[target].stems.Keys()}
	for _, lesson := range lessons {
		for _, link := range lesson.links {
			stems := l.entries[link.entry].stems
			number, isNew := k.pairs.add(keys[source][stems[source]], keys[target][stems[target]])
			if isNew {
				k.links = append(k.links, 0)
			}
			k.links[number] += link.count
		}
		for side, t := range l.texts {
			for _, tok := range t.span(lesson.start[side], lesson.shape[side]) {
				k.seen[side][keys[side][tok.stem]]++
			}
		}
		k.lessons++
	}
}

func (k *knowledge) advise(l *lexicon) {
	k.pairs.each(l.texts, func(number int, f, e stem) {
		entry := l.find(f, e)
		l.entries[entry].links += float64(k.links[number])
	})
	for side, t := range l.texts {
		for s, key := range t.stems.Keys() {
			l.seen[side][s] += float64(k.seen[side][key])
		}
	}
}

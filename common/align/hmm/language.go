package hmm

import (
	"bytes"
	"cmp"
	"slices"
	"unicode"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/align/spelling"
	"phrasepipe/common/sys/vocab"
)

// language is the model's knowledge of one side's words.
type language struct {
	words [views]*vocab.Vocab
	// The empty word's entries stand in for unknown words.
	stats   [views][]wordStats
	classOf []uint8 // by whole word
	// leansRight is 1 for a class that opens clauses more often than it closes
	// them, as articles and prepositions do and postpositions do not.
	leansRight [classes]uint8
}

type wordStats struct {
	rarity float32 // 1 / the word's relative frequency
	links  float32 // its expected number of links
}

func (l *language) statsOf(view int, w *word) wordStats {
	if w.id[view] == bitext.Unknown {
		return l.stats[view][bitext.Null]
	}
	return l.stats[view][w.id[view]]
}

// describe looks a token up.
func (l *language) describe(token []byte) word {
	spelled := viewsOf(token)
	w := word{spelling: spelling.Of(spelled[wholeWord])}
	for view, text := range spelled {
		w.id[view] = bitext.Find(l.words[view], text)
	}
	if id := w.id[wholeWord]; id != bitext.Unknown {
		w.class = l.classOf[id]
	}
	return w
}

// describeAll describes each whole word.
func (l *language) describeAll() []word {
	described := make([]word, l.words[wholeWord].Len())
	for id := range described {
		described[id] = l.describe(l.words[wholeWord].Bytes(vocab.ID(id)))
	}
	return described
}

// learn takes the vocabularies, frequencies and classes from a census, and
// describes each of its words.
func (l *language) learn(c *census) []word {
	l.words[wholeWord] = c.words
	for view := wholeWord + 1; view < views; view++ {
		l.words[view] = bitext.NewVocab()
	}
	described := make([]word, c.words.Len())
	for id := range described {
		spelled := viewsOf(c.words.Bytes(vocab.ID(id)))
		described[id].spelling, described[id].id[wholeWord] = spelling.Of(spelled[wholeWord]), vocab.ID(id)
		for view := wholeWord + 1; view < views; view++ {
			described[id].id[view] = l.words[view].Add(spelled[view])
		}
	}
	for view := range l.stats {
		counts := make([]int, l.words[view].Len())
		for id, w := range described {
			counts[w.id[view]] += c.uses[id].count
		}
		l.stats[view] = make([]wordStats, len(counts))
		for id, count := range counts {
			l.stats[view][id].rarity = float32(c.tokens+1) / float32(max(count, 1))
		}
		// However small the corpus, a word that it lacks is no function word.
		unknown := &l.stats[view][bitext.Null]
		unknown.rarity = max(unknown.rarity, 2*contentRarity)
		if view == wholeWord {
			l.assignClasses(counts)
		}
	}
	for id, class := range l.classOf {
		described[id].class = class
		if class != rareClass && c.uses[id].balance > 0 && bytes.ContainsFunc(c.words.Bytes(vocab.ID(id)), unicode.IsLetter) {
			l.leansRight[class] = 1
		}
	}
	return described
}

func (l *language) assignClasses(counts []int) {
	var frequent []int
	for id, count := range counts {
		if count >= classOccurrences {
			frequent = append(frequent, id)
		}
	}
	slices.SortFunc(frequent, func(a, b int) int { return cmp.Or(counts[b]-counts[a], a-b) })
	l.classOf = make([]uint8, len(counts))
	for rank, id := range frequent[:min(len(frequent), classes-2)] {
		l.classOf[id] = uint8(rareClass + 1 + rank)
	}
}

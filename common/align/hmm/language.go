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

// learn takes the vocabularies, frequencies and classes from a text, and
// describes each of the text's words.
func (l *language) learn(text *bitext.Side) []word {
	for view := range l.words {
		l.words[view] = bitext.NewVocab()
	}
	described := make([]word, text.Words.Len())
	for id := range described {
		spelled := viewsOf(text.Words.Bytes(vocab.ID(id)))
		described[id].spelling = spelling.Of(spelled[wholeWord])
		for view := range spelled {
			described[id].id[view] = l.words[view].Add(spelled[view])
		}
	}
	occurrences := make([]int, len(described))
	for _, id := range text.Tokens {
		occurrences[id]++
	}
	for view := range l.stats {
		counts := make([]int, l.words[view].Len())
		for id, w := range described {
			counts[w.id[view]] += occurrences[id]
		}
		for _, count := range counts {
			l.stats[view] = append(l.stats[view], wordStats{rarity: float32(len(text.Tokens)+1) / float32(max(count, 1))})
		}
		// However small the corpus, a word that it lacks is no function word.
		unknown := &l.stats[view][bitext.Null]
		unknown.rarity = max(unknown.rarity, 2*contentRarity)
		if view == wholeWord {
			l.assignClasses(counts)
		}
	}
	for id, w := range described {
		described[id].class = l.classOf[w.id[wholeWord]]
	}
	l.findLeanings(text, described)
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

func (l *language) findLeanings(text *bitext.Side, described []word) {
	endsClause := make([]bool, len(described))
	for id := range described {
		endsClause[id] = len(bytes.TrimFunc(text.Words.Bytes(vocab.ID(id)), isTerminal)) == 0
	}
	var balance [classes]int
	for n := range text.Len() {
		sentence := text.Sentence(n)
		for i, id := range sentence {
			if i == 0 || endsClause[sentence[i-1]] {
				balance[described[id].class]++
			}
			if i == len(sentence)-1 || endsClause[sentence[i+1]] {
				balance[described[id].class]--
			}
		}
	}
	for id, w := range described {
		if w.class != rareClass && balance[w.class] > 0 && bytes.ContainsFunc(text.Words.Bytes(vocab.ID(id)), unicode.IsLetter) {
			l.leansRight[w.class] = 1
		}
	}
}

func isTerminal(r rune) bool { return unicode.Is(unicode.Terminal_Punctuation, r) }

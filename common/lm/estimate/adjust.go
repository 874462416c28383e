package estimate

import (
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/vocab"
)

// orderStats describes the n-grams of one order.
type orderStats struct {
	countsOfCounts [6]uint64 // by adjusted count, the last for 5 and more
	kept           int
	keptByWord     []int // by last word, for the orders that are permuted
}

// tally counts a successor of an open context.
type tally struct {
	word vocab.ID
	raw  uint64
	// extensions is the number of distinct words seen before the n-gram.
	extensions uint64
}

// openContext is a node on the path from the root to the current event.
type openContext struct {
	tallies []tally
	where   []uint32 // by word: its place in tallies, or anything if it has none
	shared  int      // words in common with the last context of this length on tape
}

func (c *openContext) add(word vocab.ID, raw, extensions uint64) {
	if len(c.tallies) > 0 {
		if i := c.where[word]; int(i) < len(c.tallies) && c.tallies[i].word == word {
			c.tallies[i].raw += raw
			c.tallies[i].extensions += extensions
			return
		}
	}
	c.where[word] = uint32(len(c.tallies))
	c.tallies = append(c.tallies, tally{word, raw, extensions})
}

// adjuster walks the tree of contexts, closing children before their parents.
type adjuster struct {
	*trainer
	*branch
	path    [MaxOrder]openContext // by length
	current context
	// wholeLength is the length at which the current context reaches <s>, or else
	// the greatest length. Beyond it the key is padding.
	wholeLength int
	// allowedLength is the greatest length at which it has no excluded word.
	allowedLength int
	excluded      []bool // by word
}

// adjust writes the tapes of contexts, and gathers the statistics of each order.
func (t *trainer) adjust() error {
	adjusters, excluded := make([]*adjuster, len(t.branches)), t.excludedWords()
	err := parallel.For(t.Threads, len(t.branches), func(_, i int) error {
		adjusters[i] = &adjuster{trainer: t, branch: t.branches[i], excluded: excluded}
		adjusters[i].walk()
		return nil
	})
	if err != nil {
		return err
	}
	first := adjusters[0]
	for _, other := range adjusters[1:] {
		for _, s := range other.path[0].tallies {
			first.path[0].add(s.word, s.raw, s.extensions)
		}
	}
	first.closeRoot()
	first.contexts[0].finish()
	return t.store.fault()
}

// walk closes all of a branch but the root.
func (a *adjuster) walk() {
	for length := range a.Order {
		a.contexts[length] = a.store.newTape()
		a.path[length].where = make([]uint32, a.words.Len())
		if order := length + 1; order > 1 && order < a.Order {
			a.orders[order].keptByWord = make([]int, a.words.Len())
		}
	}
	for _, pile := range a.piles {
		merge(pile.all(), a.Order, a.visit)
	}
	a.closeAbove(0)
	for _, contexts := range a.contexts[1:a.Order] {
		contexts.finish()
	}
}

// statistics adds up those of the branches, apart from the counts by word.
func (t *trainer) statistics(order int) (sum orderStats) {
	for _, b := range t.branches {
		sum.kept += b.orders[order].kept
		for count, ngrams := range b.orders[order].countsOfCounts {
			sum.countsOfCounts[count] += ngrams
		}
	}
	return sum
}

func (t *trainer) excludedWords() []bool {
	if t.Vocabulary == nil {
		return nil
	}
	excluded := make([]bool, t.words.Len())
	for word := firstWord; int(word) < len(excluded); word++ {
		_, listed := t.Vocabulary.Find(t.words.Bytes(word))
		excluded[word] = !listed
	}
	return excluded
}

func (a *adjuster) isExcluded(word vocab.ID) bool { return a.excluded != nil && a.excluded[word] }

func (a *adjuster) visit(e *event) {
	longest := a.Order - 1
	if e.shared < longest {
		a.closeAbove(e.shared)
		a.current.words = e.key
		a.wholeLength, a.allowedLength = longest, longest
		for length := longest; length > 0; length-- {
			a.path[length].shared = min(a.path[length].shared, e.shared)
			if word := e.key[length-1]; word == begin {
				a.wholeLength = length
			} else if a.isExcluded(word) {
				a.allowedLength = length - 1
			}
		}
	}
	a.path[a.wholeLength].add(e.key[longest], e.count, 1)
}

// closeAbove closes the open contexts that are longer than the given length.
func (a *adjuster) closeAbove(keep int) {
	for length := a.wholeLength; length > keep; length-- {
		c, occurrences := &a.path[length], uint64(0)
		for _, s := range c.tallies {
			a.path[length-1].add(s.word, s.raw, 1)
			occurrences += s.raw
		}
		a.collectSuccessors(length)
		isMarker := length == 1 && a.current.words[0] < firstWord
		if length <= a.allowedLength && (occurrences > a.threshold(length) || isMarker) {
			a.current.encode(a.contexts[length], c.shared, length)
			c.shared = length
		}
		c.tallies = c.tallies[:0]
	}
}

// collectSuccessors adjusts and prunes the counts of an open context. Kneser-Ney
// counts the distinct words before an n-gram, unless the model never sees any.
func (a *adjuster) collectSuccessors(length int) {
	c, stats, threshold := &a.current, &a.orders[length+1], a.threshold(length+1)
	c.total, c.successors = 0, c.successors[:0]
	for _, s := range a.path[length].tallies {
		if s.word == begin {
			continue
		}
		count := s.extensions
		if length == a.wholeLength {
			count = s.raw
		}
		c.total += count
		stats.countsOfCounts[min(count, 5)]++
		isMarker := length == 0 && s.word < firstWord
		if isMarker || s.raw > threshold && length <= a.allowedLength && !a.isExcluded(s.word) {
			c.successors = append(c.successors, successor{s.word, count})
			if stats.keptByWord != nil {
				stats.keptByWord[s.word]++
			}
		}
	}
	stats.kept += len(c.successors)
}

// closeRoot writes the empty context, whose successors are the vocabulary. Only
// here can a count be 0.
func (a *adjuster) closeRoot() {
	a.collectSuccessors(0)
	root := &a.current
	listed := make([]bool, a.words.Len())
	for _, s := range root.successors {
		listed[s.word] = true
	}
	for word := range vocab.ID(len(listed)) {
		if !listed[word] && word != begin && (word == unknown || a.MapUnknown) {
			root.successors = append(root.successors, successor{word, 0})
		}
	}
	a.orders[1].kept = len(root.successors) + 1 // and <s>
	root.encode(a.contexts[0], 0, 0)
}

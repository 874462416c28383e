package tagger

import (
	"slices"

	"phrasepipe/common/sys/vocab"
)

// lexicon gives each training word its ambiguity class: a hash of the tags that
// it commonly has. A greedy tagger has no tags to its right, but it has these.
type lexicon struct {
	words   *vocab.Vocab
	classes []uint64 // by word; 0 for a word that was not counted
}

// lookUp is t with what the lexicon knows of the word added.
func (l *lexicon) lookUp(t traits, key []byte) traits {
	if id, ok := l.words.Find(key); ok && l.classes[id] != 0 {
		t.form, t.class = vocab.Hash(key), l.classes[id]
	} else {
		t.class = unknownForm
	}
	return t
}

type tagCount struct {
	tag   Tag
	count int
}

// tagCounts is how often one word had each tag.
type tagCounts []tagCount

func (c tagCounts) add(tag Tag) tagCounts {
	for i := range c {
		if c[i].tag == tag {
			c[i].count++
			return c
		}
	}
	return append(c, tagCount{tag, 1})
}

// common sorts the tags, the most frequent first, and returns that one with any
// other that has the given share of the total.
func (c tagCounts) common(share float64) tagCounts {
	slices.SortStableFunc(c, func(a, b tagCount) int { return b.count - a.count })
	total := 0
	for _, entry := range c {
		total += entry.count
	}
	for len(c) > 1 && float64(c[len(c)-1].count) < share*float64(total) {
		c = c[:len(c)-1]
	}
	return c
}

func (c tagCounts) class() (hash uint64) {
	const leastShare = 0.1
	for _, entry := range c.common(leastShare) {
		hash += vocab.Mix(0, uint64(entry.tag)) // a sum, since order is not to matter
	}
	return hash
}

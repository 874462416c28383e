package hmm

import (
	"bytes"
	"slices"
	"unicode"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/vocab"
)

// census counts the words of one side, in bounded memory.
type census struct {
	words  *vocab.Vocab
	uses   []wordUses
	tokens int
	most   int  // words
	forgot bool // some
	ids    []vocab.ID
}

type wordUses struct {
	count int
	// balance is how much more often it opens a clause than it closes one.
	balance    int
	endsClause bool
}

func newCensus(most int) *census {
	return &census{words: bitext.NewVocab(), uses: make([]wordUses, 1), most: most}
}

// add takes a sentence in lower case.
func (c *census) add(text []byte) {
	const usualLength = 40 // that Words allows for, in bytes with their slots
	if c.words.Len() > c.most || c.words.Footprint() > 2*usualLength*c.most {
		c.forgetRarest()
	}
	c.ids = corpus.Intern(c.ids[:0], c.words, text)
	for id := len(c.uses); id < c.words.Len(); id++ {
		c.uses = append(c.uses, wordUses{endsClause: len(bytes.TrimFunc(c.words.Bytes(vocab.ID(id)), isTerminal)) == 0})
	}
	c.tokens += len(c.ids)
	for i, id := range c.ids {
		u := &c.uses[id]
		u.count++
		if i == 0 || c.uses[c.ids[i-1]].endsClause {
			u.balance++
		}
		if i == len(c.ids)-1 || c.uses[c.ids[i+1]].endsClause {
			u.balance--
		}
	}
}

func isTerminal(r rune) bool { return unicode.Is(unicode.Terminal_Punctuation, r) }

// forgetRarest keeps the commoner half. A word that comes again starts from 0, so only
// the counts of rare words suffer (compare Manku and Motwani's lossy counting).
func (c *census) forgetRarest() {
	counts := make([]int, len(c.uses))
	for id, u := range c.uses {
		counts[id] = u.count
	}
	slices.Sort(counts)
	median, words, uses := counts[len(counts)/2], bitext.NewVocab(), c.uses[:1]
	for id, u := range c.uses {
		if u.count > median {
			words.Add(c.words.Bytes(vocab.ID(id)))
			uses = append(uses, u)
		}
	}
	c.words, c.uses, c.forgot = words, uses, true
}

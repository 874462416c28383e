// Package bitext holds a parallel corpus as word IDs, and tables of word pairs.
//
// In every vocabulary here the empty word is the empty string, with the ID Null,
// so that no word of the text can be mistaken for it.
package bitext

import (
	"math"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/vocab"
)

const (
	// Null is the empty word, to which unaligned words are linked.
	Null vocab.ID = 0
	// Unknown stands for any word outside a vocabulary. It is in no pair.
	Unknown vocab.ID = math.MaxUint32
)

// NewVocab makes a vocabulary that holds only the empty word.
func NewVocab() *vocab.Vocab {
	words := new(vocab.Vocab)
	words.Add(nil)
	return words
}

// Find is the ID of a word, or Unknown.
func Find(words *vocab.Vocab, word []byte) vocab.ID {
	if id, ok := words.Find(word); ok {
		return id
	}
	return Unknown
}

// Side is the sentences of one language.
type Side struct {
	Words  *vocab.Vocab
	Tokens []vocab.ID
	Starts []int // sentence n is Tokens[Starts[n]:Starts[n+1]]
}

// NewSide makes a side without sentences.
func NewSide() *Side { return &Side{Words: NewVocab(), Starts: []int{0}} }

// Add appends a sentence.
func (s *Side) Add(text []byte) {
	s.Tokens = corpus.Intern(s.Tokens, s.Words, text)
	s.Starts = append(s.Starts, len(s.Tokens))
}

// Len is the number of sentences.
func (s *Side) Len() int { return len(s.Starts) - 1 }

// Sentence is the words of sentence n.
func (s *Side) Sentence(n int) []vocab.ID { return s.Tokens[s.Starts[n]:s.Starts[n+1]] }

// Occurrences lists the sentences in which each word occurs, once per token.
// The empty word occurs once in every sentence.
func (s *Side) Occurrences() (of func(word vocab.ID) []uint32) {
	starts := make([]int, s.Words.Len()+2)
	starts[Null+2] = s.Len()
	for _, word := range s.Tokens {
		starts[word+2]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	sentences := make([]uint32, starts[len(starts)-1])
	place := func(word vocab.ID, n int) {
		sentences[starts[word+1]] = uint32(n)
		starts[word+1]++
	}
	for n := range s.Len() {
		place(Null, n)
		for _, word := range s.Sentence(n) {
			place(word, n)
		}
	}
	return func(word vocab.ID) []uint32 { return sentences[starts[word]:starts[word+1]] }
}

package wordclass

import (
	"bytes"
	"cmp"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// boundary is the word before and after each sentence, spelled as no token is.
const boundary vocab.ID = 0

// The two sides of a word.
const (
	before = iota
	after
)

// Bigrams is all that clustering needs to know of a text.
type Bigrams struct {
	words      vocab.Vocab
	counts     []int // by word
	repeats    []int // by word: how often it follows itself
	neighbours [2]adjacency
}

// adjacency lists the other words seen on one side of each word.
type adjacency struct {
	first []int // by word, and then the end
	edges []edge
}

type edge struct {
	word  vocab.ID
	count uint32
}

func (a *adjacency) of(word vocab.ID) []edge { return a.edges[a.first[word]:a.first[word+1]] }

// Count reads one sentence a line.
func Count(in *stream.Reader, threads int) (*Bigrams, error) {
	b := &Bigrams{}
	b.words.AddString("")
	pairs := make(map[uint64]uint32)
	err := corpus.NumberLines(in, threads, b.words.Add, func(sentence []vocab.ID) error {
		if len(sentence) > 0 {
			previous := boundary
			for _, word := range append(sentence, boundary) {
				pairs[uint64(previous)<<32|uint64(word)]++
				previous = word
			}
		}
		return nil
	})
	b.counts, b.repeats = make([]int, b.words.Len()), make([]int, b.words.Len())
	for pair, count := range pairs {
		if b.counts[pair>>32] += int(count); vocab.ID(pair>>32) == vocab.ID(pair) {
			b.repeats[pair>>32] = int(count)
			delete(pairs, pair)
		}
	}
	b.neighbours[before], b.neighbours[after] = b.group(pairs, 0), b.group(pairs, 32)
	return b, err
}

// group lists pairs by the word at the given shift.
func (b *Bigrams) group(pairs map[uint64]uint32, shift int) adjacency {
	a := adjacency{first: make([]int, b.words.Len()+1), edges: make([]edge, len(pairs))}
	for pair := range pairs {
		a.first[vocab.ID(pair>>shift)]++
	}
	for word := range b.words.Len() {
		a.first[word+1] += a.first[word]
	}
	for pair, count := range pairs {
		first := &a.first[vocab.ID(pair>>shift)]
		*first--
		a.edges[*first] = edge{vocab.ID(pair >> (32 - shift)), count}
	}
	return a
}

// byFrequency lists the words, commonest first.
func (b *Bigrams) byFrequency() []vocab.ID {
	words := b.bySpelling()
	slices.SortStableFunc(words, func(x, y vocab.ID) int { return cmp.Compare(b.counts[y], b.counts[x]) })
	return words
}

func (b *Bigrams) bySpelling() []vocab.ID {
	words := make([]vocab.ID, b.words.Len()-1)
	for i := range words {
		words[i] = vocab.ID(i + 1)
	}
	slices.SortFunc(words, func(x, y vocab.ID) int { return bytes.Compare(b.words.Bytes(x), b.words.Bytes(y)) })
	return words
}

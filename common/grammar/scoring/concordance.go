package scoring

import (
	"encoding/binary"
	"slices"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/sys/vocab"
)

// concordance finds the occurrences of a phrase in a text, by way of lists of the
// positions of each word and each pair of neighbouring words.
type concordance struct {
	*bitext.Side
	sentenceAt []int32 // by position

	bigrams vocab.Vocab
	// List i is positions[listStarts[i]:listStarts[i+1]]. The words' lists come
	// first, then the bigrams'.
	listStarts []int32
	positions  []int32
}

func newConcordance(text *bitext.Side) *concordance {
	c := &concordance{Side: text, sentenceAt: make([]int32, 0, len(text.Tokens))}
	for n := range text.Len() {
		for range text.Sentence(n) {
			c.sentenceAt = append(c.sentenceAt, int32(n))
		}
	}
	c.listStarts = make([]int32, text.Words.Len()+2)
	c.eachGram(func(list int, _ int32) {
		if list+2 == len(c.listStarts) {
			c.listStarts = append(c.listStarts, 0)
		}
		c.listStarts[list+2]++
	})
	for i := 1; i < len(c.listStarts); i++ {
		c.listStarts[i] += c.listStarts[i-1]
	}
	c.positions = make([]int32, c.listStarts[len(c.listStarts)-1])
	c.eachGram(func(list int, position int32) {
		c.positions[c.listStarts[list+1]] = position
		c.listStarts[list+1]++
	})
	return c
}

func (c *concordance) eachGram(visit func(list int, position int32)) {
	for i, word := range c.Tokens {
		visit(int(word), int32(i))
		if i+1 < len(c.Tokens) && c.sentenceAt[i] == c.sentenceAt[i+1] {
			key := bigramKey(word, c.Tokens[i+1])
			visit(c.Words.Len()+int(c.bigrams.Add(key[:])), int32(i))
		}
	}
}

func bigramKey(first, second vocab.ID) (key [8]byte) {
	binary.LittleEndian.PutUint64(key[:], uint64(first)<<32|uint64(second))
	return key
}

func (c *concordance) list(i int) []int32 { return c.positions[c.listStarts[i]:c.listStarts[i+1]] }

// cursor moves forward through the occurrences of a phrase.
type cursor struct {
	text   *concordance
	phrase []vocab.ID
	// clues are the positions of the phrase's rarest bigram, which lies offset
	// words into it.
	clues  []int32
	offset int32
}

// search starts a cursor for a phrase of one word or more.
func (c *concordance) search(phrase []vocab.ID) cursor {
	found := cursor{text: c, phrase: phrase}
	if len(phrase) == 1 && phrase[0] != bitext.Unknown {
		found.clues = c.list(int(phrase[0]))
	}
	for i := range len(phrase) - 1 {
		key := bigramKey(phrase[i], phrase[i+1])
		bigram, ok := c.bigrams.Find(key[:])
		if !ok {
			return cursor{}
		}
		if list := c.list(c.Words.Len() + int(bigram)); i == 0 || len(list) < len(found.clues) {
			found.clues, found.offset = list, int32(i)
		}
	}
	return found
}

// seek moves to the first occurrence that starts at from or later.
func (c *cursor) seek(from int32) (start int32, ok bool) {
	// Galloping costs little for a short move, which is the usual one.
	reach := 1
	for reach < len(c.clues) && c.clues[reach-1] < from+c.offset {
		reach *= 2
	}
	skipped, _ := slices.BinarySearch(c.clues[:min(reach, len(c.clues))], from+c.offset)
	for c.clues = c.clues[skipped:]; len(c.clues) > 0; c.clues = c.clues[1:] {
		if start = c.clues[0] - c.offset; len(c.phrase) <= 2 || c.text.holds(c.phrase, int(start)) {
			return start, true
		}
	}
	return 0, false
}

func (c *concordance) holds(phrase []vocab.ID, start int) bool {
	end := start + len(phrase)
	return end <= len(c.Tokens) && slices.Equal(c.Tokens[start:end], phrase) && c.sentenceAt[start] == c.sentenceAt[end-1]
}

// bounds are the first position of sentence n, and the one after its last.
func (c *concordance) bounds(n int32) (start, end int32) {
	return int32(c.Starts[n]), int32(c.Starts[n+1])
}

package selection

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/vocab"
)

// A term is the first, second or a later occurrence of an n-gram in a sentence.
// The clipped n-gram matches of two sentences are the terms that they share.
type term = vocab.ID

// commonTerms is how many of the most frequent terms a sentence holds as bits.
// Their lists would name nearly every sentence, and cost more than all others.
const commonTerms = 64

// index leads from a term to the task's sentences that hold it.
type index struct {
	order int
	words vocab.Vocab
	// links names each term by two numbers: an n-gram by its first n-1 words and
	// its last, and a later occurrence by the one before it and again.
	links vocab.Vocab

	holders [][]uint32 // by term; nil for a common one
	bit     []uint64   // by term; 0 unless it is common
	common  []uint64   // by sentence: the bits of its common terms
	sizes   []int32    // by sentence: its n-grams of all orders
}

const (
	none  = math.MaxUint32 // the empty n-gram, or a word or term that the task lacks
	again = math.MaxUint32 - 1
)

func newIndex(sentences [][]byte, order int) *index {
	x := &index{order: order, common: make([]uint64, len(sentences))}
	reader := termReader{index: x, grow: true}
	for n, sentence := range sentences {
		terms, size := reader.read(sentence)
		x.sizes = append(x.sizes, size)
		x.holders = append(x.holders, make([][]uint32, x.links.Len()-len(x.holders))...)
		for _, t := range terms {
			x.holders[t] = append(x.holders[t], uint32(n))
		}
	}
	byFrequency := make([]term, len(x.holders))
	for t := range byFrequency {
		byFrequency[t] = term(t)
	}
	slices.SortFunc(byFrequency, func(a, b term) int { return cmp.Compare(len(x.holders[b]), len(x.holders[a])) })
	x.bit = make([]uint64, len(x.holders))
	for rank, t := range byFrequency[:min(commonTerms, len(byFrequency))] {
		for _, n := range x.holders[t] {
			x.common[n] |= 1 << rank
		}
		x.bit[t], x.holders[t] = 1<<rank, nil
	}
	return x
}

// termReader finds the terms of sentences, for one goroutine.
type termReader struct {
	*index
	grow bool // add what the index lacks

	words  []vocab.ID
	terms  []term
	serial uint64       // of the sentence being read
	latest []occurrence // by an n-gram's first term
}

type occurrence struct {
	serial uint64
	term   term
}

// read returns the sentence's terms that are in the index, and its size.
func (r *termReader) read(sentence []byte) (terms []term, size int32) {
	r.words, r.terms = r.words[:0], r.terms[:0]
	r.serial++
	for token, rest := corpus.NextToken(sentence); len(token) > 0; token, rest = corpus.NextToken(rest) {
		r.words = append(r.words, r.find(&r.index.words, token))
	}
	for start := range r.words {
		longest := r.words[start:min(start+r.order, len(r.words))]
		size += int32(len(longest))
		ngram := term(none)
		for _, word := range longest {
			if word == none {
				break
			}
			if ngram = r.follow(ngram, word); ngram == none {
				break
			}
			r.count(ngram)
		}
	}
	return r.terms, size
}

// count adds the term for one more occurrence of an n-gram.
func (r *termReader) count(ngram term) {
	if missing := r.links.Len() - len(r.latest); missing > 0 {
		r.latest = append(r.latest, make([]occurrence, missing)...)
	}
	latest := &r.latest[ngram]
	switch {
	case latest.serial != r.serial:
		*latest = occurrence{r.serial, ngram}
	case latest.term != none:
		latest.term = r.follow(latest.term, again)
	}
	if latest.term != none {
		r.terms = append(r.terms, latest.term)
	}
}

func (r *termReader) follow(from term, word vocab.ID) term {
	var key [8]byte
	binary.LittleEndian.PutUint64(key[:], uint64(from)<<32|uint64(word))
	return r.find(&r.links, key[:])
}

func (r *termReader) find(names *vocab.Vocab, name []byte) vocab.ID {
	if r.grow {
		return names.Add(name)
	}
	if id, ok := names.Find(name); ok {
		return id
	}
	return none
}

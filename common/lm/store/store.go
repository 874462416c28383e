// Package store is what a layout of n-grams must offer for package ngram to score
// with it in place, without building its own tables.
//
// A store is searched from right to left (Heafield 2011, "KenLM: faster and
// smaller language model queries"): first a word, then the bigram that ends in it,
// and so on. It holds the context and the suffix of each of its n-grams.
package store

import "io"

// Word is the number of a word in one store. The unknown word is 0.
type Word = uint32

// Node is an n-gram that has been found.
type Node struct {
	Prob, Backoff float32 // log10
	// Index is below Slots(order), or Absent. A unigram's index is its word.
	Index uint64
	// Cursor and Limit are for the store to resume the search from.
	Cursor, Limit uint64
	// IsState says that the n-gram starts a longer one, or has a backoff.
	IsState bool
	// ExtendsLeft says that it may end a longer one.
	ExtendsLeft bool
}

// Absent is the Index of an n-gram that the store lacks.
const Absent = ^uint64(0)

// Store is a read-only model, which any number of goroutines may share.
type Store interface {
	// Order is the length of the longest n-grams.
	Order() int
	// Slots bounds the indices of an order.
	Slots(order int) uint64
	// Lookup finds a word by its spelling in an ARPA file.
	Lookup(spelling []byte) Word
	Unigram(w Word) Node
	// Extend finds the n-gram of an order that is left followed by suffix.
	Extend(order int, suffix Node, left Word) Node
	// ExtendAll makes nodes[i], for each i of at, the n-gram of an order that ends in
	// text[i]. Above order 1 it must be that n-gram's suffix to begin with. It is
	// faster than Extend, since it overlaps the waits for memory.
	ExtendAll(order int, text []Word, nodes []Node, at []int32)
	// Backoff is that of an n-gram found earlier, below the top order.
	Backoff(order int, index uint64) float32
	// Listing gives the store's contents, or says why the layout cannot.
	Listing() (Listing, error)
	// WriterTo writes the store's file.
	io.WriterTo
}

// Listing is the contents of a store.
type Listing struct {
	Spellings [][]byte // by word
	// Each visits the n-grams of an order above 1. The words last for one visit.
	Each func(order int, visit func(words []Word, n Node))
}

// Package huffman codes symbols in as few bits as their counts allow, with a separate
// canonical code for each of many contexts.
package huffman

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"slices"

	"phrasepipe/common/sys/vocab"
)

// Event numbers a symbol in a context.
type Event = uint32

// Counter counts events. The zero value is ready.
type Counter struct {
	keys   vocab.KeySet
	events []counted
}

type counted struct {
	context, symbol uint32
	count           uint64
}

// Count notes one more use of a symbol in a context.
func (c *Counter) Count(context, symbol uint32) Event {
	key := (uint64(context)<<32 | uint64(symbol)) * 0x9e3779b97f4a7c15 // no two events share one
	event, isNew := c.keys.Add(key ^ key>>32)
	if isNew {
		c.events = append(c.events, counted{context: context, symbol: symbol})
	}
	c.events[event].count++
	return event
}

// Code is the bits of an event, the last lowest. A context's only symbol has none.
type Code struct {
	bits   uint64
	length uint8
}

// Book is what decoding needs. At Starts[context], Words has the length of the longest code,
// the number of codes of each length from 1 up to that, and the symbols in their codes' order.
type Book struct{ Starts, Words []uint32 }

// Codes gives the code of each event, and the book that reads them.
func (c *Counter) Codes() ([]Code, Book) {
	order := make([]Event, len(c.events))
	for i := range order {
		order[i] = Event(i)
	}
	slices.SortFunc(order, func(a, b Event) int {
		x, y := &c.events[a], &c.events[b]
		return cmp.Or(cmp.Compare(x.context, y.context), cmp.Compare(y.count, x.count), cmp.Compare(x.symbol, y.symbol))
	})
	codes, book := make([]Code, len(order)), Book{}
	for len(order) > 0 {
		context, weights := c.events[order[0]].context, []uint64{}
		for len(weights) < len(order) && c.events[order[len(weights)]].context == context {
			weights = append(weights, c.events[order[len(weights)]].count)
		}
		for len(book.Starts) <= int(context) {
			book.Starts = append(book.Starts, uint32(len(book.Words)))
		}
		withLength := countLengths(weights)
		book.Words = append(append(book.Words, uint32(len(withLength)-1)), withLength[1:]...)
		next := uint64(0)
		for length, count := range withLength {
			for range count {
				codes[order[0]], book.Words = Code{next, uint8(length)}, append(book.Words, c.events[order[0]].symbol)
				order, next = order[1:], next+1
			}
			next *= 2
		}
	}
	return codes, book
}

// countLengths says how many codes have each length, for weights that do not rise. The
// joined trees come lightest first, so a second queue does the work of a heap.
func countLengths(weights []uint64) (withLength []uint32) {
	leaves := len(weights)
	slices.Reverse(weights)
	parents, leaf, tree := make([]int, 2*leaves-1), 0, leaves
	lightest := func() (node int) {
		if leaf < leaves && (tree == len(weights) || weights[leaf] <= weights[tree]) {
			node, leaf = leaf, leaf+1
		} else {
			node, tree = tree, tree+1
		}
		parents[node] = len(weights)
		return node
	}
	for len(weights) < len(parents) {
		first, second := lightest(), lightest()
		weights = append(weights, weights[first]+weights[second])
	}
	depths := make([]int, len(parents))
	for node := len(parents) - 2; node >= 0; node-- {
		depths[node] = depths[parents[node]] + 1
	}
	withLength = make([]uint32, slices.Max(depths)+1)
	for _, depth := range depths[:leaves] {
		withLength[depth]++
	}
	return withLength
}

// Writer packs codes into bytes, the first bit highest.
type Writer struct {
	Bytes []byte
	free  uint8 // bits of the last byte
}

// Reset empties the writer.
func (w *Writer) Reset() { w.Bytes, w.free = w.Bytes[:0], 0 }

// Put appends a code.
func (w *Writer) Put(code Code) {
	for code.length > 0 {
		if w.free == 0 {
			w.Bytes, w.free = append(w.Bytes, 0), 8
		}
		taken := min(w.free, code.length)
		w.free, code.length = w.free-taken, code.length-taken
		w.Bytes[len(w.Bytes)-1] |= byte(code.bits >> code.length & (1<<taken - 1) << w.free)
	}
}

// Padding is how many bytes must follow the last that a Reader needs.
const Padding = 8

// Reader reads what a Writer packed.
type Reader struct {
	*Book
	Bytes []byte
	bit   uint
}

// Next reads a symbol. No code is over 57 bits, short of a million million events.
func (r *Reader) Next(context uint32) uint32 {
	words := r.Words[r.Starts[context]:]
	longest := words[0]
	ahead := binary.BigEndian.Uint64(r.Bytes[r.bit/8:]) << (r.bit % 8)
	var code, shorter uint64 // code counts from the first of its length
	for i, count := range words[1:][:longest] {
		ahead = bits.RotateLeft64(ahead, 1)
		if code = 2*code + ahead&1; code < uint64(count) {
			r.bit += uint(i) + 1
			break
		}
		code, shorter = code-uint64(count), shorter+uint64(count)
	}
	return words[1+uint64(longest)+shorter+code]
}

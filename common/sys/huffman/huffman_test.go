package huffman

import (
	"math/rand/v2"
	"testing"
)

// The example of Cormen et al., "Introduction to Algorithms", which takes 224 bits.
func TestLengthsAreOptimal(t *testing.T) {
	var counter Counter
	counts := []int{45, 13, 12, 16, 9, 5}
	for symbol, count := range counts {
		for range count {
			counter.Count(3, uint32(symbol))
		}
	}
	codes, _ := counter.Codes()
	bits := 0
	for event, code := range codes {
		bits += counts[event] * int(code.length)
	}
	if bits != 224 {
		t.Errorf("%d bits", bits)
	}
}

func TestSymbolsComeBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var counter Counter
	var contexts, symbols []uint32
	var events []Event
	for range 20_000 {
		context := 2 * random.Uint32N(12) // the first has one symbol, and the odd ones none
		symbol := ^uint32(float64(context*context) * random.ExpFloat64())
		contexts, symbols, events = append(contexts, context), append(symbols, symbol), append(events, counter.Count(context, symbol))
	}
	codes, book := counter.Codes()
	var w Writer
	for _, event := range events {
		w.Put(codes[event])
	}
	r := Reader{Book: &book, Bytes: append(w.Bytes, make([]byte, Padding)...)}
	for i, want := range symbols {
		if got := r.Next(contexts[i]); got != want {
			t.Fatalf("symbol %d is %d, want %d", i, got, want)
		}
	}
}

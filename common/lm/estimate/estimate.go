// Package estimate trains interpolated modified Kneser-Ney models (Chen and
// Goodman 1998) within a bound on memory, and writes them as ARPA.
//
// The text is sorted once, by each word's context read backwards. That lays out
// the tree of contexts in which the parent of "u v w" is "v w", the context that
// it backs off to. The rest is three passes over tapes:
//
//	count.go, sort.go, merge.go   sort the text in runs, and merge them
//	adjust.go        leaves to root: each context's successors and their counts
//	interpolate.go   root to leaves: their probabilities
//	write.go         each n-gram with its probability and its backoff
//
// The middle passes take the tree in branches (branch.go), one for each thread.
// An n-gram gets its probability as a successor, but its backoff as a context.
// The two orders differ only in the place of the last word in the key, so one
// counting sort of the probabilities alone (permute.go) brings them together.
package estimate

import (
	"fmt"
	"io"
	"slices"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// MaxOrder is the longest n-gram that can be trained.
const MaxOrder = 9

// Options says what model to train, and with what resources.
type Options struct {
	Order int
	// Prune drops the n-grams seen at most Prune[n-1] times. The last value also
	// serves the higher orders.
	Prune []int
	// Vocabulary, if not nil, holds the only words that the model may list,
	// spelled as in the model. N-grams with other words are pruned.
	Vocabulary *vocab.Vocab
	// MapUnknown counts the words outside Vocabulary as <unk> instead, and lists
	// every word in it, seen or not.
	MapUnknown bool
	// DropMarkers skips <s>, </s> and <unk> in the text.
	DropMarkers bool
	// LeftoverToUnknown gives <unk> all the mass discounted from the unigrams,
	// which is otherwise spread over the vocabulary.
	LeftoverToUnknown bool
	// Fallback serves the orders whose discounts cannot be estimated.
	Fallback Discounts

	Memory  int64
	Spill   spill.Dir
	Threads int
}

// Check reports options that make no model.
func (o Options) Check() error {
	switch {
	case o.Order < 1 || o.Order > MaxOrder:
		return fmt.Errorf("the order must be from 1 to %d", MaxOrder)
	case len(o.Prune) > o.Order:
		return fmt.Errorf("there are %d pruning thresholds for %d orders", len(o.Prune), o.Order)
	case !slices.IsSorted(o.Prune) || len(o.Prune) > 0 && o.Prune[0] < 0:
		return fmt.Errorf("the pruning thresholds %v must not be negative or decrease", o.Prune)
	case !o.Fallback.valid():
		return fmt.Errorf("the fallback discounts %v must be above 0, and at most 1, 2 and 3", o.Fallback)
	}
	return nil
}

// threshold is the highest count at which an n-gram is pruned.
func (o Options) threshold(order int) uint64 {
	if len(o.Prune) == 0 {
		return 0
	}
	return uint64(o.Prune[min(order, len(o.Prune))-1])
}

// Shares of Options.Memory. What they leave is for the vocabulary, for sorting
// and for the collector.
const (
	tapeShare      = 4       // a quarter holds tapes before they spill
	bytesPerToken  = 32      // a run takes 8 for each token, and up to 16 to sort
	bytesPerProb   = 16      // the permutation takes 4 for each
	branchShare    = 8       // an eighth is for the tables of further branches
	bytesPerWord   = 16      // which a branch takes for each word and order
	bytesPerThread = 8 << 20 // the work in flight takes about a sixth of it
)

// The markers' ids.
const (
	unknown vocab.ID = iota
	begin
	end
	firstWord
)

// trainer holds what the passes hand on.
type trainer struct {
	Options
	store *store
	words vocab.Vocab

	branches  []*branch
	discounts [MaxOrder + 1]Discounts

	unigrams []unigram    // by word
	middle   *permutation // the probabilities of the orders between
}

// Train reads one sentence a line and writes the model. It returns the orders
// that needed the fallback discounts. The options must have passed Check.
func Train(in *stream.Reader, out io.Writer, options Options) (fallbackOrders []int, err error) {
	t := &trainer{Options: options, store: &store{dir: options.Spill, room: options.Memory / tapeShare}}
	defer t.store.close()
	t.Threads = max(1, min(t.Threads, int(t.Memory/bytesPerThread)))
	piles, err := t.count(in)
	if err != nil {
		return nil, err
	}
	t.divide(piles)
	if err := t.adjust(); err != nil {
		return nil, err
	}
	for order := 1; order <= t.Order; order++ {
		var ok bool
		if t.discounts[order], ok = estimateDiscounts(t.statistics(order).countsOfCounts); !ok {
			t.discounts[order] = t.Fallback
			fallbackOrders = append(fallbackOrders, order)
		}
	}
	if err := t.interpolate(); err != nil {
		return nil, err
	}
	return fallbackOrders, t.write(out)
}

// Package subword finds the commonest pieces of words by byte-pair encoding
// (Sennrich et al. 2016), and cuts words into them. A piece that starts a word is
// spelled with a space before it.
package subword

import (
	"container/heap"
	"slices"
	"unicode/utf8"

	"phrasepipe/common/sys/vocab"
)

const (
	maxPiece = 40  // bytes
	maxWord  = 200 // bytes; longer words give only their characters
)

type pair [2]vocab.ID

type candidate struct {
	pair
	count int
}

// queue has the commonest pair first. A count may be too high, until it is popped.
type queue []candidate

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(c any)   { *q = append(*q, c.(candidate)) }
func (q *queue) Pop() any     { *q = (*q)[:len(*q)-1]; return nil }
func (q queue) Less(i, j int) bool {
	return q[i].count > q[j].count || q[i].count == q[j].count && slices.Compare(q[i].pair[:], q[j].pair[:]) < 0
}

type learner struct {
	pieces  vocab.Vocab
	words   [][]vocab.ID
	counts  map[pair]int
	holders map[pair][]int // words that have had each pair, some of them twice
	queue   queue
	risen   map[pair]bool
}

// Learn returns every character of the words, and up to merges longer pieces
// that each occurred minCount times or more.
func Learn(words *vocab.Vocab, counts []int, merges, minCount int) *vocab.Vocab {
	l := learner{words: make([][]vocab.ID, words.Len()), counts: map[pair]int{}, holders: map[pair][]int{}, risen: map[pair]bool{}}
	space := l.pieces.AddString(" ")
	for w := range l.words {
		spelling, pieces := words.String(vocab.ID(w)), []vocab.ID{space}
		for _, character := range spelling {
			pieces = append(pieces, l.pieces.AddString(string(character)))
		}
		if len(spelling) <= maxWord {
			l.words[w] = pieces
			l.tally(w, counts[w], func(pair) bool { return true })
		}
	}
	for limit := l.pieces.Len() + merges; l.pieces.Len() < limit; {
		best := l.commonest()
		if best.count < max(1, minCount) {
			break
		}
		if spelling := l.pieces.String(best.pair[0]) + l.pieces.String(best.pair[1]); len(spelling) <= maxPiece {
			l.merge(best.pair, l.pieces.AddString(spelling), counts)
		}
	}
	return &l.pieces
}

// tally adds count to each pair of a word, and lists the word under those that are new.
func (l *learner) tally(w, count int, isNew func(pair) bool) {
	for i := 1; i < len(l.words[w]); i++ {
		p := pair(l.words[w][i-1:])
		if l.counts[p] += count; isNew(p) {
			l.holders[p], l.risen[p] = append(l.holders[p], w), true
		}
	}
}

func (l *learner) commonest() candidate {
	for p := range l.risen {
		heap.Push(&l.queue, candidate{p, l.counts[p]})
		delete(l.risen, p)
	}
	for len(l.queue) > 0 {
		top := l.queue[0]
		if top.count == l.counts[top.pair] {
			heap.Pop(&l.queue)
			return top
		}
		l.queue[0].count = l.counts[top.pair]
		heap.Fix(&l.queue, 0)
	}
	return candidate{}
}

func (l *learner) merge(p pair, merged vocab.ID, counts []int) {
	holders := slices.Compact(l.holders[p])
	delete(l.holders, p)
	for _, w := range holders {
		l.tally(w, -counts[w], func(pair) bool { return false })
		for i := 1; i < len(l.words[w]); i++ {
			if pair(l.words[w][i-1:]) == p {
				l.words[w] = slices.Replace(l.words[w], i-1, i+1, merged)
			}
		}
		l.tally(w, counts[w], func(p pair) bool { return p[0] == merged || p[1] == merged })
	}
}

// Cutter cuts words into the pieces numbered from From up to To. It is for one goroutine.
type Cutter struct {
	Pieces   *vocab.Vocab
	From, To vocab.ID
	// Unknown stands for each run of characters that no piece covers.
	Unknown vocab.ID

	text  []byte
	steps []step
}

// step is the best way on from a place in a word.
type step struct {
	piece     vocab.ID
	end, cost int
}

// Append adds the fewest pieces that spell a word, the longest first in a tie.
func (c *Cutter) Append(dst []vocab.ID, word []byte) []vocab.ID {
	const unknownCost = 100
	c.text = append(append(c.text[:0], ' '), word...)
	n := len(c.text)
	c.steps = slices.Grow(c.steps[:0], n+1)[:n+1]
	clear(c.steps)
	for i := n - 1; i >= 0; i-- {
		_, size := utf8.DecodeRune(c.text[i:])
		best := step{c.Unknown, i + size, c.steps[i+size].cost + unknownCost}
		for end := i + size; end <= min(n, i+maxPiece); end++ {
			if c.steps[end].cost < best.cost {
				if id, ok := c.Pieces.Find(c.text[i:end]); ok && c.From <= id && id < c.To {
					best = step{id, end, c.steps[end].cost + 1}
				}
			}
		}
		c.steps[i] = best
	}
	for i, inRun := 0, false; i < n; i = c.steps[i].end {
		unknown := c.steps[i].piece == c.Unknown
		if !unknown || !inRun {
			dst = append(dst, c.steps[i].piece)
		}
		inRun = unknown
	}
	return dst
}

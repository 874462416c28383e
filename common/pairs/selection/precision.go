package selection

import (
	"container/heap"
	"io"
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

// PrecisionOptions control ByPrecision.
type PrecisionOptions struct {
	Order       int // of the longest n-grams
	PerSentence int
	Threads     int
}

// ByPrecision picks, for each sentence of the task, the lines with the highest
// n-gram precision against it, the earlier ones among equals:
//
//	clipped matches of all orders / n-grams of the longer of the two sentences
//
// Dividing by the longer one does the work of BLEU's brevity penalty. A line
// without any match is never picked.
//
// It is the task that is indexed, so the corpus streams past and may be of any
// size. The result is the same as that of comparing all with all.
func ByPrecision(lines *spill.Lines, task Task, options PrecisionOptions) (Picks, error) {
	s := &search{
		index:   newIndex(task.Sentences, options.Order),
		limit:   options.PerSentence,
		leaders: make([]leaders, len(task.Sentences)),
		bars:    make([]atomic.Uint32, len(task.Sentences)),
	}
	err := lines.Expand(io.Discard, options.Threads, func() stream.LineFunc {
		m := newMatcher(s)
		return func(dst, line []byte, index int) ([]byte, error) {
			m.offer(task.Side(line), index)
			return dst, nil
		}
	})
	if err != nil {
		return nil, err
	}
	picks := make(Picks, lines.Len())
	for n := range s.leaders {
		for _, c := range s.leaders[n].candidates {
			picks[c.line]++
		}
	}
	return picks, nil
}

// search is the best lines so far for each sentence of the task. Candidates are
// totally ordered, so the outcome does not depend on which thread comes first.
type search struct {
	*index
	limit   int
	leaders []leaders
	bars    []atomic.Uint32 // the bits of the precision that a newcomer must reach
}

func (s *search) bar(n uint32) float32 { return math.Float32frombits(s.bars[n].Load()) }

func (s *search) admit(n uint32, c candidate) {
	l := &s.leaders[n]
	l.Lock()
	defer l.Unlock()
	switch {
	case len(l.candidates) < s.limit:
		if l.candidates = append(l.candidates, c); len(l.candidates) < s.limit {
			return
		}
		heap.Init(&l.candidates)
	case l.candidates[0].worseThan(c):
		l.candidates[0] = c
		heap.Fix(&l.candidates, 0)
	}
	s.bars[n].Store(math.Float32bits(l.candidates[0].precision))
}

type leaders struct {
	sync.Mutex
	candidates candidates
}

type candidate struct {
	precision float32
	line      int
}

func (c candidate) worseThan(other candidate) bool {
	return c.precision < other.precision || c.precision == other.precision && c.line > other.line
}

// candidates is a heap with the worst on top. Its size is fixed, so Push and Pop
// are never called.
type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return c[i].worseThan(c[j]) }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (candidates) Push(any)             {}
func (candidates) Pop() any             { return nil }

// matcher compares lines with the task, for one goroutine.
type matcher struct {
	*search
	reader  termReader
	matches []int32  // by sentence of the task: shared terms that are not common
	touched []uint32 // the sentences with any such match
	// open lists the sentences whose bar is still so low that common terms alone
	// might reach it. All others need only be looked at when the index leads there.
	open []uint32
}

func newMatcher(s *search) *matcher {
	m := &matcher{search: s, reader: termReader{index: s.index}, matches: make([]int32, len(s.sizes))}
	for n := range s.sizes {
		m.open = append(m.open, uint32(n))
	}
	return m
}

func (m *matcher) offer(sentence []byte, line int) {
	terms, size := m.reader.read(sentence)
	var common uint64
	touched, matches := m.touched[:0], m.matches
	for _, t := range terms {
		common |= m.bit[t]
		for _, n := range m.holders[t] {
			if matches[n]++; matches[n] == 1 {
				touched = append(touched, n)
			}
		}
	}
	if common != 0 {
		for _, n := range m.open {
			if matches[n] == 0 {
				touched = append(touched, n)
			}
		}
	}
	for _, n := range touched {
		shared := matches[n] + int32(bits.OnesCount64(common&m.common[n]))
		matches[n] = 0
		if precision := float32(shared) / float32(max(size, m.sizes[n])); precision >= m.bar(n) && shared > 0 {
			m.admit(n, candidate{precision, line})
		}
	}
	m.touched = touched

	const reviewEvery = 256
	if m.reader.serial%reviewEvery == 0 {
		m.open = slices.DeleteFunc(m.open, func(n uint32) bool {
			return float32(bits.OnesCount64(m.common[n]))/float32(m.sizes[n]) < m.bar(n)
		})
	}
}

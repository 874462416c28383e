package estimate

import (
	"math/bits"
	"slices"

	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/vocab"
)

// An event is a word in its context. Its key is the order-1 words before it,
// nearest first and padded with <s>, and then the word. The <s> that follows </s>
// makes an event too, which predicts nothing, so that every n-gram turns up as
// a context.
type event struct {
	key    [MaxOrder]vocab.ID
	shared int // words of the key in common with the event before
	count  uint64
}

func (e *event) encode(out *numbers, order int) {
	out.put(uint64(e.shared))
	for _, word := range e.key[e.shared:order] {
		out.put(uint64(word))
	}
	out.put(e.count)
}

func (e *event) decode(in *tapeReader, order int) bool {
	if !in.more() {
		return false
	}
	e.shared = int(in.get())
	for i := e.shared; i < order; i++ {
		e.key[i] = vocab.ID(in.get())
	}
	e.count = in.get()
	return true
}

// runSorter sorts the events of a text, as positions in it: by the first word of
// the key with a counting sort, and then each group by the rest, in parallel.
type runSorter struct {
	order, threads int
	store          *store
	positions      []uint32
	// A run is cut into ranges of first words, which later passes take in parallel.
	firstWords []int // of each range
	piles      []runPile
}

// ranges times maxFanIn bounds the files open at once.
const ranges = 8

type sortTask struct {
	from, to int // words
	run      *tape
	out      numbers
}

func (s *runSorter) addRun(text []vocab.ID, words int) error {
	const taskSize = 1 << 14
	ends := s.distribute(text, words)
	if s.piles == nil {
		s.chooseRanges(ends[:words+1])
	}
	runs, limits := make([]*tape, len(s.piles)), slices.Concat(s.firstWords[1:], []int{words})
	for i := range runs {
		runs[i] = s.store.newTape()
	}
	done, current := 0, 0
	err := parallel.Stages[sortTask]{
		Read: func(t *sortTask) (bool, error) {
			for done == limits[current] && done < words {
				current++
			}
			t.from, t.run = done, runs[current]
			for done < limits[current] && ends[done]-ends[t.from] < taskSize {
				done++
			}
			t.to = done
			return t.from < t.to, nil
		},
		NewWorker: func() func(*sortTask) error {
			g := &groupSorter{text: text, order: s.order, wordBits: bits.Len(uint(words))}
			return func(t *sortTask) error {
				g.out = t.out[:0]
				for word := t.from; word < t.to; word++ {
					g.sortGroup(vocab.ID(word), s.positions[ends[word]:ends[word+1]])
				}
				t.out = g.out
				return nil
			}
		},
		Finish: func(t *sortTask) error {
			if t.run.keep(t.out); slices.Contains(limits, t.to) {
				t.run.finish()
			}
			return s.store.fault()
		},
	}.Run(s.threads)
	if err != nil {
		return err
	}
	for i, run := range runs {
		s.piles[i].add(run, s.order)
	}
	return s.store.fault()
}

// chooseRanges divides the first run about equally.
func (s *runSorter) chooseRanges(ends []uint32) {
	s.firstWords = []int{0}
	for i := 1; i < ranges && s.threads > 1 && s.order > 1; i++ {
		word, _ := slices.BinarySearch(ends, ends[len(ends)-1]/ranges*uint32(i))
		s.firstWords = append(s.firstWords, word)
	}
	s.firstWords = slices.Compact(s.firstWords)
	s.piles = make([]runPile, len(s.firstWords))
}

// distribute groups the positions by the first word of their keys, and returns
// the groups' bounds.
func (s *runSorter) distribute(text []vocab.ID, words int) []uint32 {
	firsts := text[:len(text)-1] // firsts[i] is for position i+1
	if s.order == 1 {
		firsts = text[1:]
	}
	bounds := make([]uint32, words+2)
	for _, word := range firsts {
		bounds[word+2]++
	}
	for i := range words {
		bounds[i+2] += bounds[i+1]
	}
	s.positions = slices.Grow(s.positions[:0], len(firsts))[:len(firsts)]
	for i, word := range firsts {
		s.positions[bounds[word+1]] = uint32(i + 1)
		bounds[word+1]++
	}
	return bounds
}

// groupSorter sorts positions one word of the key at a time, and writes events.
type groupSorter struct {
	text            []vocab.ID
	order, wordBits int
	items, spare    []uint64 // a word of the key, above the position
	event           event
	out             numbers
}

func (g *groupSorter) sortGroup(first vocab.ID, positions []uint32) {
	if len(positions) == 0 {
		return
	}
	g.items = slices.Grow(g.items[:0], len(positions))
	for _, position := range positions {
		g.items = append(g.items, uint64(position))
	}
	g.event.key[0], g.event.shared = first, 0
	g.refine(g.items, 1)
}

// refine sorts items whose keys start with g.event.key[:depth].
func (g *groupSorter) refine(items []uint64, depth int) {
	e := &g.event
	for ; depth < g.order && (len(items) == 1 || depth < g.order-1 && e.key[depth-1] == begin); depth++ {
		e.key[depth] = g.keyWord(uint32(items[0]), depth)
	}
	if depth == g.order {
		e.count = uint64(len(items))
		e.encode(&g.out, g.order)
		e.shared = g.order
		return
	}
	for i, item := range items {
		items[i] = uint64(g.keyWord(uint32(item), depth))<<32 | uint64(uint32(item))
	}
	g.sortByWord(items)
	for len(items) > 0 {
		word, same := items[0]>>32, 1
		for same < len(items) && items[same]>>32 == word {
			same++
		}
		e.key[depth], e.shared = vocab.ID(word), min(e.shared, depth)
		g.refine(items[:same], depth+1)
		items = items[same:]
	}
}

func (g *groupSorter) keyWord(position uint32, depth int) vocab.ID {
	switch {
	case depth == g.order-1:
		return g.text[position]
	case g.event.key[depth-1] == begin:
		return begin
	}
	return g.text[int(position)-1-depth]
}

// sortByWord is a radix sort, for all but a few items.
func (g *groupSorter) sortByWord(items []uint64) {
	const few, maxDigitBits = 64, 9
	if len(items) < few {
		slices.Sort(items)
		return
	}
	passes := (g.wordBits + maxDigitBits - 1) / maxDigitBits
	digitBits := (g.wordBits + passes - 1) / passes
	mask := uint64(1)<<digitBits - 1
	g.spare = slices.Grow(g.spare[:0], len(items))
	from, to := items, g.spare[:len(items)]
	for pass := range passes {
		shift := (32 + pass*digitBits) & 63
		var starts [1 << maxDigitBits]uint32
		for _, item := range from {
			starts[item>>shift&mask]++
		}
		total := uint32(0)
		for digit, count := range starts[:mask+1] {
			starts[digit], total = total, total+count
		}
		for _, item := range from {
			start := &starts[item>>shift&mask]
			to[*start] = item
			*start++
		}
		from, to = to, from
	}
	if passes%2 == 1 {
		copy(items, from)
	}
}

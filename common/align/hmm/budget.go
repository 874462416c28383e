package hmm

import (
	"math"
	"runtime/debug"
)

// LeastMemory is the smallest Options.Memory.
const LeastMemory = 48 << 20

// Budget divides the memory. The corpus and its links pass through from disk, so only the
// model grows with them. Beyond Words and Links, it forgets the rarest.
type Budget struct {
	Threads int
	Buffer  int // bytes that a temporary file may have in memory
	Words   int // of each language
	Links   int // distinct pairs of linked words
}

// Budget is the division of o.Memory. Words and Links do not depend on the threads, so
// neither does the model.
func (o Options) Budget() Budget {
	const (
		program   = 20 << 20
		perThread = 8 << 20
		// These are the most bytes for one, in all views and at the peak of the M step.
		perWord, perLink = 280, 160
		// A table numbers its cells in 32 bits, and a vocabulary its bytes.
		mostWords, mostLinks = 1 << 26, 1 << 29
	)
	if o.Memory == 0 {
		return Budget{max(o.Threads, 1), math.MaxInt, mostWords, mostLinks}
	}
	free := int(max(o.Memory, LeastMemory) - program)
	return Budget{
		Threads: max(min(o.Threads, free/8/perThread), min(o.Threads, 2), 1),
		Buffer:  min(free/64, 16<<20),
		Words:   min(free/8/perWord, mostWords),
		Links:   min(free/2/perLink, mostLinks),
	}
}

// LimitHeap has the process's collector keep garbage within Options.Memory too.
func LimitHeap(memory int64) {
	const code = 12 << 20
	if memory > 0 {
		debug.SetMemoryLimit(max(memory, LeastMemory)/8*7 - code)
	}
}

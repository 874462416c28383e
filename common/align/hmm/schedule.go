package hmm

import (
	"cmp"
	"math/bits"
)

// pass is one iteration of EM over every stride-th pair.
type pass struct {
	model1 bool
	stride int
	effort effort
}

var (
	careful = effort{rounds: 2, beam: 1e-3}
	hasty   = effort{rounds: 1, beam: 1e-2}
)

// schedule plans training for a corpus of so many cells, and says how hard the
// finished model works.
//
// Frequent words and jumps are learned as well from a sample, so on a large corpus
// the early passes see one, and each later pass sees twice as much. The work then
// comes to about two passes over everything.
func schedule(cells int, options Options) (passes []pass, final effort) {
	model1Passes, hmmPasses, sample := 3, cmp.Or(options.Iterations, 5), 2_000_000
	final, lastStride := careful, 1
	if options.Fast {
		model1Passes, hmmPasses, sample = 2, cmp.Or(options.Iterations, 3), sample/2
		final = hasty
	}
	stride := 1
	for cells/stride > sample {
		stride *= 2
	}
	if options.Fast && stride >= 16 {
		lastStride = 4
	}
	for range model1Passes {
		passes = append(passes, pass{model1: true, stride: stride})
	}
	// The last passes double the sample; at least two come before them.
	doublings := bits.Len(uint(stride/lastStride)) - 1
	for range max(hmmPasses-doublings, min(hmmPasses, 2)) {
		passes = append(passes, pass{stride: stride, effort: final})
	}
	for range doublings {
		stride /= 2
		passes = append(passes, pass{stride: stride, effort: effort{rounds: 1, beam: final.beam}})
	}
	return passes, final
}

// strideBefore is the stride of the pass before pass i, and 0 for the first. A pass visits
// all the pairs that the one before did.
func strideBefore(passes []pass, i int) int {
	if i == 0 {
		return 0
	}
	return passes[i-1].stride
}

package hmm

import (
	"math/bits"
	"slices"

	"phrasepipe/common/sys/vocab"
)

// tally sums the expected links between whole words, in bounded memory. It takes them in
// the order of the corpus, so the sums do not depend on threads or shards.
type tally struct {
	sums   []wordLink // in the order first seen
	slots  []uint32   // open addressing: 1 + a position in sums, or 0
	most   int        // sums
	forgot bool       // some
	// carried has most of each large sum, to which a float32 could no longer add a link.
	carried map[[2]vocab.ID]float64
}

const carry = 1 << 15

type wordLink struct {
	words [2]vocab.ID
	count float32
}

func newTally(most int) *tally {
	return &tally{slots: make([]uint32, 16), most: most, carried: map[[2]vocab.ID]float64{}}
}

func (t *tally) slot(words [2]vocab.ID) *uint32 {
	mask := uint64(len(t.slots) - 1)
	i := (uint64(words[source])<<32 | uint64(words[target])) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask)
	for t.slots[i] != 0 && t.sums[t.slots[i]-1].words != words {
		i = (i + 1) & mask
	}
	return &t.slots[i]
}

func (t *tally) add(words [2]vocab.ID, count float32) {
	slot := t.slot(words)
	if *slot == 0 {
		if t.makeRoom() {
			slot = t.slot(words)
		}
		t.sums = append(t.sums, wordLink{words: words})
		*slot = uint32(len(t.sums))
	}
	sum := &t.sums[*slot-1].count
	if *sum += count; *sum >= 2*carry {
		*sum -= carry
		t.carried[words] += carry
	}
}

// makeRoom reports whether it moved the slots.
func (t *tally) makeRoom() bool {
	switch {
	case len(t.sums) >= t.most:
		t.forgetRarest()
		clear(t.slots)
	case 3*len(t.sums) >= 2*len(t.slots):
		t.slots = make([]uint32, 2*len(t.slots))
	default:
		return false
	}
	for i, sum := range t.sums {
		*t.slot(sum.words) = uint32(i + 1)
	}
	return true
}

// forgetRarest drops the weakest third. Most of those are stray links, seen once.
func (t *tally) forgetRarest() {
	counts := make([]float32, len(t.sums))
	for i, sum := range t.sums {
		counts[i] = sum.count
	}
	slices.Sort(counts)
	weak := counts[len(counts)/3]
	t.sums, t.forgot = slices.DeleteFunc(t.sums, func(sum wordLink) bool { return sum.count <= weak }), true
}

func (t *tally) each(visit func(f, e vocab.ID, count float32)) {
	for _, sum := range t.sums {
		if sum.count >= carry {
			sum.count = float32(float64(sum.count) + t.carried[sum.words])
		}
		visit(sum.words[source], sum.words[target], sum.count)
	}
}

package feature

import (
	"math"
	"math/bits"
	"strings"

	"phrasepipe/common/sys/vocab"
)

// Values receives feature values. A search needs only their weighted sum; they
// are recorded one by one just for the hypotheses that are printed.
type Values struct {
	Score  float32
	Record *Record
	dense  []float32
}

// Record holds unweighted values.
type Record struct {
	Dense  []float64
	Sparse []SparseValue
}

// SparseValue is one firing of a sparse feature.
type SparseValue struct {
	Key   Key
	Name  string
	Value float32
}

// Add adds a value of the dense feature with the given offset.
func (v *Values) Add(offset int, value float32) {
	v.Score += float32(v.dense[offset] * value) // the conversion forbids fusing, which varies by processor
	if v.Record != nil {
		v.Record.Dense[offset] += float64(value)
	}
}

// Forbid rules the edge out.
func (v *Values) Forbid() { v.Score = Impossible }

// Impossible is the score of what is ruled out.
var Impossible = float32(math.Inf(-1))

// Key stands for a sparse feature's name on the hot path. It is a hash of the
// name's parts, Owner_part~part~…, so no table of names is needed to find it.
type Key uint64

// KeyOf is the key of a sparse feature's name.
func KeyOf(name string) Key {
	owner, parts, _ := strings.Cut(name, "_")
	key := ownerKey(owner)
	for part := range strings.SplitSeq(parts, "~") {
		key = key.then(vocab.Hash([]byte(part)))
	}
	return key
}

func ownerKey(owner string) Key { return Key(vocab.Hash([]byte(owner))) }

func (k Key) then(part uint64) Key { return Key(vocab.Mix(uint64(k), part)) }

// Weights are the model's parameters. They must not change during a search.
type Weights struct {
	Dense []float32

	slots []sparseSlot // open addressing; the length is a power of two
	used  int
}

type sparseSlot struct {
	key    Key // 0 in a free slot
	weight float32
}

// NewValues starts a sum under these weights.
func (w *Weights) NewValues() Values { return Values{dense: w.Dense} }

func (w *Weights) slot(key Key) *sparseSlot {
	mask := uint64(len(w.slots) - 1)
	i := uint64(key) >> bits.LeadingZeros64(mask)
	for w.slots[i].key != key && w.slots[i].key != 0 {
		i = (i + 1) & mask
	}
	return &w.slots[i]
}

// Sparse is a sparse feature's weight; 0 unless it was set.
func (w *Weights) Sparse(key Key) float32 {
	if w.used == 0 {
		return 0
	}
	return w.slot(key).weight
}

// SetSparse sets a sparse feature's weight.
func (w *Weights) SetSparse(key Key, weight float32) {
	if 2*w.used >= len(w.slots) {
		old := w.slots
		w.slots = make([]sparseSlot, max(16, 2*len(old)))
		for _, s := range old {
			if s.key != 0 {
				*w.slot(s.key) = s
			}
		}
	}
	slot := w.slot(key)
	if slot.key == 0 {
		w.used++
	}
	*slot = sparseSlot{key, weight}
}

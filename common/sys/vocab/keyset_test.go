package vocab

import (
	"math/rand/v2"
	"testing"
)

func TestKeySetAgreesWithMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var set KeySet
	for _, size := range []uint64{20_000, 3, 1, 500} {
		set.Reset()
		want := map[uint64]uint32{}
		for range 2 * size {
			key := Mix(0, random.Uint64N(size))
			number, known := want[key]
			if found, ok := set.Find(key); ok != known || ok && found != number {
				t.Fatalf("Find gave %d, %v; want %d, %v", found, ok, number, known)
			}
			if !known {
				number, want[key] = uint32(len(want)), uint32(len(want))
			}
			if added, isNew := set.Add(key); added != number || isNew == known || set.Keys()[added] != key {
				t.Fatalf("Add gave %d, %v; want %d, %v", added, isNew, number, !known)
			}
		}
	}
}

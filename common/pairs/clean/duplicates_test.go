package clean

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/testkit"
	"phrasepipe/common/sys/vocab"
)

func TestDuplicatesAreFoundInAnyMemory(t *testing.T) {
	for _, memory := range []int64{1, 1 << 16, 1 << 24} {
		var got, want []string
		dropped := 0
		unique := newDeduplicator(memory, spill.Dir(t.TempDir()), func(number int, line []byte) error {
			got = append(got, fmt.Sprint(number, string(line)))
			return nil
		}, func([]byte) error {
			dropped++
			return nil
		})
		random, seen := rand.New(rand.NewPCG(1, 2)), make(map[string]bool)
		for number := range 20000 {
			line := fmt.Sprint("line ", random.IntN(9000))
			if !seen[line] {
				seen[line], want = true, append(want, fmt.Sprint(number, line))
			}
			testkit.Check(t, unique.add(vocab.Hash([]byte(line)), number, []byte(line)))
		}
		testkit.Check(t, unique.finish())
		unique.close()
		if spilled := unique.waiting > 0; !slices.Equal(got, want) || dropped != 20000-len(want) || spilled != (memory < 1<<24) {
			t.Errorf("in %d bytes: kept %d lines, want %d; spilled: %t", memory, len(got), len(want), spilled)
		}
	}
}

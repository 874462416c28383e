package spill

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"phrasepipe/common/sys/testkit"
)

func TestSorterIsStableAtAnySize(t *testing.T) {
	for _, most := range []int{2000, 1 << 20} {
		random, sorter := rand.New(rand.NewPCG(1, 1)), Dir(t.TempDir()).Sorter(most)
		var want, got [][2]string
		for i := range 1000 {
			key := strings.Repeat("\x00", random.IntN(11)) + strings.Repeat("a", random.IntN(3))
			want = append(want, [2]string{key, strconv.Itoa(i)})
			testkit.Check(t, sorter.Add([]byte(key), []byte(strconv.Itoa(i))))
		}
		testkit.Check(t, sorter.Each(func(key, value []byte) error {
			got = append(got, [2]string{string(key), string(value)})
			return nil
		}))
		sorter.Close()
		if slices.SortStableFunc(want, func(a, b [2]string) int { return strings.Compare(a[0], b[0]) }); !slices.Equal(got, want) {
			t.Errorf("holding %d bytes gives another order", most)
		}
	}
}

package groupby

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/testkit"
)

// fill adds many small records, a key that has a tenth of them, and some records
// larger than a chunk. It returns how often it added each.
func fill(t *testing.T, store *Store) map[string]int {
	random, added := rand.New(rand.NewPCG(1, 2)), map[string]int{}
	var records []string
	for i := range 100_000 {
		key, padding := random.IntN(20_000), 80
		if i%10 == 0 {
			key = 0
		}
		if i%10_007 == 0 {
			padding = 50_000
		}
		records = append(records, fmt.Sprintf("%06d%d%s", key, i%3, strings.Repeat("x", padding)))
		added[records[i]]++
	}
	writers := []*Writer{store.NewWriter(), store.NewWriter()}
	testkit.Check(t, parallel.For(2, len(records), func(worker, i int) error { return writers[worker].Add([]byte(records[i]), 6) }))
	return added
}

func TestPiecesHoldWholeKeysInHashOrder(t *testing.T) {
	for _, memory := range []int64{0, 16 << 20, 1 << 30} {
		store := NewPool(memory, 3, spill.Dir(t.TempDir())).NewStore()
		want, got := fill(t, store), map[string]int{}
		var last uint64
		testkit.Check(t, store.Drain(func() func(*Piece) error {
			return func(p *Piece) error {
				var records []string
				var hashes []uint64
				err := p.Consume(func(record []byte, keyLength int) error {
					records, hashes = append(records, string(record)), append(hashes, Hash(record[:keyLength]))
					return nil
				})
				if err = errors.Join(err, p.AwaitTurn()); err != nil {
					return err
				}
				if slices.Min(hashes) <= last {
					return errors.New("the pieces overlap or are out of order")
				}
				last = slices.Max(hashes)
				for _, record := range records {
					got[record]++
				}
				return nil
			}
		}))
		store.Close()
		if !maps.Equal(got, want) {
			t.Errorf("with %d bytes, records were lost or changed", memory)
		}
	}
}

func TestAnErrorStopsEveryWorker(t *testing.T) {
	store := NewPool(1<<30, 4, "").NewStore()
	defer store.Close()
	fill(t, store)
	full, written := errors.New("disk full"), 0
	err := store.Drain(func() func(*Piece) error {
		return func(p *Piece) error {
			if err := p.AwaitTurn(); err != nil {
				return err
			}
			if written++; written == 5 {
				return full
			}
			return nil
		}
	})
	if !errors.Is(err, full) || written != 5 {
		t.Errorf("got %v after %d pieces", err, written)
	}
}

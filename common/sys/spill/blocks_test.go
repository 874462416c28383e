package spill

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/testkit"
)

func TestChainsGiveBackTheirBlocks(t *testing.T) {
	dir := t.TempDir()
	blocks := Dir(dir).Blocks()
	defer blocks.Close()
	var chains [5]Chain
	var want [len(chains)][][]byte
	testkit.Check(t, parallel.For(3, len(chains), func(_, c int) error {
		noise := rand.NewChaCha8([32]byte{byte(c)})
		for i := range 10 * c {
			block := make([]byte, 1+i*i*50)
			if i%2 == 0 {
				_, _ = noise.Read(block) // so that it cannot be compressed
			}
			want[c] = slices.Insert(want[c], 0, block)
			if err := blocks.Add(&chains[c], block); err != nil {
				return err
			}
		}
		return nil
	}))
	for c := range chains {
		var got [][]byte
		testkit.Check(t, blocks.Each(&chains[c], func(block []byte) error {
			got = append(got, bytes.Clone(block))
			return nil
		}))
		if !slices.EqualFunc(got, want[c], bytes.Equal) {
			t.Errorf("chain %d came back changed", c)
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("a kill would leave %v behind", left)
	}
}

func TestBlocksNameTheDirectoryAndItsFlag(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "missing")
	err := Dir(dir).Blocks().Add(new(Chain), []byte("x"))
	if err == nil || !strings.Contains(err.Error(), dir) || !strings.Contains(err.Error(), "--temp-dir") {
		t.Errorf("got %v", err)
	}
}

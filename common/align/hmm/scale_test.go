package hmm

import (
	"bufio"
	"bytes"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/testkit"
	"phrasepipe/common/sys/vocab"
)

func bytesOfModel(t *testing.T, m *Model) []byte {
	var saved bytes.Buffer
	testkit.Check(t, m.Write(&saved))
	return saved.Bytes()
}

// trainerWithin has a budget that no memory gives, and takes the corpus for a large one,
// so that passes skip pairs and there are several rounds.
func trainerWithin(t *testing.T, lines []string, budget Budget) *Trainer {
	dir := spill.Dir(t.TempDir())
	trainer := NewTrainer(Options{Spill: dir})
	trainer.budget, trainer.text = budget, dir.Buffer(budget.Buffer)
	trainer.census = [2]*census{newCensus(budget.Words), newCensus(budget.Words)}
	for _, line := range lines {
		testkit.Check(t, trainer.Add([]byte(line)))
	}
	trainer.cells = 40_000_000
	return trainer
}

func TestDiskAndShardsChangeNothing(t *testing.T) {
	lines, _ := cipher(301)
	ample := Options{Threads: 2}.Budget()
	m, err := trainerWithin(t, lines, ample).Train()
	testkit.Check(t, err)
	ample.Buffer = 100
	for _, shards := range []int{1, 7} {
		x := Exchange(t.TempDir())
		rounds, err := trainerWithin(t, lines, ample).Split(x, shards)
		if testkit.Check(t, err); rounds != 3 {
			t.Fatalf("%d rounds", rounds)
		}
		for round := 1; round <= rounds; round++ {
			for shard := shards; shard > 0; shard-- {
				if _, err := x.Merge(round, 1); err == nil || !strings.Contains(err.Error(), "has not been counted") {
					t.Fatalf("an early merge gave %v", err)
				}
				testkit.Check(t, x.Count(round, shard, 2))
			}
			_, err := x.Merge(round, 2)
			testkit.Check(t, err)
		}
		if found, _ := os.ReadFile(x.path(FinishedName)); !bytes.Equal(found, bytesOfModel(t, m)) {
			t.Errorf("%d shards give another model", shards)
		}
		if left, _ := os.ReadDir(string(x)); len(left) != 1 || x.Prepare() == nil {
			t.Errorf("%v is left", left)
		}
	}
}

func TestASmallModelKeepsTheCommonWords(t *testing.T) {
	lines, gold := cipher(2000)
	for n := 100; n < len(lines); n++ {
		lines[n] = fmt.Sprintf("%d %s", n, strings.Replace(lines[n], "\t", fmt.Sprintf("\tx%d ", 7*n), 1))
	}
	budget := Budget{Threads: 1, Buffer: 1000, Words: 600, Links: 600}
	trainer := trainerWithin(t, lines, budget)
	m, err := trainer.Train()
	testkit.Check(t, err)
	links := 0
	m.tables[wholeWord].each(func(vocab.ID, vocab.ID, float32) { links++ })
	words, aer := m.sides[source].words[wholeWord].Len(), errorRate(t, m, lines, gold[:100])
	if !trainer.Forgot || links > budget.Links || words > budget.Words+MaxLength || aer > 5 {
		t.Errorf("forgot: %v; %d words, %d links, AER %.1f", trainer.Forgot, words, links, aer)
	}
}

func TestLargeSumsKeepGrowing(t *testing.T) {
	sums := newTally(10)
	for range 1 << 10 {
		sums.add([2]vocab.ID{1, 2}, 1<<15)
	}
	for range 1 << 20 { // each would vanish beside 2²⁵
		sums.add([2]vocab.ID{1, 2}, 0.5)
	}
	sums.each(func(_, _ vocab.ID, count float32) {
		if count != 1<<25+1<<19 {
			t.Errorf("got %g", count)
		}
	})
}

func FuzzRecord(f *testing.F) {
	f.Add(appendRecord(nil, []seenLink{{link{1, 300, 0.5}, [2]vocab.ID{7, 1 << 20}}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		links, err := readRecord(nil, bufio.NewReader(bytes.NewReader(data)))
		if err != nil || slices.ContainsFunc(links, func(l seenLink) bool { return math.IsNaN(float64(l.count)) }) {
			return
		}
		if again, err := readRecord(nil, bufio.NewReader(bytes.NewReader(appendRecord(nil, links)))); err != nil || !slices.Equal(again, links) {
			t.Errorf("%v came back as %v, %v", links, again, err)
		}
	})
}

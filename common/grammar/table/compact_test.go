package table

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func compacted(t testing.TB, text string, maxHeld int) string {
	t.Helper()
	var out bytes.Buffer
	_, err := compactHolding(stream.FromString("table", text), &out, 2, spill.Dir(t.TempDir()), maxHeld)
	testkit.Check(t, err)
	return out.String()
}

func mustLoad(t testing.TB, data string) *Table {
	t.Helper()
	table, err := Load(stream.FromString("table", data), 1)
	testkit.Check(t, err)
	return table
}

// checkSameRules looks each source side of exact up in compact.
func checkSameRules(t *testing.T, exact, compact *Table) {
	t.Helper()
	byEnds := func(a, b Link) int { return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Target, b.Target)) }
	spell := func(table *Table, e Entry) string {
		return string(table.appendEntry(nil, Entry{Target: e.Target, Links: slices.SortedFunc(slices.Values(e.Links), byEnds)}))
	}
	near := func(a, b float32) bool { return math.Abs(float64(a-b)) <= ScoreStep/2+1e-5 } // a listing has six digits
	sources := 0
	for node, source := range exact.sources() {
		other, path := Root, slices.Clone(source)
		var ok bool
		for i, symbol := range source {
			if symbol != Gap {
				path[i], _ = compact.Source.Find(exact.Source.Bytes(symbol))
			}
			if other, ok = compact.Child(other, path[i]); !ok {
				t.Fatalf("%s is missing", exact.appendSource(nil, source))
			}
		}
		want, got := slices.Collect(exact.Rules(node, source)), slices.Collect(compact.Rules(other, path))
		if !compact.HasRules(other) || !slices.EqualFunc(want, got, func(a, b Entry) bool {
			return spell(exact, a) == spell(compact, b) && slices.EqualFunc(a.Scores, b.Scores, near)
		}) {
			t.Fatalf("%s has %v, want %v", exact.appendSource(nil, source), got, want)
		}
		sources++
	}
	for range compact.sources() {
		sources--
	}
	if sources != 0 || !slices.Equal(exact.glue, compact.glue) || exact.Scores != compact.Scores || exact.MaxGaps != compact.MaxGaps {
		t.Fatalf("the tables differ in shape, in glue, or by %d sources", sources)
	}
}

func randomTable(random *rand.Rand, rules int) string {
	var text strings.Builder
	columns, words := 1+random.IntN(20), 2+random.IntN(400)
	side := func(letter string, length int) (symbols []string) {
		for range length {
			symbols = append(symbols, fmt.Sprint(letter, random.IntN(1+random.IntN(words))))
		}
		return symbols
	}
	for range rules {
		source, target, links := side("f", 1+random.IntN(1+random.IntN(9))), side("e", 1+random.IntN(5)), ""
		for i := range len(source) * len(target) {
			if random.IntN(3) == 0 {
				links += fmt.Sprint(" ", i/len(target), "-", i%len(target))
			}
		}
		if random.IntN(3) == 0 {
			source, target = append(source, "[X,1]"), append(target, "[X,1]")
		}
		fmt.Fprintf(&text, "%s\t%s\t", strings.Join(source, " "), strings.Join(target, " "))
		for range columns {
			fmt.Fprint(&text, []float64{0, 1, math.E, 30, random.Float64(), random.Float64() / 1e9}[random.IntN(6)], " ")
		}
		fmt.Fprintf(&text, "\t%s\n", links)
	}
	return text.String()
}

func TestCompactFormKeepsEveryRule(t *testing.T) {
	for seed := range uint64(12) {
		text := randomTable(rand.New(rand.NewPCG(seed, 1)), int(seed*seed*20))
		exact, data := mustLoad(t, text), compacted(t, text, 1<<20)
		compact := mustLoad(t, data)
		checkSameRules(t, exact, compact)
		checkSameRules(t, exact, mustLoad(t, compacted(t, string(compile(t, text, 1)), 1<<20)))
		if compacted(t, text, 10_000) != data || string(compile(t, data, 1)) != data {
			t.Error("spilling, or compiling again, changed the bytes")
		}
		if _, ok := compact.Child(Root, uint32(compact.Source.Len())); ok {
			t.Error("a word that the table lacks has a node")
		}
		if all, some := len(slices.Collect(compact.Sample(1<<30))), len(slices.Collect(compact.Sample(100))); all != strings.Count(text, "\n") || seed > 8 && (some == 0 || some > all/2) {
			t.Errorf("samples of %d and %d rules", all, some)
		}
	}
}

func TestVersion4StillOpens(t *testing.T) {
	table, err := Open(testkit.Fixture("formats/rule-table-v4.bin"), 1)
	testkit.Check(t, err)
	checkSameRules(t, mustLoad(t, sample), table)
}

func TestCompactFormRefusesSparseFeatures(t *testing.T) {
	_, err := Compact(stream.FromString("table", sparseSample), new(bytes.Buffer), 1, "")
	if err == nil || !strings.HasPrefix(err.Error(), "table:1: a compact table cannot hold sparse features") {
		t.Errorf("got %v", err)
	}
}

func FuzzCompact(f *testing.F) {
	f.Add(sample)
	f.Add(randomTable(rand.New(rand.NewPCG(1, 1)), 3))
	f.Add("a [X][X] [X] ||| [X][X] b [X] ||| 0.5 ||| 0-1 1-0\n")
	f.Fuzz(func(t *testing.T, text string) {
		if exact, err := Load(stream.FromString("table", text), 1); err == nil && exact.SparseNames.Len() == 0 {
			checkSameRules(t, exact, mustLoad(t, compacted(t, text, 1<<20)))
		}
	})
}

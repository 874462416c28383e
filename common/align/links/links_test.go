package links

import (
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

var heuristics = []Heuristic{Intersect, Grow, GrowDiag, GrowDiagFinalAnd, GrowDiagFinal, Union}

const gridSize = 7

// grid is a symmetrization done the plain way, by sweeps until nothing changes.
// Links are indexed by row and column, as in Merger.
type grid struct {
	forward, reverse, chosen map[[2]int32]bool
	rows, columns            [gridSize]bool
}

func (g *grid) sweep(visit func(p [2]int32)) {
	for cell := range int32(gridSize * gridSize) {
		visit([2]int32{cell / gridSize, cell % gridSize})
	}
}

func (g *grid) chooseIf(ok bool, p [2]int32) {
	if ok {
		g.chosen[p], g.rows[p[0]], g.columns[p[1]] = true, true, true
	}
}

func (g *grid) open(p [2]int32) bool {
	return (g.forward[p] || g.reverse[p]) && (!g.rows[p[0]] || !g.columns[p[1]])
}

func (g *grid) merge(heuristic Heuristic, atools bool) {
	g.sweep(func(p [2]int32) {
		g.chooseIf(g.forward[p] && g.reverse[p] || heuristic == Union && (g.forward[p] || g.reverse[p]), p)
	})
	steps := map[Heuristic]int{Grow: 4, GrowDiag: 8, GrowDiagFinal: 8, GrowDiagFinalAnd: 8}[heuristic]
	for before := -1; before != len(g.chosen); {
		before = len(g.chosen)
		g.sweep(func(p [2]int32) {
			for _, step := range neighbors[:steps] {
				if q := [2]int32{p[0] + step[0], p[1] + step[1]}; atools {
					g.chooseIf(g.chosen[q] && g.open(p), p)
				} else {
					g.chooseIf(g.chosen[p] && g.open(q), q)
				}
			}
		})
	}
	for _, direction := range []map[[2]int32]bool{g.forward, g.reverse} {
		g.sweep(func(p [2]int32) {
			g.chooseIf(direction[p] && heuristic == GrowDiagFinal && g.open(p), p)
			g.chooseIf(direction[p] && heuristic == GrowDiagFinalAnd && !g.rows[p[0]] && !g.columns[p[1]], p)
		})
	}
}

func asSet(links []corpus.Link, atools bool) map[[2]int32]bool {
	set := map[[2]int32]bool{}
	for _, link := range links {
		if atools {
			set[[2]int32{link.Source, link.Target}] = true
		} else {
			set[[2]int32{link.Target, link.Source}] = true
		}
	}
	return set
}

func TestMergeMatchesPlainSweeps(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var merger Merger
	for trial := range 3000 {
		var forward, reverse []corpus.Link
		for range random.IntN(12) {
			forward = append(forward, corpus.Link{Source: random.Int32N(gridSize), Target: random.Int32N(gridSize)})
			reverse = append(reverse, corpus.Link{Source: random.Int32N(gridSize), Target: random.Int32N(gridSize)})
		}
		merger.Heuristic, merger.Atools = heuristics[trial/2%len(heuristics)], trial%2 == 1
		g := grid{forward: asSet(forward, merger.Atools), reverse: asSet(reverse, merger.Atools), chosen: map[[2]int32]bool{}}
		g.merge(merger.Heuristic, merger.Atools)
		got := merger.Merge(nil, forward, reverse)
		if len(got) != len(g.chosen) || !maps.Equal(asSet(got, merger.Atools), g.chosen) {
			t.Fatalf("%s, atools %v, of %v and %v: got %v, want %v", merger.Heuristic, merger.Atools, forward, reverse, got, g.chosen)
		}
	}
}

// Plain sweeps would add one link of this diagonal each.
func TestGrowingBackwardAlongALongPair(t *testing.T) {
	var diagonal []corpus.Link
	for i := range int32(50_000) {
		diagonal = append(diagonal, corpus.Link{Source: i, Target: i})
	}
	for _, atools := range []bool{false, true} {
		merger := Merger{Heuristic: GrowDiag, Atools: atools}
		if !slices.Equal(merger.Merge(nil, diagonal, diagonal[len(diagonal)-1:]), diagonal) {
			t.Errorf("atools %v: not the whole diagonal", atools)
		}
	}
}

func TestMatchesSymal(t *testing.T) {
	open := func(name string, reverse bool) *Reader {
		var parts []*stream.Reader
		for _, path := range Parts(filepath.Join(testkit.Data(t, "golden/align"), name)) {
			parts = append(parts, testkit.Open(t, path))
		}
		r, err := NewReader(parts, reverse)
		testkit.Check(t, err)
		return r
	}
	for _, heuristic := range heuristics {
		var got []string
		files := Files{Forward: open("en-de.A3.final.gz", false), Reverse: open("de-en.A3.final", true)}
		testkit.Check(t, files.Merge(&Merger{Heuristic: heuristic}, func(r *Record) error {
			got = append(got, string(corpus.AppendLinks(nil, r.Links)))
			return nil
		}))
		want := testkit.Lines(t, testkit.Data(t, "golden/align/aligned."+string(heuristic)))
		if !slices.EqualFunc(got, want, func(a, b string) bool { return a == strings.TrimSpace(b) }) {
			t.Errorf("%s differs from symal's", heuristic)
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add("# Sentence pair (1) source length 2\nla casa ya \nNULL ({ 3 }) the ({ 1 }) house ({ 2 }) \n")
	f.Add("0-0 1-2\n\na b\tc\t1-0\n")
	f.Fuzz(func(t *testing.T, text string) {
		r, err := NewReader([]*stream.Reader{stream.FromString("links", text)}, true)
		testkit.Check(t, err)
		for ok, _ := r.Next(); ok; ok, _ = r.Next() {
			if r.HasText {
				testkit.Check(t, corpus.CheckLinks(r.Links, len(r.Source), len(r.Target)))
			}
		}
	})
}

func FuzzScorer(f *testing.F) {
	f.Add("a b\tc d\t0-0 1-1\n", "0-0 1?1 0p1\n")
	f.Fuzz(func(t *testing.T, proposed, gold string) {
		_ = Scorer{}.Score(stream.FromString("links", proposed), stream.FromString("gold", gold), func(s Stats) error {
			if !(s.AER() >= 0 && s.AER() <= 1) {
				t.Errorf("AER of %+v is %g", s, s.AER())
			}
			return nil
		})
	})
}

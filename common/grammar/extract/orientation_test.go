package extract

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// grid is a pair's links, by source and target position.
type grid [][]bool

func (g grid) at(f, e int) bool {
	if f < 0 || e < 0 || f >= len(g) || e >= len(g[0]) {
		return f == -1 && e == -1 || f == len(g) && e == len(g[0])
	}
	return g[f][e]
}

// pairs lists first and last source word, then first and last target word.
func (g grid) pairs(limit int) (all [][4]int) {
	for f1 := range g {
		for f2 := f1; f2 < min(len(g), f1+limit); f2++ {
			for e1 := range g[0] {
				for e2 := e1; e2 < min(len(g[0]), e1+limit); e2++ {
					if g.consistent(f1, f2, e1, e2) {
						all = append(all, [4]int{f1, f2, e1, e2})
					}
				}
			}
		}
	}
	return all
}

func (g grid) consistent(f1, f2, e1, e2 int) (linked bool) {
	for f := range g {
		for e := range g[f] {
			inF, inE := f1 <= f && f <= f2, e1 <= e && e <= e2
			if g[f][e] && inF != inE {
				return false
			}
			linked = linked || g[f][e] && inF
		}
	}
	return linked
}

// orient lists the corners on row e, and tries the orientations in Moses's order.
// step is 1 for the previous phrase and -1 for the next.
func (g grid) orient(p [4]int, e, step int, basis rule.Basis, neighbours [][4]int) string {
	near := [2]func(far bool) bool{
		func(far bool) bool {
			return slices.ContainsFunc(neighbours, func(n [4]int) bool { return n[3] == e && (!far && n[1] == p[0]-1 || far && n[1] < p[0]-1) })
		},
		func(far bool) bool {
			return slices.ContainsFunc(neighbours, func(n [4]int) bool {
				return n[3] == e && (!far && n[0] == p[1]+1 || far && n[0] > p[1]+1 && (n[0] < len(g)-1 || basis == rule.WordBased))
			})
		},
	}
	straight, crossed := g.at(p[0]-1, e), g.at(p[1]+1, e)
	if step < 0 {
		near[0], near[1], straight, crossed = near[1], near[0], crossed, straight
	}
	byPairs := basis != rule.WordBased
	switch {
	case straight && !crossed || byPairs && near[0](false):
		return "mono"
	case crossed && !straight || byPairs && near[1](false):
		return "swap"
	case (byPairs || !straight) && !near[0](true) && near[1](true):
		return "dleft"
	}
	return "dright"
}

func TestOrientationsMatchEnumeration(t *testing.T) {
	const maxSpan = 3
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 600 {
		basis, g := rule.Basis(round%3), make(grid, 2+random.IntN(6))
		var links []string
		var neighbours [][4]int
		targets := 2 + random.IntN(6)
		for f := range g {
			for e := range targets {
				if g[f] = append(g[f], random.IntN(targets+1) == 0); g[f][e] {
					links, neighbours = append(links, fmt.Sprintf("%d-%d", f, e)), append(neighbours, [4]int{f, f, e, e})
				}
			}
		}
		tag := ""
		if basis != rule.WordBased {
			neighbours, tag = g.pairs(map[rule.Basis]int{rule.PhraseBased: maxSpan, rule.Hierarchical: 99}[basis]), " "+basis.String()
		}
		words := strings.Fields("0 1 2 3 4 5 6 7")
		var want, got []string
		for _, p := range g.pairs(maxSpan) {
			want = append(want, fmt.Sprintf("%s/%s/%s %s%s", strings.Join(words[p[0]:p[1]+1], " "), strings.Join(words[p[2]:p[3]+1], " "),
				g.orient(p, p[2]-1, 1, basis, neighbours), g.orient(p, p[3]+1, -1, basis, neighbours), tag))
		}
		options := Defaults(rule.Phrase)
		options.MaxSpan, options.Basis, options.Sided = maxSpan, basis, true
		line := strings.Join(words[:len(g)], " ") + "\t" + strings.Join(words[:targets], " ") + "\t" + strings.Join(links, " ")
		var out strings.Builder
		testkit.Check(t, Run(stream.FromString("pair", line), &out, options, 1))
		for text := range strings.Lines(out.String()) {
			columns := strings.Split(strings.TrimSpace(text), "\t")
			got = append(got, columns[0]+"/"+columns[1]+"/"+columns[5])
		}
		slices.Sort(want)
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Fatalf("%s, %s:\n got %q\nwant %q", basis, line, got, want)
		}
	}
}

package hypergraph

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomGraph gives each edge a rule of its own.
func randomGraph(random *rand.Rand) *Graph {
	var targets [][]Symbol
	g := &Graph{Target: func(rule int32) []Symbol { return targets[rule] }}
	for node := range int32(2 + random.IntN(3)) {
		best := float32(math.Inf(-1))
		for range 1 + random.IntN(2) {
			edge := Edge{Tails: [2]int32{None, None}, Rule: int32(len(targets)), Score: float32(random.NormFloat64())}
			target := []Symbol{Symbol(random.IntN(2))}[:random.IntN(2)]
			for tail := range random.IntN(1 + min(int(node), 2)) {
				edge.Tails[tail] = random.Int32N(node)
				target = slices.Insert(target, random.IntN(len(target)+1), Tail(tail))
			}
			targets, g.Edges, best = append(targets, target), append(g.Edges, edge), max(best, g.viterbi(&edge))
		}
		g.AddNode(best, int32(len(g.Edges)))
	}
	return g
}

type tree struct {
	yield []Symbol
	rules []int32
	score float64
}

func enumerate(g *Graph, node int32) (all []tree) {
	for e, end := g.Incoming(node); e < end; e++ {
		edge := g.Edges[e]
		partial := []tree{{rules: []int32{edge.Rule}, score: float64(edge.Score)}}
		for _, symbol := range g.Target(edge.Rule) {
			choices := []tree{{yield: []Symbol{symbol}}}
			if !symbol.IsWord() {
				choices = enumerate(g, edge.Tails[symbol.Tail()])
			}
			var longer []tree
			for _, a := range partial {
				for _, b := range choices {
					longer = append(longer, tree{slices.Concat(a.yield, b.yield), slices.Concat(a.rules, b.rules), a.score + b.score})
				}
			}
			partial = longer
		}
		all = append(all, partial...)
	}
	slices.SortStableFunc(all, func(a, b tree) int { return int(math.Copysign(1, b.score-a.score)) })
	return all
}

func TestKBestMatchesEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var k KBest
	for round := range 400 {
		g, distinct := randomGraph(random), round%2 == 0
		want, seen := enumerate(g, g.Len()-1), map[string]bool{}
		want = slices.DeleteFunc(want, func(d tree) bool {
			repeat := seen[fmt.Sprint(d.yield)]
			seen[fmt.Sprint(d.yield)] = true
			return distinct && repeat
		})
		k.Reset(g, distinct)
		for rank, w := range want {
			d, ok := k.Get(rank)
			if !ok || math.Abs(float64(k.Score(d))-w.score) > 1e-4 || !seen[fmt.Sprint(k.AppendYield(nil, d))] {
				t.Fatalf("round %d, rank %d: want score %v", round, rank, w.score)
			}
		}
		if _, ok := k.Get(len(want)); ok {
			t.Fatalf("round %d: more than %d derivations", round, len(want))
		}
	}
}

func TestPosteriorsAndPruning(t *testing.T) {
	const scale, threshold = 0.7, 0.3
	random := rand.New(rand.NewPCG(2, 1))
	for round := range 400 {
		g := randomGraph(random)
		trees := enumerate(g, g.Len()-1)
		want, total := make([]float64, len(g.Edges)), 0.0
		for _, d := range trees {
			total += math.Exp(scale * d.score)
			for _, rule := range d.rules {
				want[rule] += math.Exp(scale * d.score)
			}
		}
		posteriors := g.Posteriors(scale)
		for e := range want {
			if math.Abs(math.Exp(posteriors[e])-want[e]/total) > 1e-6 {
				t.Fatalf("round %d: edge %d has posterior %v, want %v", round, e, math.Exp(posteriors[e]), want[e]/total)
			}
		}

		floor, best := threshold*slices.Max(want), trees[0]
		trees = slices.DeleteFunc(trees, func(d tree) bool {
			return slices.ContainsFunc(d.rules, func(rule int32) bool { return want[rule] < floor && !slices.Contains(best.rules, rule) })
		})
		g.Prune(scale, threshold)
		if got := enumerate(g, g.Len()-1); len(got) != len(trees) || math.Abs(float64(g.Best[g.Len()-1])-best.score) > 1e-4 {
			t.Fatalf("round %d: %d derivations survive, want %d with the best among them", round, len(got), len(trees))
		}
	}
}

func TestHeapAndSelectionSort(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 1))
	for size := 1; size < 80; size++ {
		var heap Heap
		var items []Ranked
		for i := range int32(size) {
			score := []float32{float32(random.NormFloat64()), 0, -2, float32(math.Inf(-1))}[random.IntN(4)]
			item := Rank(score, i)
			if item.Score() != score || item.Index() != i {
				t.Fatalf("Rank(%v, %d) does not unpack", score, i)
			}
			heap.Push(item)
			items = append(items, item)
		}
		k := 1 + random.IntN(size)
		SelectBest(items, k)
		previous := float32(math.Inf(1))
		for rank := range size {
			item := heap.Pop()
			if item.Score() > previous || rank < k && !slices.Contains(items[:k], item) || rank == k-1 && items[rank] != item {
				t.Fatalf("size %d, k %d: wrong item at rank %d", size, k, rank)
			}
			previous = item.Score()
		}
	}
}

func TestReplaceIsPopThenPush(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 2))
	var heap Heap
	var sorted []Ranked
	for i := range int32(2000) {
		item := Rank(float32(random.IntN(50)), i)
		if i%40 == 0 {
			heap.Push(item)
		} else if got := heap.Replace(item); got != sorted[len(sorted)-1] {
			t.Fatalf("step %d: got %v, not the best", i, got.Score())
		} else {
			sorted = sorted[:len(sorted)-1]
		}
		sorted = append(sorted, item)
		slices.Sort(sorted)
	}
}

func TestExpectedCountsAndReweighting(t *testing.T) {
	const scale = 0.7
	gain := func(ngram NGram) float64 { return float64(ngram[0]) - float64(ngram[1]*ngram[2]) + float64(ngram[3]) }
	random := rand.New(rand.NewPCG(4, 1))
	for round := range 400 {
		g := randomGraph(random)
		want, total, bestGain := map[NGram]float64{}, 0.0, math.Inf(-1)
		for _, d := range enumerate(g, g.Len()-1) {
			total += math.Exp(scale * d.score)
			sum := 0.0
			for start := range d.yield {
				var ngram NGram
				for i, word := range d.yield[start:min(len(d.yield), start+MaxOrder)] {
					ngram[i] = word + 1
					want[ngram] += math.Exp(scale * d.score)
					sum += gain(ngram)
				}
			}
			bestGain = max(bestGain, sum)
		}
		split := g.SplitByNGrams(1000)
		got, _ := split.ExpectedCounts(scale)
		for ngram, count := range want {
			if math.Abs(got[ngram]-count/total) > 1e-6 {
				t.Fatalf("round %d: %v is expected %v times, want %v", round, ngram, got[ngram], count/total)
			}
		}
		if split.Reweight(gain); float64(split.Best[split.Len()-1]) != bestGain {
			t.Fatalf("round %d: best gain %v, want %v", round, split.Best[split.Len()-1], bestGain)
		}
	}
}

package sentence

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/vocab"
)

// eachPath visits every path from a node to the last, by its arcs and score.
func eachPath(c *corridor, score scorer, at point, node int32, path []arc, total float64, visit func([]arc, float64)) {
	if int(node) == c.size()*states-1 {
		visit(path, total)
	}
	for _, a := range appendArcs(nil, c, at, score) {
		if a.from == node {
			eachPath(c, score, a.last(), a.to, append(path, a), total+a.score, visit)
		}
	}
}

func TestLatticeAgainstEveryPath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		end, seed := point{rapid.IntRange(1, 3).Draw(t, "m"), rapid.IntRange(1, 3).Draw(t, "n")}, rapid.Uint64().Draw(t, "seed")
		score := func(p point, kind int) float64 {
			return float64(vocab.Mix(seed|1, uint64(p[source]<<16|p[target]<<8|kind)+1)%100_003)/10_000 - 5
		}
		type step struct{ from, to int32 }
		c, total, best := newCorridor(nil, end, 0, math.MaxInt), 0.0, never
		through, bestThrough := map[step]float64{}, map[step]float64{}
		eachPath(c, score, point{}, between, nil, 0, func(path []arc, score float64) {
			total, best = total+math.Exp(score), max(best, score)
			for _, a := range path {
				through[step{a.from, a.to}] += math.Exp(score)
				bestThrough[step{a.from, a.to}] = max(bestThrough[step{a.from, a.to}], math.Exp(score))
			}
		})
		var l lattice
		l.prune(c, score, 1000, math.MaxInt)
		l.weigh()
		for _, a := range l.arcs {
			if want := through[step{a.from, a.to}] / total; math.Abs(a.posterior-want) > 1e-9 {
				t.Fatalf("%+v should have the posterior %g", a, want)
			}
		}
		const beam = 3.00005
		l.prune(c, score, beam, math.MaxInt)
		for s, chance := range bestThrough {
			if kept := slices.ContainsFunc(l.arcs, func(a arc) bool { return s == step{a.from, a.to} }); kept != (math.Log(chance) > best-beam) {
				t.Fatalf("%v, %g below the best, kept: %v", s, best-math.Log(chance), kept)
			}
		}
	})
}

// The ratio of two densities, times the one below, must again be a density.
func TestLengthScoreIsARatioOfDensities(t *testing.T) {
	m := &lengthModel{shape: 6, rate: 0.06}
	m.set(1, 2)
	logGamma := func(x extent, lines int) float64 {
		k := float64(lines) * m.shape
		normalizer, _ := math.Lgamma(k)
		return k*math.Log(m.rate) - normalizer + (k-1)*x.log - m.rate*x.length
	}
	for _, s := range []shape{{1, 1}, {1, 2}, {3, 2}} {
		const step = 4
		total := 0.0
		for cell := range 200 * 200 {
			f, e := m.extent(source, cell/200*step+step/2), m.extent(target, cell%200*step+step/2)
			total += step * step * math.Exp(m.score(s, f, e)+logGamma(f, s[source])+logGamma(e, s[target]))
		}
		if math.Abs(total-1) > 0.01 {
			t.Errorf("%v: the probabilities add up to %g", s, total)
		}
	}
}

func TestWordOrderIsADensity(t *testing.T) {
	for _, centre := range []float32{0, 0.3, 1} {
		k, total := usualOrder.around(centre, usualOrder.sharpness(150)), float32(0)
		for i := range 1000 {
			total += k.at((float32(i)+0.5)/1000) / 1000
		}
		if math.Abs(float64(total-1)) > 1e-3 {
			t.Errorf("around %g it adds up to %g", centre, total)
		}
	}
}

func TestLongestChain(t *testing.T) {
	got := longestChain([]point{{0, 9}, {1, 2}, {2, 3}, {3, 3}, {4, 9}, {5, 8}, {6, 5}, {7, 6}})
	if !slices.Equal(got, []point{{1, 2}, {3, 3}, {6, 5}, {7, 6}}) {
		t.Errorf("got %v", got)
	}
}

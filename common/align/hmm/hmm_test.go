package hmm

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomTask(random *rand.Rand, given, predicted int) task {
	t := task{moves: new(moves), given: make([]word, given), predicted: make([]word, predicted)}
	for class := range classes {
		for d := range jumpKinds {
			t.moves.from[class][d], t.moves.after[class][d] = 0.1+random.Float32(), 0.1+random.Float32()
		}
		t.moves.null[class] = 0.01 + random.Float32()/4
	}
	for _, words := range [][]word{t.given, t.predicted} {
		for i := range words {
			words[i].class = uint8(random.IntN(4))
		}
	}
	for range given * predicted {
		t.lift = append(t.lift, 0.01+5*random.Float32())
	}
	return t
}

// jumpProbability follows the definition: each kind of jump that is possible has
// its weight, which the positions of that kind share.
func jumpProbability(t task, j, from, to int) float64 {
	kind := func(to int) int { return min(max(to-from+reach+1, farBack), farAhead) }
	weight := func(kind int) float64 {
		return float64(t.moves.from[classAt(t.given, from)][kind] * t.moves.after[classAt(t.predicted, j-1)][kind])
	}
	positions, total := map[int]float64{}, 0.0
	for i := range len(t.given) + 1 {
		if positions[kind(i)]++; positions[kind(i)] == 1 {
			total += weight(kind(i))
		}
	}
	return (1 - nullProbability) * weight(kind(to)) / positions[kind(to)] / total
}

// enumerate sums over every alignment.
func enumerate(t task) (posterior []float64, total float64) {
	n := len(t.given)
	posterior = make([]float64, len(t.lift))
	var extend func(j, from int, p float64) float64
	extend = func(j, from int, p float64) float64 {
		if j == len(t.predicted) {
			return p * jumpProbability(t, j, from, n)
		}
		sum := extend(j+1, from, p*float64(t.moves.null[t.predicted[j].class]))
		for i := range n {
			through := extend(j+1, i, p*jumpProbability(t, j, from, i)*float64(t.lift[j*n+i]))
			posterior[j*n+i] += through
			sum += through
		}
		return sum
	}
	return posterior, extend(0, -1, 1)
}

func TestForwardBackwardMatchesEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var h hmm
	for _, size := range [][2]int{{1, 1}, {1, 5}, {3, 4}, {2*reach + 5, 3}, {reach + 1, 3}, {reach, 2}} {
		task := randomTask(random, size[0], size[1])
		want, total := enumerate(task)
		h.forward(task)
		if got := h.logLift() + math.Log(float64(h.totals[size[1]])); math.Abs(got-math.Log(total)) > 1e-4 {
			t.Errorf("%v: ln total is %g, want %g", size, got, math.Log(total))
		}
		h.backward(nil)
		for cell, p := range h.posterior {
			if math.Abs(float64(p)-want[cell]/total) > 1e-5 {
				t.Fatalf("%v: posterior %d is %g, want %g", size, cell, p, want[cell]/total)
			}
		}
	}
}

func TestEveryWordJumpsOrIsNull(t *testing.T) {
	var h hmm
	var counts moveCounts
	h.forward(randomTask(rand.New(rand.NewPCG(7, 8)), 3, 6))
	h.backward(&counts)
	var from, after, nulls fixed
	for class := range classes {
		for d := range jumpKinds {
			from, after = from+counts.from[class][d], after+counts.after[class][d]
		}
		nulls += counts.nulls[class]
	}
	// Six words and the last jump, less the few origins too faint to count.
	if moves := (from + nulls).float(); from != after || moves < 6.9 || moves > 7.001 {
		t.Errorf("%g and %g jumps, %g nulls", from.float(), after.float(), nulls.float())
	}
}

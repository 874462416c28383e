package metric

import (
	"math"
	"math/rand/v2"

	"phrasepipe/common/sys/parallel"
)

// Randomization is the paired approximate randomization test (Riezler and Maxwell
// 2005). Its results do not depend on Threads.
type Randomization struct {
	Trials  int // at least 1; 10,000 is usual
	Seed    uint64
	Threads int
}

// P is the chance of so large a difference between two systems if each sentence's two
// translations were dealt to them by the toss of a coin. Ties count, as in Bootstrap.
func (r Randomization) P(m Metric, a, b []Stats) (float64, error) {
	const rounding = 1e-9
	totalA, totalB := Sum(m, a), Sum(m, b)
	observed := math.Abs(m.Score(totalA) - m.Score(totalB))
	asLarge := make([]bool, r.Trials)
	err := parallel.For(r.Threads, r.Trials, func(_, trial int) error {
		random := rand.New(rand.NewPCG(r.Seed, uint64(trial)))
		dealtA, dealtB := make(Stats, m.Size()), make(Stats, m.Size())
		for sentence := range a {
			if random.Uint64()&1 == 0 {
				dealtA.Add(a[sentence])
			} else {
				dealtA.Add(b[sentence])
			}
		}
		dealtB.Add(totalA)
		dealtB.Add(totalB)
		dealtB.Subtract(dealtA)
		asLarge[trial] = math.Abs(m.Score(dealtA)-m.Score(dealtB)) >= observed-rounding
		return nil
	})
	count := 0
	for _, large := range asLarge {
		if large {
			count++
		}
	}
	return float64(count+1) / float64(r.Trials+1), err
}

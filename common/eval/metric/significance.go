package metric

import (
	"math"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/sys/parallel"
)

// Bootstrap is paired bootstrap resampling (Koehn 2004). Its results do not
// depend on Threads.
type Bootstrap struct {
	Resamples int // at least 1; 1000 is usual
	Seed      uint64
	Threads   int
}

// Estimate is a system's score with its uncertainty.
type Estimate struct {
	Score     float64
	Mean      float64 // over the resamples
	Low, High float64 // the 95% interval
	// P is the chance of so large a difference from the first system if the two
	// were equally good, as sacreBLEU estimates it. It is 1 for the first system.
	P float64
}

// Compare estimates each system from systems[system][sentence], the statistics
// of translations of the same sentences.
func (b Bootstrap) Compare(m Metric, systems ...[]Stats) ([]Estimate, error) {
	samples, err := b.Resample(m, systems...)
	if err != nil {
		return nil, err
	}
	estimates := make([]Estimate, len(systems))
	for s, table := range systems {
		sorted, tail := slices.Sorted(slices.Values(samples[s])), b.Resamples/40
		e := &estimates[s]
		*e = Estimate{Score: m.Score(Sum(m, table)), Mean: mean(sorted), Low: sorted[tail], High: sorted[len(sorted)-1-tail]}
		e.P = pairedP(samples[0], samples[s], math.Abs(e.Score-estimates[0].Score))
	}
	return estimates, nil
}

// Resample returns scores[system][resample]. Every system gets the same draws.
func (b Bootstrap) Resample(m Metric, systems ...[]Stats) ([][]float64, error) {
	scores := make([][]float64, len(systems))
	for s := range scores {
		scores[s] = make([]float64, b.Resamples)
	}
	return scores, parallel.For(b.Threads, b.Resamples, func(_, resample int) error {
		total := make(Stats, m.Size())
		for s, table := range systems {
			random := rand.New(rand.NewPCG(b.Seed, uint64(resample)))
			clear(total)
			for range table {
				total.Add(table[random.IntN(len(table))])
			}
			scores[s][resample] = m.Score(total)
		}
		return nil
	})
}

// pairedP centres the resampled differences on zero and counts those as large as
// the observed one. Counting ties gives identical systems a p of 1.
func pairedP(a, b []float64, observed float64) float64 {
	differences := make([]float64, len(a))
	for i := range a {
		differences[i] = math.Abs(a[i] - b[i])
	}
	centre, count := mean(differences), 0
	for _, difference := range differences {
		if difference-centre >= observed {
			count++
		}
	}
	return float64(count+1) / float64(len(a)+1)
}

func mean(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return ratio(sum, float64(len(values)))
}

// ScoreAll gives the statistics of one hypothesis for each sentence.
func ScoreAll(m Metric, scorer Scorer, hypotheses []string, threads int) ([]Stats, error) {
	table := NewTable(m, len(hypotheses))
	return table, parallel.For(threads, len(hypotheses), func(_, i int) error {
		scorer.Stats(table[i], i, hypotheses[i])
		return nil
	})
}

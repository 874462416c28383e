package onlinemira

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/lengthguard"
	"phrasepipe/common/learn/tune"
)

const (
	// denseScale is a dense feature's spread as the learner sees it, where a sparse
	// feature of one sentence is 1. Every sentence moves a dense weight.
	denseScale = 0.1
	// marginPerGain is the lead in score that an oracle needs, each in its spread.
	marginPerGain = 0.5
)

// units are measured on the lists of the starting weights. MIRA's step is the
// margin missed over the squared size of the features, so it is right only if
// scores, losses and features are of like sizes. Otherwise every step is the
// largest allowed, and features of large units take all of it.
type units struct {
	score  float64   // the usual spread of a list's scores
	scales []float64 // by weight

	metric lengthguard.Metric
	// bed holds the decoder's first translations (sections 2.4 and 3.2).
	bed         *metric.Bed
	gainPerWord float64
	gainSpread  float64
}

func measure(lists [][]candidate, start []float64, dense int, m lengthguard.Metric) *units {
	u := &units{metric: m, bed: metric.NewBed(m.Metric, len(lists)), gainSpread: 1, scales: make([]float64, dense)}
	u.score = spread(lists, func(_ int, c *candidate) float64 { return c.score(start) })
	for i := range u.scales {
		u.scales[i] = denseScale / spread(lists, func(_ int, c *candidate) float64 {
			if at := slices.IndexFunc(c.features, func(e tune.Entry) bool { return int(e.Index) == i }); at >= 0 {
				return float64(c.features[at].Value)
			}
			return 0
		})
	}
	// A sparse weight's rate falls with the square root of its sentences, as in AdaGrad.
	for _, sentences := range sentenceCounts(lists, dense)[dense:] {
		u.scales = append(u.scales, math.Pow(max(1, sentences), -0.25))
	}
	for sentence, list := range lists {
		u.bed.Set(sentence, m.Plain(list[0].stats))
	}
	var lengths lengthguard.Slope
	for sentence, list := range lists {
		lengths.AddList(len(list), func(i int) (words, gain float64) { return list[i].words, u.gain(sentence, &list[i]) })
	}
	u.gainPerWord = lengths.GainPerWord()
	u.gainSpread = spread(lists, u.gain)
	return u
}

// spread is the median standard deviation of a value within the lists where it varies, or 1.
func spread(lists [][]candidate, value func(sentence int, c *candidate) float64) float64 {
	var spreads, values []float64
	for sentence, list := range lists {
		values = values[:0]
		for i := range list {
			values = append(values, value(sentence, &list[i]))
		}
		if slices.Max(values) > slices.Min(values) {
			spreads = append(spreads, stat.PopStdDev(values, nil))
		}
	}
	if slices.Sort(spreads); len(spreads) == 0 {
		return 1
	}
	return spreads[len(spreads)/2]
}

// sentenceCounts is, for at least size weights, the number of lists that have the feature.
func sentenceCounts(lists [][]candidate, size int) []float64 {
	counts, last := make([]float64, size), make([]int, size)
	for sentence, list := range lists {
		for _, c := range list {
			for _, entry := range c.features {
				for int(entry.Index) >= len(counts) {
					counts, last = append(counts, 0), append(last, 0)
				}
				if last[entry.Index] <= sentence {
					counts[entry.Index], last[entry.Index] = counts[entry.Index]+1, sentence+1
				}
			}
		}
	}
	return counts
}

// gain is approximated BLEU, less what length alone explains, in its usual spread.
func (u *units) gain(sentence int, c *candidate) float64 {
	return (u.bed.Gain(sentence, u.metric.Plain(c.stats)) - u.gainPerWord*c.words) / u.gainSpread
}

func (u *units) scale(index int32) float64 {
	if int(index) < len(u.scales) {
		return u.scales[index]
	}
	return 1
}

func (u *units) appendScaled(dst, features tune.Vector, sign float64) tune.Vector {
	for _, entry := range features {
		dst = append(dst, tune.Entry{Index: entry.Index, Value: entry.Value * float32(sign*u.scale(entry.Index))})
	}
	return dst
}

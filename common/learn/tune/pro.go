package tune

import (
	"cmp"
	"math"
	"slices"
)

// The settings of Hopkins and May (2011): Γ, Ξ and Ψ.
const (
	proSamples       = 5000
	proPairs         = 50
	proInterpolation = 0.1
)

// Penalties on the squared weights at --regularization 1.
const (
	proDensePenalty  = 1e-2
	proSparsePenalty = 100
)

// rankedPair is two candidates of a sentence, the better one first.
type rankedPair struct {
	better, worse int
	gap           float64
}

// pro is pairwise ranking optimization (Hopkins and May 2011): logistic
// regression on sampled pairs of candidates whose quality differs most.
func (p *problem) pro(options Options) ([]float64, error) {
	pairs, err := p.samplePairs(options)
	if err != nil {
		return nil, err
	}
	var differences vectors
	var offsets []float64
	var sum accumulator
	for i := range p.sentences {
		s := &p.sentences[i]
		for _, pair := range pairs[i] {
			differences.entries = p.difference(differences.entries, s, pair.better, pair.worse, &sum)
			differences.end()
			offsets = append(offsets, s.base[pair.better]-s.base[pair.worse])
		}
	}
	if len(offsets) == 0 {
		return p.start, nil
	}
	search := p.search(make([]float64, len(p.start)), proDensePenalty*options.Regularization, proSparsePenalty*options.Regularization)
	return search.Minimize(func(weights, gradient []float64) (loss float64, _ error) {
		for i, offset := range offsets {
			difference := differences.at(i)
			margin := offset + difference.Dot(weights)
			loss += max(0, -margin) + math.Log1p(math.Exp(-math.Abs(margin)))
			difference.AddTo(gradient, -1/(1+math.Exp(margin)))
		}
		return loss, nil
	}, p.start)
}

// samplePairs scores candidates with one average sentence as a background, which
// smooths any metric as adding 1 does BLEU (Chiang 2012).
func (p *problem) samplePairs(options Options) ([][]rankedPair, error) {
	background := p.total(p.choose(p.start))
	scale(background, 1/float64(len(p.sentences)))
	pairs := make([][]rankedPair, len(p.sentences))
	err := p.eachSentence(func(i int, s *sentence) {
		count, random := len(s.base), options.random(i)
		gains := make([]float64, count)
		p.gainsAgainst(gains, s, p.metric.Metric, background)
		var kept []rankedPair
		threshold := 0.0
		trim := func() {
			slices.SortStableFunc(kept, func(a, b rankedPair) int { return cmp.Compare(b.gap, a.gap) })
			if len(kept) >= proPairs {
				kept, threshold = kept[:proPairs], kept[proPairs-1].gap
			}
		}
		for range min(proSamples, count*count) {
			a, b := random.IntN(count), random.IntN(count)
			if gains[a] < gains[b] {
				a, b = b, a
			}
			if gap := gains[a] - gains[b]; gap > threshold {
				if kept = append(kept, rankedPair{a, b, gap}); len(kept) == 2*proPairs {
					trim()
				}
			}
		}
		trim()
		pairs[i] = kept
	})
	return pairs, err
}

// proInterpolated moves only part of the way to PRO's weights. They are first
// brought to the scale of the old ones, unless fixed weights set the scale.
func (p *problem) proInterpolated(options Options, scaleIsFree bool) ([]float64, error) {
	learned, err := p.pro(options)
	if err != nil {
		return nil, err
	}
	share := proInterpolation
	if from, to := sumOfSizes(learned[:p.dense]), sumOfSizes(p.start[:p.dense]); scaleIsFree && from > 0 && to > 0 {
		share *= to / from
	}
	weights := slices.Clone(p.start)
	scale(weights, 1-proInterpolation)
	addScaled(weights, share, learned)
	return weights, nil
}

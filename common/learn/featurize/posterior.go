package featurize

import (
	"math"

	"phrasepipe/common/sys/vocab"
)

const posteriorOrder = 4

// Posterior adds how far the list agrees with each hypothesis: for n from 1 to 4,
// the mean posterior probability of its n-grams (Zens and Ney 2006), where a
// repeated n-gram counts once. The hypotheses' probabilities are a softmax of
// their scores, in units of the list's standard deviation, times sharpness.
func Posterior(sharpness float64) Step {
	return func() func(*List) error { return (&posterior{sharpness: sharpness}).add }
}

type posterior struct {
	sharpness float64
	weights   []float64
	keys      vocab.KeySet
	ngrams    []ngramPosterior
	hits      []uint32 // each hypothesis's distinct n-grams
	hitEnds   []int
}

type ngramPosterior struct {
	probability float64
	order       int32 // from 0
	lastHyp     int32
}

func (p *posterior) add(l *List) error {
	p.weigh(l)
	p.keys.Reset()
	p.ngrams, p.hits, p.hitEnds = p.ngrams[:0], p.hits[:0], p.hitEnds[:0]
	for hyp := range l.Hyps {
		p.count(int32(hyp), l.Target(hyp))
	}
	start := 0
	for hyp, end := range p.hitEnds {
		var means [posteriorOrder]float64
		for _, id := range p.hits[start:end] {
			means[p.ngrams[id].order] += p.ngrams[id].probability
		}
		for n := range means {
			means[n] /= float64(max(1, len(l.Target(hyp))-n))
		}
		l.set(hyp, "Posterior", means[:]...)
		start = end
	}
	return nil
}

func (p *posterior) count(hyp int32, target []vocab.ID) {
	for start := range target {
		var key uint64
		for n, word := range target[start:min(len(target), start+posteriorOrder)] {
			key = vocab.Mix(key, uint64(word))
			id, isNew := p.keys.Add(key)
			if isNew {
				p.ngrams = append(p.ngrams, ngramPosterior{order: int32(n), lastHyp: -1})
			}
			if ngram := &p.ngrams[id]; ngram.lastHyp != hyp {
				ngram.lastHyp, p.hits = hyp, append(p.hits, id)
				ngram.probability += p.weights[hyp]
			}
		}
	}
	p.hitEnds = append(p.hitEnds, len(p.hits))
}

func (p *posterior) weigh(l *List) {
	best := math.Inf(-1)
	for i := range l.Hyps {
		best = max(best, l.Hyps[i].Score)
	}
	p.weights = p.weights[:0]
	var sum, squares, total float64
	for i := range l.Hyps {
		gap := max(l.Hyps[i].Score-best, -1e100)
		p.weights, sum, squares = append(p.weights, gap), sum+gap, squares+gap*gap
	}
	count := float64(len(l.Hyps))
	deviation := math.Sqrt(max(squares/count-sum*sum/count/count, 1e-100))
	for i, gap := range p.weights {
		p.weights[i] = math.Exp(p.sharpness * gap / deviation)
		total += p.weights[i]
	}
	for i := range p.weights {
		p.weights[i] /= total
	}
}

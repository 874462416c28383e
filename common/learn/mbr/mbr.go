// Package mbr is minimum Bayes risk decoding over k-best lists: it prefers the
// hypothesis most like the others, each counting as much as it is probable
// (Neubig et al. 2012, section 2.4). The lists may come from several systems.
package mbr

import (
	"math"
	"slices"
	"strconv"

	"phrasepipe/common/format/kbest"
)

// Fields that Rerank adds to a hypothesis.
const (
	modelScoreField = "model_score" // the score that it came with
	systemField     = "system"      // from 0; only when there are several
)

// System says how one system's scores become probabilities.
type System struct {
	// Scale is λ in p ∝ exp(λ × score) (equation 6). Zero fits it to each list.
	Scale float64
	// Weight is the system's share of the probability, relative to the others'.
	Weight float64
}

// Settings are everything that decides the choice.
type Settings struct {
	Gain Gain
	// Exact takes the expected gain, instead of the gain of expected statistics.
	Exact bool
	// KeepOrder, unless it is negative, is the system whose lists pass unchanged,
	// since nothing beat it in training.
	KeepOrder int
	Systems   []System
}

// Decoder holds one goroutine's working memory.
type Decoder struct {
	settings Settings
	evidence evidence
	texts    map[string]int
	hyps     []kbest.Hyp // one for each distinct text
	origins  []int       // the system that had it first
	places   [][]int     // for each system and hypothesis, its place in hyps
}

// NewDecoder makes a decoder.
func NewDecoder(settings Settings) *Decoder {
	return &Decoder{settings: settings, evidence: evidence{gain: settings.Gain}, texts: map[string]int{}}
}

// Rerank merges a sentence's lists, one from each system, into one of distinct
// texts. Their scores are their expected gains.
func (d *Decoder) Rerank(lists []*kbest.List) *kbest.List {
	if d.settings.KeepOrder >= 0 {
		return lists[d.settings.KeepOrder]
	}
	d.load(lists)
	merged := *lists[0]
	merged.Hyps = make([]kbest.Hyp, len(d.hyps))
	for i, gain := range d.gains(lists, [][]System{d.settings.Systems})[0] {
		h := d.hyps[i]
		h.Extra.Set(modelScoreField, string(kbest.AppendNumber(nil, h.Score)))
		if len(lists) > 1 {
			h.Extra.Set(systemField, strconv.Itoa(d.origins[i]))
		}
		h.Score = gain
		merged.Hyps[i] = h
	}
	merged.Sort()
	return &merged
}

func (d *Decoder) load(lists []*kbest.List) {
	d.evidence.reset()
	clear(d.texts)
	d.hyps, d.origins, d.places = d.hyps[:0], d.origins[:0], make([][]int, len(lists))
	for system, list := range lists {
		d.places[system] = make([]int, len(list.Hyps))
		for i, h := range list.Hyps {
			place, known := d.texts[h.Text]
			if !known {
				place, d.texts[h.Text] = len(d.hyps), len(d.hyps)
				d.hyps, d.origins = append(d.hyps, h), append(d.origins, system)
				d.evidence.add(h.Text)
			}
			d.places[system][i] = place
		}
	}
}

// gains scores the loaded texts once for each way of weighing the systems.
func (d *Decoder) gains(lists []*kbest.List, weighings [][]System) [][]float64 {
	gains, posteriors := make([][]float64, len(weighings)), make([][]float64, len(weighings))
	for i, systems := range weighings {
		gains[i], posteriors[i] = make([]float64, len(d.hyps)), d.posterior(lists, systems)
		if !d.settings.Exact {
			d.evidence.consensus(gains[i], posteriors[i])
		}
	}
	if d.settings.Exact {
		d.evidence.pairwise(gains, posteriors)
	}
	return gains
}

// posterior mixes the systems' distributions. A repeated text gets the sum.
func (d *Decoder) posterior(lists []*kbest.List, systems []System) []float64 {
	posterior, totalWeight := make([]float64, len(d.hyps)), 0.0
	for i, list := range lists {
		if len(list.Hyps) > 0 {
			totalWeight += systems[i].Weight
		}
	}
	for i, list := range lists {
		for k, p := range probabilities(list.Hyps, systems[i].Scale) {
			posterior[d.places[i][k]] += p * systems[i].Weight / totalWeight
		}
	}
	return posterior
}

func probabilities(hyps []kbest.Hyp, scale float64) []float64 {
	if scale == 0 {
		scale = automaticScale(hyps)
	}
	highest, sum := math.Inf(-1), 0.0
	for i := range hyps {
		highest = max(highest, hyps[i].Score)
	}
	p := make([]float64, len(hyps))
	for i := range hyps {
		p[i] = math.Exp(scale * max(hyps[i].Score-highest, -maxGap))
		sum += p[i]
	}
	for i := range p {
		p[i] /= sum
	}
	return p
}

// automaticScale makes the best hypothesis as probable as half a list of median
// ones, so that it takes a real majority to outvote it in a list of any length.
func automaticScale(hyps []kbest.Hyp) float64 {
	const leastOdds = 1.5
	return math.Log(max(leastOdds, float64(len(hyps))/2)) / spread(hyps)
}

// maxGap keeps differences of scores finite.
const maxGap = 1e100

// spread is how far the median score lies below the best, or 1 if it does not.
// Unlike a deviation, it ignores the few hypotheses that pay a huge penalty.
func spread(hyps []kbest.Hyp) float64 {
	scores := make([]float64, len(hyps))
	for i := range hyps {
		scores[i] = hyps[i].Score
	}
	slices.Sort(scores)
	if last := len(scores) - 1; last > 0 && scores[last] > scores[last/2] {
		return min(maxGap, max(1/maxGap, scores[last]-scores[last/2]))
	}
	return 1
}

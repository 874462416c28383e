package rerank

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
)

// Reranker applies a model on one goroutine.
type Reranker struct {
	// Explain tells, in each list's field "explanation", why its first
	// hypothesis won.
	Explain bool
	Limit   int // hypotheses to keep in a list; 0 for all

	model     *Model
	required  []string
	extractor sparse.Extractor
	dense     denseTable
	example   example
	work      workspace
	// known are the model's numbers for the features that the example numbers.
	known           []uint32
	weights, scores []float64
	order           []int
}

// NewReranker makes a reranker for one goroutine.
func (m *Model) NewReranker() *Reranker {
	r := &Reranker{model: m, extractor: sparse.Extractor{Set: m.templates}}
	for feature, p := range m.properties {
		if p.Required != 0 {
			r.required = append(r.required, m.name(feature))
		}
	}
	return r
}

// Rerank gives the hypotheses the model's scores and puts the best first.
func (r *Reranker) Rerank(list *kbest.List) error {
	kept := len(list.Hyps)
	if r.Limit > 0 {
		kept = min(kept, r.Limit)
	}
	if len(r.model.voters) == 0 || len(list.Hyps) < 2 {
		list.Hyps = list.Hyps[:kept]
		return nil
	}
	if err := r.read(list); err != nil {
		return err
	}
	r.rank(list)
	if r.Explain {
		list.Extra.Set("explanation", r.explain(list))
	}
	hyps := make([]kbest.Hyp, kept)
	for i, hyp := range r.order[:kept] {
		hyps[i] = list.Hyps[hyp]
		hyps[i].Score = list.Hyps[0].Score + r.scores[hyp] - r.scores[0]
	}
	list.Hyps = hyps
	return nil
}

// read makes an example of the list, with feature 0 for those the model lacks.
func (r *Reranker) read(list *kbest.List) error {
	r.dense.fill(list.Hyps)
	for _, name := range r.required {
		if !slices.Contains(r.dense.names, name) {
			return fmt.Errorf("the list lacks the feature %s, which the reranker was trained with; decode and featurize with the same flags as for training", name)
		}
	}
	features, err := r.extractor.Extract(list)
	if err != nil {
		return err
	}
	e := &r.example
	*e = example{columns: e.columns[:0], features: e.features[:0], featureEnds: features.KeyEnds, dense: r.dense.values, hits: features.Hits, hitEnds: features.HitEnds}
	r.known = r.known[:0]
	for _, name := range r.dense.names {
		e.columns = append(e.columns, r.lookUp(denseKey(name)))
	}
	for _, key := range features.Keys {
		e.features = append(e.features, r.lookUp(key))
	}
	return nil
}

func (r *Reranker) lookUp(key uint64) uint32 {
	feature, ok := r.model.keys.Find(key)
	if !ok {
		return 0
	}
	r.known = append(r.known, feature)
	return uint32(len(r.known))
}

// rank orders the hypotheses by their mean score over the voters, except that
// the winner of the vote is raised to the top. An empty hypothesis never rises.
func (r *Reranker) rank(list *kbest.List) {
	voters := r.model.voters
	r.scores, r.order = zeroed(r.scores, len(list.Hyps)), r.order[:0]
	choices := make([]int, len(voters))
	for v, weights := range voters {
		r.weights = append(r.weights[:0], 0)
		for _, feature := range r.known {
			r.weights = append(r.weights, weights[feature])
		}
		scores := r.work.score(&r.example, r.weights)
		for hyp := range scores {
			if isEmpty(&list.Hyps[hyp]) {
				scores[hyp] = math.Min(scores[hyp], scores[0])
			}
			r.scores[hyp] += scores[hyp] / float64(len(voters))
		}
		choices[v] = argmax(scores)
	}
	winner := elect(choices)
	r.scores[winner], r.order = r.scores[argmax(r.scores)], append(r.order, winner)
	for hyp := range list.Hyps {
		if hyp != winner {
			r.order = append(r.order, hyp)
		}
	}
	if r.Limit != 1 || r.Explain {
		slices.SortFunc(r.order[1:], func(a, b int) int { return cmp.Or(cmp.Compare(r.scores[b], r.scores[a]), a-b) })
	}
}

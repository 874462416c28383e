package decoder

import (
	"slices"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/format/kbest"
)

// replay recovers feature values, of which the search kept only the weighted
// sum, by scoring a derivation's edges again with recording on. Derivations
// share most of their subtrees, so each subtree is scored once.
type replay struct {
	placeOf  []int32 // by derivation: 1 + its index in subtrees, or 0
	subtrees []subtree
	dense    []float64       // for each subtree, its totals
	states   []feature.State // for each subtree
	record   feature.Record

	sparseIndex map[feature.Key]int
}

// subtree locates its top edge's own sparse values in record.Sparse.
type subtree struct{ firstSparse, endSparse int }

func (r *derivationReader) reset() {
	r.placeOf, r.subtrees, r.dense, r.states = r.placeOf[:0], r.subtrees[:0], r.dense[:0], r.states[:0]
	r.record.Sparse = r.record.Sparse[:0]
}

// rescore returns the index of d's subtree.
func (r *derivationReader) rescore(d hypergraph.Derivation) int {
	for len(r.placeOf) <= int(d) {
		r.placeOf = append(r.placeOf, 0)
	}
	if r.placeOf[d] > 0 {
		return int(r.placeOf[d] - 1)
	}
	edge := r.kbest.Edge(d)
	var children [hypergraph.MaxTails]int
	for tail := range edge.Arity() {
		children[tail] = r.rescore(r.kbest.Child(d, tail))
	}
	r.dense = append(r.dense, make([]float64, r.Size)...)
	r.record.Dense = r.dense[len(r.dense)-r.Size:]
	for _, child := range children[:edge.Arity()] {
		for i, value := range r.dense[child*r.Size:][:r.Size] {
			r.record.Dense[i] += value
		}
	}
	firstSparse := len(r.record.Sparse)
	r.scoreEdge(edge, children[:edge.Arity()])
	r.subtrees = append(r.subtrees, subtree{firstSparse, len(r.record.Sparse)})
	r.placeOf[d] = int32(len(r.subtrees))
	return len(r.subtrees) - 1
}

func (r *derivationReader) scoreEdge(edge *hypergraph.Edge, children []int) {
	scorers, rule, step := r.searcher.Scorers, r.searcher.Rule(edge.Rule), &r.searcher.Steps[edge.Site]
	r.values = r.Weights.NewValues()
	r.values.Record = &r.record
	for _, group := range [...][]feature.RuleScorer{scorers.Ranking, scorers.Late} {
		for _, scorer := range group {
			scorer.ScoreRule(rule, &r.values)
		}
	}
	for _, scorer := range scorers.Steps {
		scorer.ScoreStep(step, &r.values)
	}
	for i, scorer := range scorers.Edges {
		var tails [hypergraph.MaxTails]feature.State
		for tail, child := range children {
			tails[tail] = r.states[child*len(scorers.Edges)+i]
		}
		r.states = append(r.states, scorer.ScoreEdge(edge.Rule, step, tails[0], tails[1], &r.values))
	}
}

// setFeatures gives a hypothesis its values, and their weighted sum as its score.
func (r *derivationReader) setFeatures(hyp *kbest.Hyp, d hypergraph.Derivation) {
	index := r.rescore(d)
	dense := slices.Clone(r.dense[index*r.Size:][:r.Size])
	for i, value := range dense {
		hyp.Score += float64(value * float64(r.Weights.Dense[i]))
	}
	hyp.Features = make([]kbest.Feature, len(r.printed))
	for i, f := range r.printed {
		hyp.Features[i] = kbest.Feature{Name: f.Name, Values: dense[f.Offset : f.Offset+f.Size : f.Offset+f.Size]}
	}
	if len(r.record.Sparse) > 0 {
		if r.sparseIndex == nil {
			r.sparseIndex = map[feature.Key]int{}
		}
		clear(r.sparseIndex)
		r.addSparse(hyp, d)
	}
}

func (r *derivationReader) addSparse(hyp *kbest.Hyp, d hypergraph.Derivation) {
	for tail := range r.kbest.Edge(d).Arity() {
		r.addSparse(hyp, r.kbest.Child(d, tail))
	}
	own := r.subtrees[r.placeOf[d]-1]
	for _, fired := range r.record.Sparse[own.firstSparse:own.endSparse] {
		i, seen := r.sparseIndex[fired.Key]
		if !seen {
			i, r.sparseIndex[fired.Key] = len(hyp.Sparse), len(hyp.Sparse)
			hyp.Sparse = append(hyp.Sparse, kbest.Sparse{Name: fired.Name})
		}
		hyp.Sparse[i].Value += float64(fired.Value)
		hyp.Score += float64(fired.Value * r.Weights.Sparse(fired.Key))
	}
}

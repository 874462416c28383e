package rerank

import (
	"phrasepipe/common/learn/lbfgs"
	"phrasepipe/common/learn/minrisk"
)

const (
	// riskSharpness is the decoder score's weight at the start, per standard deviation.
	riskSharpness = 1.5
	// riskSparseScale divides a sparse weight before it is penalized: each is
	// seen far less often than a dense one.
	riskSparseScale = 0.3
	riskEvaluations = 40
	// riskDocumentSize is small, since new text can differ much in length from the dev set.
	riskDocumentSize = 100
)

// risk maximizes the metric of the expected statistics. Unlike the learners that
// compare hypotheses one list at a time, it sees the length of the whole document.
func (s split) risk(setting Setting) ([][]float64, error) {
	lists := &riskLists{split: s, work: workspace{denseOnly: !setting.Sparse}}
	sentences, unit := len(s.firstStats), s.gainUnit*float64(s.devSize)/float64(len(s.firstStats))
	if s.devOnly {
		sentences, unit = s.devSize, s.gainUnit
	}
	objective := minrisk.New(lists, minrisk.Options{Metric: s.Metric, Sentences: sentences, Unit: unit, DocumentSize: riskDocumentSize, Seed: s.Seed})
	for sentence, stats := range s.firstStats { // an empty list has no example
		if s.trains(sentence) {
			objective.Fix(sentence, stats)
		}
	}
	search := lbfgs.Search{Centre: s.decoderWeights(riskSharpness), Sentences: sentences, Evaluations: riskEvaluations, Tolerance: 1e-4}
	for feature := range s.keys.Len() {
		if s.dense[uint32(feature)] != nil {
			search.Variables = append(search.Variables, lbfgs.Variable{Index: feature, Pull: setting.Regularization, Unit: 1})
		} else if setting.Sparse {
			pull := setting.SparseRegularization / (riskSparseScale * riskSparseScale)
			search.Variables = append(search.Variables, lbfgs.Variable{Index: feature, Pull: pull, Unit: riskSparseScale})
		}
	}
	weights, err := search.Minimize(objective.Loss, search.Centre)
	return [][]float64{weights}, err
}

// riskLists are a split's examples as minrisk.Lists.
type riskLists struct {
	split
	work workspace
}

func (r *riskLists) Score(weights []float64, visit func(sentence int, scores []float64, stats []float32)) error {
	return r.each(func(e *example) { visit(e.sentence, r.work.score(e, weights), e.stats) })
}

func (r *riskLists) AddFeatures(sum []float64, coefficients func(sentence int, stats []float32) []float64) error {
	return r.each(func(e *example) { r.work.addFeatures(sum, e, coefficients(e.sentence, e.stats), nil) })
}

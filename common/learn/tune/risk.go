package tune

import (
	"math"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/lbfgs"
	"phrasepipe/common/learn/minrisk"
	"phrasepipe/common/sys/parallel"
)

// Pulls toward the starting weights at --regularization 1.
const (
	riskDensePull  = 3
	riskSparsePull = 4
)

const (
	// startSpread is that of the model scores at which the search starts.
	startSpread = 3
	// fullPullSentences feel the whole dense pull. A handful could never move against it.
	fullPullSentences = 100
	// minDocumentSize keeps a small set whole: half of it would score too unevenly.
	minDocumentSize = 50
)

// minRisk maximizes the metric of the expected statistics. The pull toward the
// starting weights keeps the distribution over each list soft, so that no single
// sentence decides, and keeps the weights where the lists can speak for the decoder.
func (p *problem) minRisk(options Options) ([]float64, error) {
	firstChoices := make([]int, len(p.sentences))
	gains, err := p.bedGains(firstChoices)
	if err != nil {
		return nil, err
	}
	objective := minrisk.New(p, minrisk.Options{
		Metric: p.metric, Sentences: len(p.sentences), Unit: p.spreadOf(gains),
		DocumentSize: max(minDocumentSize, len(p.sentences)/2), Seed: options.Seed,
	})
	// Only the ranking of the starting weights means anything, not their scale.
	sharpness := startSpread / p.spread(func(s *sentence, c int) float64 {
		return dot(p.start, p.denseOf(s, c)) + s.sparse.at(c).Dot(p.start)
	})
	centre := slices.Clone(p.start)
	scale(centre, sharpness)
	starts := [][]float64{centre}
	// Weights that have gained nothing may put all probability on nonsense, where
	// there is no gradient. The uniform distribution always has one.
	if p.gain(p.start) <= metric.Gain(p.metric, p.total(firstChoices)) {
		starts = append(starts, make([]float64, len(p.start)))
	}
	p.scaleBases(sharpness)
	defer p.scaleBases(1 / sharpness)
	densePull := riskDensePull * min(1, float64(len(p.sentences))/fullPullSentences)
	search := p.search(centre, densePull*options.Regularization, riskSparsePull*options.Regularization)
	weights, err := search.Minimize(objective.Loss, starts...)
	scale(weights, 1/sharpness)
	return weights, err
}

// search pulls the dense weights toward centre in units of their feature's
// spread, and the sparse ones as they are.
func (p *problem) search(centre []float64, densePull, sparsePull float64) lbfgs.Search {
	search := lbfgs.Search{Centre: centre, Sentences: len(p.sentences), Evaluations: 150, Tolerance: 2e-5}
	sparseUnit := math.Sqrt(float64(len(p.sentences)) / 20 / (sparsePull + 1))
	for i := range centre {
		search.Variables = append(search.Variables, lbfgs.Variable{Index: i, Pull: sparsePull, Unit: sparseUnit})
	}
	for i, spread := range p.denseSpreads() {
		search.Variables[i] = lbfgs.Variable{Index: i, Pull: densePull * spread * spread, Unit: 1 / spread}
	}
	return search
}

func (p *problem) scaleBases(factor float64) {
	for i := range p.sentences {
		scale(p.sentences[i].base, factor)
	}
}

// Score is part of minrisk.Lists.
func (p *problem) Score(weights []float64, visit func(sentence int, scores []float64, stats []float32)) error {
	scores := make([][]float64, max(1, p.threads))
	return parallel.For(p.threads, len(p.sentences), func(worker, i int) error {
		s := &p.sentences[i]
		scores[worker] = resize(scores[worker], len(s.base))
		p.score(scores[worker], s, weights)
		visit(i, scores[worker], s.stats)
		return nil
	})
}

// AddFeatures is part of minrisk.Lists.
func (p *problem) AddFeatures(sum []float64, coefficients func(sentence int, stats []float32) []float64) error {
	for i := range p.sentences {
		s := &p.sentences[i]
		for c, coefficient := range coefficients(i, s.stats) {
			if coefficient != 0 {
				addScaled(sum, coefficient, p.denseOf(s, c))
				s.sparse.at(c).AddTo(sum, coefficient)
			}
		}
	}
	return nil
}

package rerank

import (
	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/sparse"
)

// example is a list in numbers. Each hypothesis is held as its difference from
// the first, since only differences decide a ranking.
type example struct {
	sentence int

	columns []uint32  // the feature number of each dense value
	dense   []float32 // a row for each hypothesis

	hits        []sparse.Hit
	hitEnds     []uint32 // by hypothesis
	features    []uint32
	featureEnds []uint32 // by group

	stats []float32 // the metric's, a row for each hypothesis
	gains []float32 // approximated BLEU, or its like, less the first hypothesis's
	edits []float32 // word edit distance, for the 2006 constraint
}

func (e *example) size() int { return len(e.hitEnds) }

// value is that of a built-in dense feature.
func (e *example) value(hyp, feature int) float64 {
	return float64(e.dense[hyp*len(e.columns)+feature])
}

func row(table []float32, width, i int) []float32 { return table[i*width : (i+1)*width] }

// statsInto overwrites dst with a hypothesis's statistics.
func (e *example) statsInto(dst metric.Stats, hyp int) metric.Stats {
	for k, value := range row(e.stats, len(dst), hyp) {
		dst[k] = float64(value)
	}
	return dst
}

// workspace is the memory for scoring examples on one goroutine.
type workspace struct {
	// denseOnly ignores the sparse features.
	denseOnly               bool
	scores, columns, groups []float64
}

func zeroed(s []float64, n int) []float64 { return append(s[:0], make([]float64, n)...) }

// score returns weights · features for each hypothesis, until the next call.
func (w *workspace) score(e *example, weights []float64) []float64 {
	w.scores, w.columns = zeroed(w.scores, e.size()), zeroed(w.columns, len(e.columns))
	for c, feature := range e.columns {
		w.columns[c] = weights[feature]
	}
	for hyp := range w.scores {
		sum := 0.0
		for c, value := range row(e.dense, len(w.columns), hyp) {
			sum += w.columns[c] * float64(value)
		}
		w.scores[hyp] = sum
	}
	if w.denseOnly {
		return w.scores
	}
	w.groups = zeroed(w.groups, len(e.featureEnds))
	for group := range w.groups {
		for _, feature := range sparse.Part(e.features, e.featureEnds, group) {
			w.groups[group] += weights[feature]
		}
	}
	for hyp := range w.scores {
		sum := 0.0
		for _, hit := range sparse.Part(e.hits, e.hitEnds, hyp) {
			sum += w.groups[hit.Group] * float64(hit.Value)
		}
		w.scores[hyp] += sum
	}
	return w.scores
}

// addFeatures adds to sum each hypothesis's features times its coefficient,
// and times each feature's rate if there are rates.
func (w *workspace) addFeatures(sum []float64, e *example, coefficients, rates []float64) {
	w.columns, w.groups = zeroed(w.columns, len(e.columns)), zeroed(w.groups, len(e.featureEnds))
	for hyp, coefficient := range coefficients {
		if coefficient == 0 {
			continue
		}
		for c, value := range row(e.dense, len(w.columns), hyp) {
			w.columns[c] += coefficient * float64(value)
		}
		if !w.denseOnly {
			for _, hit := range sparse.Part(e.hits, e.hitEnds, hyp) {
				w.groups[hit.Group] += coefficient * float64(hit.Value)
			}
		}
	}
	add := func(feature uint32, amount float64) {
		if rates != nil {
			amount *= rates[feature]
		}
		sum[feature] += amount
	}
	for c, feature := range e.columns {
		add(feature, w.columns[c])
	}
	for group, amount := range w.groups {
		if amount != 0 {
			for _, feature := range sparse.Part(e.features, e.featureEnds, group) {
				add(feature, amount)
			}
		}
	}
}

// choose holds an election among the voters.
func (w *workspace) choose(e *example, voters [][]float64) (winner int) {
	choices := make([]int, len(voters))
	for v, weights := range voters {
		choices[v] = argmax(w.score(e, weights))
	}
	return elect(choices)
}

// elect finds the hypothesis that most voters chose (2006, figure 3). A tie goes
// to the choice of the later voter, who has learnt more.
func elect(choices []int) (winner int) {
	votes := make(map[int]int, len(choices))
	for _, choice := range choices {
		if votes[choice]++; votes[choice] >= votes[winner] {
			winner = choice
		}
	}
	return winner
}

// argmax takes the first of equals, so that the decoder's order breaks ties.
func argmax(values []float64) (best int) {
	for i, value := range values {
		if value > values[best] {
			best = i
		}
	}
	return best
}

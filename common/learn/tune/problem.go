package tune

import (
	"math"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/lengthguard"
	"phrasepipe/common/sys/parallel"
)

// maxDense bounds the features stored as a matrix; any more count as sparse.
const maxDense = 256

// problem is a pool as the tuners see it: only the weights that may move, the
// dense ones first.
type problem struct {
	metric    lengthguard.Metric
	statsSize int
	threads   int
	dense     int
	start     []float64
	origin    []int32 // where each weight lies in Weights
	sentences []sentence
	size      int // candidates in all
}

// sentence holds at least one candidate.
type sentence struct {
	first   int       // the number of candidates in earlier sentences
	opening int       // how many came with its first list
	base    []float64 // each one's score from the weights that stay
	dense   []float32
	sparse  vectors
	stats   []float32
}

// support counts, for each weight, the sentences whose candidates differ in it.
func (p *Pool) support() []int32 {
	counts, last := make([]int32, len(p.weights.values)), make([]int32, len(p.weights.values))
	for i := range p.sentences {
		for _, e := range p.sentences[i].features.entries {
			if last[e.Index] != int32(i+1) {
				last[e.Index] = int32(i + 1)
				counts[e.Index]++
			}
		}
	}
	return counts
}

// problem empties the pool into a problem, leaving out the sentences that had no
// list. A sparse weight may move only if it matters to at least minSupport sentences.
func (p *Pool) problem(minSupport int) (*problem, error) {
	var dense, sparse []int32
	support := p.support()
	for _, info := range p.weights.features {
		for index := info.first; index < info.first+info.count && !info.fixed; index++ {
			if !info.sparse && len(dense) < maxDense && support[index] > 0 {
				dense = append(dense, index)
			} else if int(support[index]) >= minSupport {
				sparse = append(sparse, index)
			}
		}
	}
	var listed []int
	for i := range p.sentences {
		if p.sentences[i].seen != nil {
			listed = append(listed, i)
		}
	}
	q := &problem{
		metric: p.metric, statsSize: p.metric.Size(), threads: p.threads,
		dense: len(dense), origin: append(dense, sparse...), sentences: make([]sentence, len(listed)),
	}
	placePlus1 := make([]int32, len(support))
	for place, index := range q.origin {
		placePlus1[index] = int32(place + 1)
		q.start = append(q.start, p.weights.values[index])
	}
	err := parallel.For(p.threads, len(listed), func(_, i int) error {
		q.sentences[i], p.sentences[listed[i]] = p.restrict(listed[i], placePlus1, q.dense), pooled{}
		return nil
	})
	for i := range q.sentences {
		q.sentences[i].first = q.size
		q.size += len(q.sentences[i].base)
	}
	return q, err
}

func (p *Pool) restrict(i int, placePlus1 []int32, dense int) sentence {
	from := &p.sentences[i]
	if from.features.len() == 0 { // the sentence counts as left untranslated
		stats := make(metric.Stats, p.metric.Size())
		p.scorer.Stats(stats, i, "")
		from.stats = appendNarrowed(nil, stats)
		from.features.end()
	}
	count := from.features.len()
	s := sentence{opening: max(1, from.opening), base: make([]float64, count), dense: make([]float32, count*dense), stats: from.stats}
	for c := range count {
		for _, e := range from.features.at(c) {
			switch place := placePlus1[e.Index] - 1; {
			case place < 0:
				s.base[c] += p.weights.values[e.Index] * float64(e.Value)
			case int(place) < dense:
				s.dense[c*dense+int(place)] = e.Value
			default:
				s.sparse.entries = append(s.sparse.entries, Entry{place, e.Value})
			}
		}
		s.sparse.end()
	}
	return s
}

// part is a sentence's share of a slice that has a value for every candidate.
func (s *sentence) part(all []float64) []float64 { return all[s.first : s.first+len(s.base)] }

func (p *problem) denseOf(s *sentence, c int) []float32 { return s.dense[c*p.dense : (c+1)*p.dense] }

func (p *problem) statsOf(s *sentence, c int) []float32 {
	return s.stats[c*p.statsSize : (c+1)*p.statsSize]
}

// score fills scores with the model score of each of a sentence's candidates.
func (p *problem) score(scores []float64, s *sentence, weights []float64) {
	for c, base := range s.base {
		scores[c] = base + dot(weights, p.denseOf(s, c))
	}
	if len(s.sparse.entries) > 0 {
		for c := range s.base {
			scores[c] += s.sparse.at(c).Dot(weights)
		}
	}
}

// eachSentence runs body in parallel. Its only error is a recovered panic.
func (p *problem) eachSentence(body func(i int, s *sentence)) error {
	return parallel.For(p.threads, len(p.sentences), func(_, i int) error {
		body(i, &p.sentences[i])
		return nil
	})
}

// choose returns each sentence's best candidate under weights.
func (p *problem) choose(weights []float64) []int {
	var scores []float64
	choices := make([]int, len(p.sentences))
	for i := range p.sentences {
		s := &p.sentences[i]
		scores = resize(scores, len(s.base))
		p.score(scores, s, weights)
		choices[i] = argmax(scores)
	}
	return choices
}

// total sums the statistics of one candidate for each sentence.
func (p *problem) total(choices []int) metric.Stats {
	total := make(metric.Stats, p.statsSize)
	for i, c := range choices {
		addScaled(total, 1, p.statsOf(&p.sentences[i], c))
	}
	return total
}

// gain is the metric, more being better, of the candidates that weights choose.
func (p *problem) gain(weights []float64) float64 {
	return metric.Gain(p.metric, p.total(p.choose(weights)))
}

// difference appends the features of candidate a less those of b.
func (p *problem) difference(dst Vector, s *sentence, a, b int, sum *accumulator) Vector {
	other := p.denseOf(s, b)
	for i, value := range p.denseOf(s, a) {
		dst = append(dst, Entry{int32(i), value - other[i]})
	}
	sum.addVector(s.sparse.at(a), 1)
	sum.addVector(s.sparse.at(b), -1)
	return sum.drain(dst)
}

// bedGains scores each candidate in the place of its sentence's choice: the
// approximated BLEU of Watanabe et al. (2007, section 2.4), for any metric.
func (p *problem) bedGains(choices []int) ([]float64, error) {
	gains, total := make([]float64, p.size), p.total(choices)
	err := p.eachSentence(func(i int, s *sentence) {
		rest := append(metric.Stats(nil), total...)
		addScaled(rest, -1, p.statsOf(s, choices[i]))
		p.gainsAgainst(s.part(gains), s, p.metric, rest)
	})
	return gains, err
}

// gainsAgainst scores each of a sentence's candidates added to a background. The
// metric is the problem's, with or without its guard.
func (p *problem) gainsAgainst(gains []float64, s *sentence, m metric.Metric, background metric.Stats) {
	stats := make(metric.Stats, p.statsSize)
	for c := range gains {
		for k, value := range p.statsOf(s, c) {
			stats[k] = background[k] + float64(value)
		}
		gains[c] = metric.Gain(m, stats[:m.Size()])
	}
}

// spread is the standard deviation of a quantity within a sentence's first list,
// averaged over the sentences, or 1 if it never varies. Dividing by it frees the
// tuners' settings from the units of the metric and of the features. Later lists
// are left out: one iteration of nonsense would inflate it many times over.
func (p *problem) spread(value func(s *sentence, c int) float64) float64 {
	total := 0.0
	for i := range p.sentences {
		s := &p.sentences[i]
		var sum, squares float64
		first, count := value(s, 0), float64(s.opening)
		for c := range s.opening {
			x := value(s, c) - first
			sum, squares = sum+x, squares+x*x
		}
		total += max(0, squares-sum*sum/count) / count
	}
	if total == 0 {
		return 1
	}
	return math.Sqrt(total / float64(len(p.sentences)))
}

// spreadOf is spread for a slice that has a value for every candidate.
func (p *problem) spreadOf(all []float64) float64 {
	return p.spread(func(s *sentence, c int) float64 { return all[s.first+c] })
}

// denseSpreads is the spread of each dense feature.
func (p *problem) denseSpreads() []float64 {
	spreads := make([]float64, p.dense)
	for i := range spreads {
		spreads[i] = p.spread(func(s *sentence, c int) float64 { return float64(s.dense[c*p.dense+i]) })
	}
	return spreads
}

// argmax is the position of the first of the greatest values.
func argmax(values []float64) (best int) {
	for i, value := range values {
		if value > values[best] {
			best = i
		}
	}
	return best
}

func resize(values []float64, length int) []float64 {
	if cap(values) < length {
		return make([]float64, length, 2*length)
	}
	return values[:length]
}

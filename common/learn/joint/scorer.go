package joint

import (
	"math"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/simd"
	"phrasepipe/common/sys/vocab"
)

// leastScore bounds the log probability of one event, and stands in for a NaN.
const leastScore = -30

// Scorer scores the translations of one sentence after another. They have most
// of their events in common, and it computes each only once.
type Scorer struct {
	model       *Model
	pair        pair
	caches      []cache // by task
	events      []event
	terms       []term
	hidden, row []float32
	scores      []float64
}

type cache struct {
	events vocab.KeySet
	scores []float32
	// anchors numbers the anchors met; sums holds what each adds to the hidden layer.
	anchors vocab.KeySet
	sums    []float32
}

// NewScorer makes a scorer for one goroutine.
func (m *Model) NewScorer() *Scorer { return &Scorer{model: m, caches: make([]cache, len(tasks))} }

// SetSource starts a sentence and returns its length.
func (s *Scorer) SetSource(text []byte) int {
	s.pair.source = s.pair.source[:0]
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		s.pair.source = append(s.pair.source, find(s.model.source, token))
	}
	for t := range s.caches {
		c := &s.caches[t]
		c.events.Reset()
		c.anchors.Reset()
		c.scores, c.sums = c.scores[:0], c.sums[:0]
	}
	return len(s.pair.source)
}

// Score returns each task's log probability, then the number of rare words, whose
// shared probability is too high for any one of them. The result lasts until the
// next call. The links must be in range and sorted.
func (s *Scorer) Score(target []uint16, links []corpus.Link) []float64 {
	s.pair.target, s.scores = target, s.scores[:0]
	s.pair.setLinks(links)
	for t, n := range s.model.networks {
		c, sum := &s.caches[t], 0.0
		s.events = n.events(s.events[:0], &s.pair)
		for i := range s.events {
			id, isNew := c.events.Add(s.events[i].hash())
			if isNew {
				c.scores = append(c.scores, s.compute(n, c, &s.events[i]))
			}
			sum += float64(c.scores[id])
		}
		s.scores = append(s.scores, sum)
	}
	rareWords := 0.0
	for _, w := range target {
		if w == rare {
			rareWords++
		}
	}
	s.scores = append(s.scores, rareWords)
	return s.scores
}

func (e *event) hash() uint64 {
	h := &e.history
	return vocab.Mix(uint64(h[0])|uint64(h[1])<<16|uint64(h[2])<<32|uint64(h[3])<<48, uint64(h[4])|uint64(e.output)<<16|uint64(e.anchor)<<32)
}

func (s *Scorer) compute(n *network, c *cache, e *event) float32 {
	id, isNew := c.anchors.Add(vocab.Mix(0, uint64(e.anchor)))
	if isNew {
		c.sums = append(c.sums, make([]float32, n.width())...)
		s.terms = n.appendWindow(s.terms[:0], s.pair.source, e.anchor)
		s.terms = n.appendBag(s.terms, s.pair.source, bagStart(s.pair.source, e.anchor))
		n.addTerms(c.sums[int(id)*n.width():], s.terms)
	}
	s.hidden, s.terms = append(s.hidden[:0], c.sums[int(id)*n.width():][:n.width()]...), n.appendHistory(s.terms[:0], e)
	n.addTerms(s.hidden, s.terms)
	simd.Rectify(s.hidden, s.hidden)
	if score := s.output(n, e.output); !math.IsNaN(float64(score)) {
		return min(max(score, leastScore), 0)
	}
	return leastScore
}

// output is a word's score, given the hidden layer.
func (s *Scorer) output(n *network, w word) float32 {
	if !n.isPacked() {
		return n.score(s.hidden, w)
	}
	s.row = append(s.row[:0], make([]float32, len(s.hidden))...)
	n.packedOutputs.add(s.row, 1, int(w))
	return simd.Dot(s.hidden[:n.hidden], s.row) + n.biases[w]
}

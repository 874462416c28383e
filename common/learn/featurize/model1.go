package featurize

import (
	"math"
	"slices"

	"phrasepipe/common/align/model1"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/vocab"
)

// Model1 adds Model 1's scores (2006, section 3.1), target given source and then
// the reverse, as Model1 and Model1Viterbi. With links, it adds its alignments too.
func Model1(model *model1.Model, links bool) Step {
	return func() func(*List) error { return (&model1Scorer{model: model, links: links}).add }
}

// model1Scorer gives what model1.Forward and Backward do, from probabilities that
// it looks up once for each word of a list.
type model1Scorer struct {
	model *model1.Model
	links bool

	source, ids, target []vocab.ID
	words               []model1Word // by ID in the list
	givenTarget         []float32    // the words' rows of t(f|e)
	nullRow             []float32
	sums, bests         []float32 // by source word
	bestAt              []int32
	forward, backward   model1.Alignment
	text                []byte
}

// model1Word is a target word against the current source sentence.
type model1Word struct {
	known           bool
	logSum, logBest float64
	bestAt          int32 // negative for NULL
	row             int
}

func (s *model1Scorer) add(l *List) error {
	s.ids = mapWords(s.ids, l, s.model.TargetID)
	return l.eachSource("--model1", func(source []byte, hyps []int) error {
		s.setSource(source)
		for _, hyp := range hyps {
			s.align(l.Target(hyp))
			l.set(hyp, "Model1", s.forward.LogProb, s.backward.LogProb)
			l.set(hyp, "Model1Viterbi", s.forward.ViterbiLogProb, s.backward.ViterbiLogProb)
			if s.links {
				l.Hyps[hyp].Extra.Set(sparse.ForwardField, s.quote(s.forward.Links))
				l.Hyps[hyp].Extra.Set(sparse.BackwardField, s.quote(s.backward.Links))
			}
		}
		return nil
	})
}

func (s *model1Scorer) quote(links []corpus.Link) string {
	s.text = append(corpus.AppendLinks(append(s.text[:0], '"'), links), '"')
	return string(s.text)
}

func (s *model1Scorer) setSource(text []byte) {
	s.source, s.givenTarget = s.model.SourceIDs(s.source[:0], text), s.givenTarget[:0]
	s.words = append(s.words[:0], make([]model1Word, len(s.ids))...)
	s.nullRow = s.appendRow(s.nullRow[:0], model1.Null)
	s.bestAt = slices.Grow(s.bestAt[:0], len(s.source))[:len(s.source)]
}

func (s *model1Scorer) appendRow(dst []float32, e vocab.ID) []float32 {
	for _, f := range s.source {
		dst = append(dst, float32(s.model.SourceGivenTarget(f, e)))
	}
	return dst
}

func (s *model1Scorer) word(id vocab.ID) *model1Word {
	w := &s.words[id]
	if !w.known {
		var alone model1.Alignment
		s.model.Forward(&alone, s.source, s.ids[id:id+1])
		*w = model1Word{true, alone.LogProb, alone.ViterbiLogProb, -1, len(s.givenTarget)}
		if len(alone.Links) > 0 {
			w.bestAt = alone.Links[0].Source
		}
		s.givenTarget = s.appendRow(s.givenTarget, s.ids[id])
	}
	return w
}

func (s *model1Scorer) align(target []vocab.ID) {
	if max(len(s.source), len(target)) > model1.MaxLength {
		s.alignLong(target)
		return
	}
	s.forward = model1.Alignment{Links: s.forward.Links[:0]}
	s.sums, s.bests = append(s.sums[:0], s.nullRow...), append(s.bests[:0], s.nullRow...)
	sums, bests, bestAt := s.sums, s.bests[:len(s.sums)], s.bestAt[:len(s.sums)]
	for j := range bestAt {
		bestAt[j] = -1
	}
	for i, id := range target {
		w := s.word(id)
		s.forward.LogProb += w.logSum
		s.forward.ViterbiLogProb += w.logBest
		if w.bestAt >= 0 {
			s.forward.Links = append(s.forward.Links, corpus.Link{Source: w.bestAt, Target: int32(i)})
		}
		for j, t := range s.givenTarget[w.row:][:len(sums)] {
			if sums[j] += t; t > bests[j] {
				bests[j], bestAt[j] = t, int32(i)
			}
		}
	}
	uniform := float64(len(s.source)) * math.Log(float64(len(target)+1))
	s.backward = model1.Alignment{LogProb: logProduct(sums) - uniform, ViterbiLogProb: logProduct(bests) - uniform, Links: s.backward.Links[:0]}
	for j, i := range bestAt {
		if i >= 0 {
			s.backward.Links = append(s.backward.Links, corpus.Link{Source: int32(j), Target: i})
		}
	}
}

// alignLong leaves long sentences to the model, which keeps near the diagonal.
func (s *model1Scorer) alignLong(target []vocab.ID) {
	s.target = s.target[:0]
	for _, id := range target {
		s.target = append(s.target, s.ids[id])
	}
	s.model.Forward(&s.forward, s.source, s.target)
	s.model.Backward(&s.backward, s.source, s.target)
}

// logProduct takes a logarithm only as often as underflow demands: 32 factors of
// model1.Floor are still a normal number.
func logProduct(factors []float32) (sum float64) {
	for chunk := range slices.Chunk(factors, 32) {
		product := 1.0
		for _, factor := range chunk {
			product *= float64(factor)
		}
		sum += math.Log(product)
	}
	return sum
}

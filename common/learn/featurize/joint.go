package featurize

import (
	"cmp"
	"fmt"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/joint"
	"phrasepipe/common/learn/sparse"
)

// Joint adds the joint model's scores. It follows the decoder's links, or for a
// hypothesis without any, those of an earlier Model1 step.
func Joint(model *joint.Model) Step {
	return func() func(*List) error { return (&jointScorer{model: model, scorer: model.NewScorer()}).add }
}

type jointScorer struct {
	model         *joint.Model
	scorer        *joint.Scorer
	words, target []uint16
	links         []corpus.Link
}

func (s *jointScorer) add(l *List) error {
	s.words = mapWords(s.words, l, s.model.TargetWord)
	return l.eachSource("--joint", func(source []byte, hyps []int) error {
		sourceLength := s.scorer.SetSource(source)
		for _, hyp := range hyps {
			s.target = s.target[:0]
			for _, id := range l.Target(hyp) {
				s.target = append(s.target, s.words[id])
			}
			if err := s.readLinks(&l.Hyps[hyp], sourceLength); err != nil {
				return fmt.Errorf("hypothesis %d: %w", hyp+1, err)
			}
			l.set(hyp, "Joint", s.scorer.Score(s.target, s.links)...)
		}
		return nil
	})
}

func (s *jointScorer) readLinks(h *kbest.Hyp, sourceLength int) (err error) {
	text := h.Links
	if text == "" {
		text = sparse.Text(h.Extra, sparse.ForwardField)
	}
	s.links, err = corpus.ParseLinks(s.links[:0], sparse.Bytes(text))
	s.links = corpus.SortLinks(s.links)
	return cmp.Or(err, corpus.CheckLinks(s.links, sourceLength, len(s.target)))
}

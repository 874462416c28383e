package translate

import (
	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/featurize"
	"phrasepipe/common/learn/rerank"
	"phrasepipe/common/system/prepare"
)

// Segment is one unit of the user's text, such as a line, on its way through the
// system. Each stage fills in its part, so a later one can look back at any earlier.
type Segment struct {
	Index    int
	Raw      string
	Dialogue string
	Tokens   []byte
	List     *kbest.List // best first
	Output   string

	// Context passes from each segment to the next, though they are under way at once.
	before <-chan featurize.Context
	after  chan<- featurize.Context
}

type worker struct {
	*Translator
	text       *prepare.Worker
	decoder    *decoder.Worker
	featurizer *featurize.Featurizer
	reranker   *rerank.Reranker
}

func (t *Translator) newWorker() *worker {
	w := &worker{Translator: t, text: t.text.NewWorker()}
	request := decoder.Request{K: 1, MBR: t.Decoder.MBR, Rules: t.Decoder.Rules, Repeats: t.Decoder.Repeats}
	if t.reranker != nil {
		request.K = t.ListSize
		w.featurizer, w.reranker = featurize.NewFeaturizer(t.featurizers), t.reranker.NewReranker()
		w.reranker.Limit = 1
	}
	w.decoder = t.decoder.NewWorker(request)
	return w
}

func (w *worker) translate(s *Segment) (err error) {
	if s.after != nil {
		defer close(s.after) // so that a failure cannot leave the next segment waiting
	}
	if s.Tokens, err = w.text.ToTokens(prepare.Source, []byte(s.Raw)); err != nil {
		return err
	}
	if s.List, err = w.decoder.Translate(s.Index, s.Tokens, nil); err != nil {
		return err
	}
	if s.after != nil {
		s.after <- featurize.ContextOf(s.List, s.Dialogue)
		(<-s.before).AddTo(s.List, s.Dialogue)
	}
	if w.reranker != nil {
		if err := w.featurizer.Featurize(s.List); err != nil {
			return err
		}
		if err := w.reranker.Rerank(s.List); err != nil {
			return err
		}
	}
	s.Output = string(w.text.ToText([]byte(s.List.Best())))
	return nil
}

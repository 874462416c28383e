package translate

import (
	"slices"
	"strings"
	"unicode"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/featurize"
	"phrasepipe/common/learn/rerank"
	"phrasepipe/common/system/prepare"
)

type worker struct {
	*Translator
	text       *prepare.Worker
	request    decoder.Request
	decoder    *decoder.Worker
	lister     *decoder.Worker // gives a list even without a reranker; made when needed
	featurizer *featurize.Featurizer
	reranker   *rerank.Reranker

	dialogue string
	context  featurize.Context
}

func (t *Translator) newWorker() *worker {
	w := &worker{Translator: t, text: t.text.NewWorker()}
	w.request = decoder.Request{
		K: 1, MBR: t.Decoder.MBR, Repeats: t.Decoder.Repeats,
		Rules: t.Decoder.Rules || t.options.Explain, Unknown: t.options.Explain || t.options.MarkUnknown,
	}
	if t.reranker != nil {
		w.request.K = t.ListSize
		w.featurizer, w.reranker = featurize.NewFeaturizer(t.featurizers), t.reranker.NewReranker()
	}
	if t.guide != nil {
		w.request.Guide = t.guide.NewDrafter
	}
	w.decoder = t.decoder.NewWorker(w.request)
	return w
}

func (w *worker) listDecoder() *decoder.Worker {
	const listSize = 50
	if w.reranker != nil {
		return w.decoder
	}
	if w.lister == nil {
		request := w.request
		request.K = listSize
		w.lister = w.Translator.decoder.NewWorker(request)
	}
	return w.lister
}

// translate is a segment's whole way through the system.
func (w *worker) translate(s *Segment) error {
	err := w.cutAndDecode(s)
	w.passContext(s)
	if err != nil {
		return err
	}
	var finished []*Part
	for _, part := range s.Parts {
		parts, err := w.finish(part)
		if err != nil {
			return err
		}
		if finished = append(finished, parts...); w.UsesDialogues() && part.List != nil {
			w.context = featurize.ContextOf(part.List, w.dialogue)
		}
	}
	s.Parts = finished
	return nil
}

func (w *worker) cutAndDecode(s *Segment) error {
	if known, ok := w.known(s.Raw); ok {
		s.Parts = []*Part{{Part: prepare.Part{Raw: s.Raw}, Reused: true, Output: known}}
		return nil
	}
	parts, err := w.text.Parts(prepare.Source, s.Raw)
	if err == nil {
		s.Parts, err = w.decodeAll(parts)
	}
	return err
}

func (w *worker) decodeAll(cut []prepare.Part) (parts []*Part, err error) {
	for _, prepared := range cut {
		part := &Part{Part: prepared, Output: prepared.Raw}
		if parts = append(parts, part); part.Sentence == nil {
			continue
		}
		if known, ok := w.known(part.Raw); ok {
			part.Reused, part.Output = true, known
			continue
		}
		w.findTerms(part)
		if part.List, err = w.decoder.TranslateWords(0, part.Sentence.Words(), part.constraints()); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// passContext hands on the last sentence's context, and waits for the previous segment's.
func (w *worker) passContext(s *Segment) {
	if s.after == nil {
		return
	}
	var last featurize.Context
	for _, part := range s.Parts {
		if part.List != nil {
			last = featurize.ContextOf(part.List, s.Dialogue)
		}
	}
	s.after <- last
	w.dialogue, w.context = s.Dialogue, <-s.before
}

// findTerms looks for terms among whole words, before any are split.
func (w *worker) findTerms(p *Part) {
	p.Terms = w.glossary.find(p.Sentence, w.Translator.text)
	for _, term := range p.Terms {
		p.Sentence.MarkTerm(term.Start, term.End)
	}
	positions := w.text.Form(p.Sentence)
	w.text.BackOff(p.Sentence)
	for i, term := range p.Terms {
		p.Terms[i].Span = constraint.Span{Start: positions[term.Start], End: positions[term.End]}
	}
}

// constraints enforce the glossary, and keep together the words inside each pair of tags.
func (p *Part) constraints() constraint.Set {
	set := constraint.Set{Terms: slices.Clone(p.Terms)}
	for _, e := range p.Sentence.Elements {
		if e.End-e.Start > 1 && e.End-e.Start < len(p.Sentence.Tokens) {
			set.Zones = append(set.Zones, constraint.Span{Start: e.Start, End: e.End})
		}
	}
	return set
}

// strictConstraints also force each protected piece through, and in its order. The
// grammar nearly always sees to that, and does it with more context.
func (p *Part) strictConstraints() constraint.Set {
	set := p.constraints()
	set.Reserved = prepare.StandIns
	ordered := false
	for i, token := range p.Sentence.Tokens {
		if token.Protected {
			set.Terms = append(set.Terms, constraint.Force(i, i+1, constraint.Constraint, token.Word))
		}
		if token.Ordered && ordered {
			set.Walls = append(set.Walls, i)
		}
		ordered = ordered || token.Ordered
	}
	if len(set.Walls) > 0 {
		set.Zones = nil // a wall inside a zone would hold only there
	}
	return set
}

// finish gives a decoded part its output. If no hypothesis keeps all that the sentence
// has, it is decoded again under stricter constraints. If that fails too, the stretches
// between its pieces and tags are translated one by one, which cannot.
func (w *worker) finish(p *Part) (parts []*Part, err error) {
	if p.List == nil {
		return []*Part{p}, nil
	}
	attempts := []func() constraint.Set{nil, p.constraints, p.strictConstraints}
	if w.reranker != nil { // the first list is a long one already
		attempts = slices.Delete(attempts, 1, 2)
	}
	for _, constraints := range attempts {
		if ok, err := w.choose(p, constraints); ok || err != nil {
			return []*Part{p}, err
		}
	}
	fragments, err := w.text.Fragments(p.Raw)
	if err == nil {
		parts, err = w.decodeAll(fragments)
	}
	for _, fragment := range parts {
		ok := fragment.List == nil
		for _, constraints := range []func() constraint.Set{nil, fragment.strictConstraints} {
			if !ok && err == nil {
				ok, err = w.choose(fragment, constraints)
			}
		}
		if !ok {
			fragment.List = nil // it is copied
		}
	}
	return parts, err
}

// choose ranks a part's list and takes the best hypothesis that can be restored. With
// constraints, it first makes a new list under those.
func (w *worker) choose(p *Part, constraints func() constraint.Set) (ok bool, err error) {
	if constraints != nil {
		if p.List, err = w.listDecoder().TranslateWords(0, p.Sentence.Words(), constraints()); err != nil {
			return false, err
		}
	}
	if w.reranker != nil {
		if w.UsesDialogues() {
			w.context.AddTo(p.List, w.dialogue)
		}
		if err := w.featurizer.Featurize(p.List); err != nil {
			return false, err
		}
		if err := w.reranker.Rerank(p.List); err != nil {
			return false, err
		}
	}
	if len(p.List.Hyps) == 0 {
		p.List.Hyps = []kbest.Hyp{{}}
	}
	for i := range p.List.Hyps {
		if text, ok := w.restore(p, &p.List.Hyps[i]); ok {
			p.Chosen, p.Output = i, text
			return true, nil
		}
	}
	return false, nil
}

func (w *worker) restore(p *Part, hyp *kbest.Hyp) (string, bool) {
	h := prepare.Hypothesis{Tokens: hyp.Text, Links: linksOf(hyp)}
	if w.options.MarkUnknown {
		h.Marked = p.unknown(hyp)
	}
	return w.text.Restore(p.Sentence, h)
}

func linksOf(hyp *kbest.Hyp) []corpus.Link {
	links, _ := corpus.ParseLinks(nil, []byte(hyp.Links)) // the decoder's own
	return links
}

// unknown is the words that a hypothesis copied for want of a translation. Numbers, signs
// and protected pieces need none.
func (p *Part) unknown(hyp *kbest.Hyp) []int {
	return slices.DeleteFunc(decoder.Unknown(hyp), func(i int) bool {
		token := p.Sentence.Tokens[i]
		return token.Protected || !strings.ContainsFunc(prepare.Spell(token.Word), unicode.IsLetter)
	})
}

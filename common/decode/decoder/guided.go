package decoder

import (
	"slices"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/kbest"
)

// Drafter gives another model's own translations of a sentence, or none.
type Drafter = func(source []string) (drafts [][]string)

// guide searches a second time, drawn toward another model's drafts. A reranker that has
// that model finds more among these translations than among the next best of the first
// search. They are still made by the rules, so they have links and meet all constraints.
type guide struct {
	draft    Drafter
	follower *Worker
}

func (m *Model) newGuide(request Request) *guide {
	draft := request.Guide()
	request.Guide = nil
	return &guide{draft, m.newWorker(request, feature.Drafts())}
}

// addTo adds the translations of a sentence that its list lacks.
func (g *guide) addTo(list *kbest.List, sentence search.Input) error {
	source := make([]string, len(sentence.Lattice.Nodes))
	for i, arcs := range sentence.Lattice.Nodes {
		source[i] = arcs[0].Word
	}
	if sentence.Drafts = g.draft(source); len(sentence.Drafts) == 0 {
		return nil
	}
	var more kbest.List
	if err := g.follower.decode(&more, sentence, g.follower.request); err != nil {
		return err
	}
	known := map[string]bool{}
	for _, hyp := range list.Hyps {
		known[hyp.Text] = true
	}
	list.Hyps = append(list.Hyps, slices.DeleteFunc(more.Hyps, func(hyp kbest.Hyp) bool { return known[hyp.Text] })...)
	list.Sort()
	return nil
}

// CanBeGuided reports whether a Request may have a Guide: the input must be sentences, and
// the lists in the order of their scores.
func (m *Model) CanBeGuided() bool { return !m.lattices && !m.listRisk }

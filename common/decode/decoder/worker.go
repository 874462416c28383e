package decoder

import (
	"slices"
	"strings"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/format/lattice"
)

// Request says what is wanted for each sentence.
type Request struct {
	K int
	// Repeats lists derivations, not distinct translations.
	Repeats bool
	// MBR ranks by expected BLEU over the whole graph, not by score.
	MBR bool
	// Forced decodes toward the reference given with each sentence.
	Forced bool
	// Rules, Segmentation, Unknown and Graph add the fields of those names.
	Rules, Segmentation, Unknown, Graph bool
	// Guide, if set, makes a worker's Drafter, whose drafts add up to K more translations
	// to a list. It does not go with MBR or Forced.
	Guide func() Drafter

	trace bool // adds the traceField
}

// Worker translates one sentence at a time.
type Worker struct {
	*Model
	request  Request
	searcher *search.Searcher
	kbest    hypergraph.KBest
	reader   derivationReader
	guide    *guide // nil without one
}

// NewWorker makes a worker. Any number may share a model.
func (m *Model) NewWorker(request Request) *Worker {
	if request.Forced {
		return m.newWorker(request, feature.Forced())
	}
	w := m.newWorker(request)
	if request.Guide != nil && m.CanBeGuided() {
		w.guide = m.newGuide(request)
	}
	return w
}

func (m *Model) newWorker(request Request, extra ...*feature.Feature) *Worker {
	w := &Worker{Model: m, request: request, searcher: search.New(slices.Concat(m.Features, extra), m.Weights, m.tables, m.search)}
	w.reader.Worker = w
	return w
}

// WeightsChanged must be called before the next sentence when they have.
func (w *Worker) WeightsChanged() { w.searcher.Forget() }

// Translate decodes a line of tokens, or of PLF if the model takes lattices. It
// reads the line's tags if [xml-input] says so. The reference is read only in
// forced decoding.
func (w *Worker) Translate(id int, line, reference []byte) (list *kbest.List, err error) {
	if w.mosesInput {
		if id, line, err = stripSeg(id, line); err != nil {
			return nil, err
		}
	}
	list = &kbest.List{ID: id, Source: string(line)}
	if w.lattices {
		return list, w.translateLattice(list, line, reference)
	}
	words, set := tokens(line), constraint.Set{Loose: true}
	if w.markup != nil {
		if words, set, err = w.markup.Parse(list.Source); err != nil {
			return nil, err
		}
	}
	if w.keepFactor(words) || w.markup != nil {
		list.Source = strings.Join(words, " ") // what the links refer to
	}
	return list, w.translateWords(list, words, set, reference)
}

// TranslateWords decodes one tokenized sentence under constraints. The list is
// never empty, and all its hypotheses meet them, except for terms that overlap a
// stronger one: those are named in the list's DroppedField. A binding term's
// words are linked to each word of its translation, and neither to anything else.
func (w *Worker) TranslateWords(id int, words []string, set constraint.Set) (*kbest.List, error) {
	list := &kbest.List{ID: id, Source: strings.Join(words, " ")}
	return list, w.translateWords(list, words, set, nil)
}

func (w *Worker) translateWords(list *kbest.List, words []string, set constraint.Set, reference []byte) error {
	if w.punctuationWalls {
		set.Walls = slices.Concat(set.Walls, constraint.PunctuationWalls(words))
	}
	plan, dropped, err := set.Plan(len(words))
	if err != nil {
		return err
	}
	if len(dropped) > 0 {
		w.conflicts.Add(1)
		var spans []byte
		for _, term := range dropped {
			spans = appendSpan(append(spans, ' '), int32(term.Start), int32(term.End))
		}
		list.Extra.SetString(DroppedField, string(spans[1:]))
	}
	arcs, nodes := make([]lattice.Arc, len(words)), make([][]lattice.Arc, len(words))
	for i, word := range words {
		arcs[i], nodes[i] = lattice.Arc{Word: word, Distance: 1}, arcs[i:i+1]
	}
	return w.translate(list, search.Input{Lattice: lattice.Lattice{Nodes: nodes}, Plan: plan}, reference)
}

// A path with more *EPS* arcs than maxExactEpsilons marks a confusion network.
// Removing them all would join every node to every other, so each node keeps only
// a few such shortcuts, and spans are measured in slots.
const (
	maxExactEpsilons = 12
	shortcuts        = 3
)

func (w *Worker) translateLattice(list *kbest.List, line, reference []byte) error {
	reader := w.Arcs
	reader.Probabilities = w.mosesInput
	source, negative, err := reader.Parse(line)
	if err != nil {
		return err
	}
	if negative && reader.Probabilities {
		w.logLattices.Add(1)
	}
	if source.MostEpsilons() <= maxExactEpsilons {
		if source, err = source.WithoutEpsilons(); err != nil {
			return err
		}
	}
	err = w.translate(list, search.Input{Lattice: source}, reference)
	// The list's source is the path that its best translation took.
	if list.Source = ""; len(list.Hyps) > 0 {
		list.Source, _ = list.Hyps[0].Extra.GetString(sourceField)
	}
	return err
}

func (w *Worker) translate(list *kbest.List, input search.Input, reference []byte) error {
	pieces, err := cutIntoPieces(input.Lattice, &input.Plan)
	if err != nil {
		return err
	}
	if w.request.Forced {
		input.Reference = tokens(reference)
	}
	if len(pieces) == 1 {
		if err := w.decode(list, input, w.request); err != nil || w.guide == nil {
			return err
		}
		return w.guide.addTo(list, input)
	} else if !w.request.Forced {
		return w.decodePieces(list, input, pieces)
	}
	return nil
}

// tokens is never nil, which would mean no reference.
func tokens(text []byte) []string {
	words := []string{}
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		words = append(words, string(token))
	}
	return words
}

func (w *Worker) decode(list *kbest.List, input search.Input, request Request) (err error) {
	if input.Lattice.HasEpsilons() {
		input.Depths = input.Lattice.Depths()
		if input.Lattice, err = input.Lattice.Thinned(shortcuts); err != nil {
			return err
		}
	}
	k := max(request.K, w.riskListSize())
	w.searcher.Search(input, k > 1 || request.Graph || request.MBR)
	graph := &w.searcher.Graph
	if w.posteriorThreshold > 0 || request.Graph {
		graph.Prune(w.scale, w.posteriorThreshold)
	}
	if request.Graph {
		list.Extra.Set("graph", string(w.appendGraph(nil)))
	}
	if request.MBR {
		w.listByRisk(list, request.K)
		return nil
	}
	w.eachDerivation(graph, k, !request.Repeats || w.listRisk, func(d hypergraph.Derivation) {
		list.Hyps = append(list.Hyps, w.reader.read(d))
	})
	list.Sort() // the scores are now exact, which can turn a near tie
	if w.listRisk {
		rankByRisk(list.Hyps[:min(len(list.Hyps), w.listRiskSize)], w.listRiskScale)
		list.Hyps = list.Hyps[:min(len(list.Hyps), request.K)]
	}
	return nil
}

// eachDerivation visits the k best of the search's graph, or of one made from it.
func (w *Worker) eachDerivation(graph *hypergraph.Graph, k int, distinct bool, visit func(hypergraph.Derivation)) {
	w.kbest.Reset(graph, distinct)
	w.reader.reset()
	for rank := range k {
		derivation, ok := w.kbest.Get(rank)
		if !ok {
			return
		}
		visit(derivation)
	}
}

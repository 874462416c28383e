package decoder

import (
	"slices"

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
	// Rules, Segmentation and Graph add the fields of those names.
	Rules, Segmentation, Graph bool
}

// Worker translates one sentence at a time.
type Worker struct {
	*Model
	request  Request
	searcher *search.Searcher
	kbest    hypergraph.KBest
	reader   derivationReader
}

// NewWorker makes a worker. Any number may share a model.
func (m *Model) NewWorker(request Request) *Worker {
	features := m.Features
	if request.Forced {
		features = append(slices.Clone(features), feature.Forced())
	}
	w := &Worker{Model: m, request: request, searcher: search.New(features, m.Weights, m.tables, m.search)}
	w.reader.Worker = w
	return w
}

// WeightsChanged must be called before the next sentence when they have.
func (w *Worker) WeightsChanged() { w.searcher.Forget() }

// Translate decodes a line of tokens, or of PLF if the model takes lattices.
// The reference is read only in forced decoding.
func (w *Worker) Translate(id int, line, reference []byte) (*kbest.List, error) {
	source, err := w.parse(line)
	if err != nil {
		return nil, err
	}
	pieces, err := cutIntoPieces(source)
	if err != nil {
		return nil, err
	}
	list := &kbest.List{ID: id, Source: string(line)}
	switch {
	case len(pieces) == 1:
		w.decode(list, source, reference, w.request)
	case !w.request.Forced:
		w.decodePieces(list, pieces)
	}
	if w.lattices {
		// The list's source is the path that its best translation took.
		if list.Source = ""; len(list.Hyps) > 0 {
			list.Source, _ = list.Hyps[0].Extra.GetString(sourceField)
		}
	}
	return list, nil
}

func (w *Worker) parse(line []byte) (source lattice.Lattice, err error) {
	if w.lattices {
		if source, err = lattice.Parse(line); err != nil || !source.HasEpsilons() {
			return source, err
		}
		return source.WithoutEpsilons()
	}
	for _, word := range tokens(line) {
		source.Nodes = append(source.Nodes, []lattice.Arc{{Word: word, Distance: 1}})
	}
	return source, nil
}

// tokens is never nil, which would mean no reference.
func tokens(text []byte) []string {
	words := []string{}
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		words = append(words, string(token))
	}
	return words
}

func (w *Worker) decode(list *kbest.List, source lattice.Lattice, reference []byte, request Request) {
	input := search.Input{Lattice: source}
	if request.Forced {
		input.Reference = tokens(reference)
	}
	w.searcher.Search(input, request.K > 1 || request.Graph || request.MBR)
	graph := &w.searcher.Graph
	if w.posteriorThreshold > 0 || request.Graph {
		graph.Prune(w.scale, w.posteriorThreshold)
	}
	if request.Graph {
		list.Extra.Set("graph", string(w.appendGraph(nil)))
	}
	if request.MBR {
		w.listByRisk(list, request.K)
		return
	}
	w.eachDerivation(graph, request.K, !request.Repeats, func(d hypergraph.Derivation) {
		list.Hyps = append(list.Hyps, w.reader.read(d))
	})
	list.Sort() // the scores are now exact, which can turn a near tie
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

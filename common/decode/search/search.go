// Package search builds the hypergraph of a sentence's translations, in one of
// three ways: chart.go (CKY, NTT 2008), phrase.go (NTT 2005, NAIST 2012) and
// lefttoright.go (NTT 2006 and 2007).
//
// They differ only in how they cut the work into bins and which cubes they offer
// to each. A cube is the rules of one source side, times the hypotheses that can
// fill each tail. cube.go and cubepruning.go explore a bin's cubes, and beam.go
// recombines and prunes what they find. match.go finds where rules apply; rules.go
// caches them. outline.go tells the chart where its effort is wasted. terms.go and
// order.go enforce a sentence's constraints.
package search

import (
	"math"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/sys/vocab"
)

// Algorithm is a way of searching.
type Algorithm int

// The algorithms.
const (
	PhraseStack Algorithm = iota // tries every expansion that may enter the beam
	PhraseCube                   // phrase-based, with cube pruning
	Chart
	LeftToRight
)

// Unlimited switches a limit off.
const Unlimited = math.MaxInt32

// longestJumpInSlots keeps the work on a confusion network in step with its
// length, where no distortion limit does.
const longestJumpInSlots = 20

// Options are the limits of a search.
type Options struct {
	Algorithm Algorithm
	// PopLimit is how many edges cube pruning takes for each bin.
	PopLimit int
	// StackSize is how many hypotheses a bin keeps: histogram pruning.
	StackSize int
	// Beam is how far below a bin's best score one may be: threshold pruning.
	Beam float32
	// SpanMargin is how far below the best translation, in the language models'
	// log10 units, the chart looks for a better one. At 0 it looks everywhere.
	SpanMargin float32
	// ListMargin is the same for a list or a graph.
	ListMargin float32
	// DistortionLimit is the longest jump, in words.
	DistortionLimit int
	// ITG allows a phrase-based search only the orders that binary swaps can give.
	ITG         bool
	DropUnknown bool
}

// Table is a translation model and where it may be used.
type Table struct {
	*feature.TranslationModel
	// MaxSpan is the most words that one of its rules covers, gaps included.
	MaxSpan int
	// Backoff, if not 0, keeps the table for spans of up to so many words for
	// which no earlier table has a rule.
	Backoff int
}

// Searcher searches one sentence at a time, reusing its memory. Each worker has
// its own. Its results depend only on the sentence, never on those before.
type Searcher struct {
	// Graph and Steps are the latest result. An edge's Site indexes Steps.
	Graph hypergraph.Graph
	Steps []feature.Step
	*Rules

	options Options
	input   input
	sites   siteIndex
	demands demands
	// longestJump is the distortion limit for this input.
	longestJump int
	// nodes holds, side by side for the cache, each node's inside score and its state
	// for each EdgeScorer. First come zeros, for a missing tail.
	nodes     []feature.State
	bins      []bin
	spareBins []bin
	queue     queue
	beam      beam
	// keys numbers the search's own states: coverages, or stacks of spans.
	keys        vocab.Vocab
	chart       chartSearch
	phrase      phraseSearch
	leftToRight leftToRightSearch
}

// New makes a searcher.
func New(features []*feature.Feature, weights *feature.Weights, tables []Table, options Options) *Searcher {
	s := &Searcher{options: options, Rules: &Rules{features: features, weights: weights, tables: tables, options: options}}
	s.Graph.Target = func(rule int32) []hypergraph.Symbol { return s.Rule(rule).Target }
	s.chart.Searcher, s.phrase.Searcher, s.leftToRight.Searcher = s, s, s
	return s
}

// Search fills Graph. It is left empty if no translation is found, which
// happens only in forced decoding. Without alternatives, each node keeps just
// its best edge.
func (s *Searcher) Search(sentence Input, alternatives bool) {
	s.refresh()
	s.readInput(sentence)
	if s.longestJump = s.options.DistortionLimit; s.longestJump == Unlimited && sentence.Depths != nil {
		s.longestJump = longestJumpInSlots
	}
	s.readPlan(sentence.Plan)
	s.findSites()
	s.beam.alternatives = alternatives
	s.restart()
	switch s.options.Algorithm {
	case Chart:
		s.chart.search(s.worthOutlining(sentence))
	case LeftToRight:
		s.leftToRight.search()
	default:
		if !s.phrase.search(s.longestJump) && sentence.Reference == nil {
			// Every hypothesis in the beam ran into a dead end; in order there is none.
			s.restart()
			s.phrase.search(0)
		}
	}
}

func (s *Searcher) restart() {
	s.Graph.Reset()
	s.Steps, s.nodes = s.Steps[:0], resized(s.nodes, 1+len(s.Edges))
	if s.keys.Footprint() > 1<<20 { // clearing it would slow every later sentence
		s.keys = vocab.Vocab{}
	}
	s.keys.Reset()
}

// begin adds the node that holds only <s>.
func (s *Searcher) begin() run {
	s.beam.reset(len(s.Edges), s.options)
	start := cube{rules: run{s.beginRule, 1}, tails: noTails, step: unknown}
	s.addEdge(&start, s.beginRule, [2]int32{hypergraph.None, hypergraph.None})
	return s.commit()[0].nodes
}

// end adds the goal, from every complete hypothesis, and reports whether there was one.
func (s *Searcher) end(complete []group) bool {
	s.beam.reset(len(s.Edges), Options{StackSize: Unlimited, Beam: float32(math.Inf(1))})
	last := cube{step: unknown}
	for _, g := range complete {
		for node := g.nodes.first; node < g.nodes.end(); node++ {
			edge := hypergraph.Edge{Rule: s.endRule, Tails: [2]int32{node, hypergraph.None}}
			inside := s.scoreEdge(&last, &edge, s.beam.scratch)
			clear(s.beam.scratch) // nothing follows, so all recombine
			s.admit(&last, edge, inside, s.beam.scratch)
		}
	}
	if len(s.commit()) == 0 {
		s.Graph.Reset()
	}
	return s.Graph.Len() > 0
}

func (s *Searcher) scoreStep(step *feature.Step) float32 {
	s.values.Score = 0
	for _, scorer := range s.Scorers.Steps {
		scorer.ScoreStep(step, &s.values)
	}
	return s.values.Score
}

// run is a range of rules or nodes, best first.
type run struct{ first, count int32 }

func (r run) end() int32 { return r.first + r.count }

// resized has n zero elements, in old's memory if that is enough.
func resized[T any](old []T, n int) []T {
	if cap(old) < n {
		return make([]T, n)
	}
	clear(old[:n])
	return old[:n]
}

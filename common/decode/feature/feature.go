// Package feature is the contract between the searches and the terms of the
// log-linear model, and the features that implement it.
//
// A translation's score is the sum over its edges, and an edge's score has three
// parts, each of which a search computes as seldom as it can:
//
//	RuleScorer  the rule alone             once, then cached across sentences
//	StepScorer  where the rule is applied  once for all rules and hypotheses there
//	EdgeScorer  the rule in its context    for each edge, from its tails' states
//
// Every search derives a translation from a Begin rule to an End rule. A search
// that grows the target from left to right gives each rule one tail, the
// translation so far. So no feature needs to know which search is calling it.
package feature

import (
	"slices"

	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/format/lattice"
	"phrasepipe/common/grammar/table"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/vocab"
)

// Symbol is a word's ID in Context.Words, or a gap.
type Symbol = hypergraph.Symbol

// Kind says where a rule comes from.
type Kind uint8

// The kinds of rule.
const (
	FromTable Kind = iota
	Unknown        // copies or drops a word that no table translates alone
	Begin          // <s>
	End            // its tail, then </s>
	Join           // the chart's glue: S → S X
	Given          // a translation that came with the sentence
)

// NoTable is the Table of a rule that comes from none.
const NoTable = -1

// MaxGaps is the most gaps in a rule of the left-to-right search.
const MaxGaps = 4

// Rule is a translation rule as a search applies it.
type Rule struct {
	// Source has hypergraph.Tail(i) for its gap i.
	Source []Symbol
	// Target has the edge's tails. Left to right, that is Tail(0) and then words.
	Target []Symbol
	// Links index Source and Target.
	Links  []table.Link
	Scores []float32
	Sparse []table.SparseValue
	Table  int16
	Kind   Kind
	// Implicit marks a Begin or End rule that the model does not count. Moses
	// counts them, and <s> and </s> as words, only in the chart search.
	Implicit bool
	// Added marks a rule that came after training, so that no other model has seen it.
	Added bool
	// Order is the source gaps in target order, in the left-to-right search.
	Order [MaxGaps]int8
}

// Span is the input from Start up to End: word positions, or lattice nodes.
type Span struct{ Start, End int16 }

// Step is one place where rules with one source side are applied.
type Step struct {
	Span  Span // covered by the source side, gaps included
	Words Span // from its first word to its last
	Gaps  [MaxGaps]Span
	Path  int32 // in Sentence.PathScores: the lattice's scores for the words
	// Jump is the distortion, in words.
	Jump int16
	// Height and Width count the backtracked rules and words (NTT 2006, 2.6.4).
	Height, Width int16
	Glue          Glue
	// TopDown marks a step of the left-to-right search. If the features need it,
	// Parent is then a rule whose source side has the gap that this step fills.
	TopDown bool
	Parent  int32
}

// Glue is how the left-to-right search puts a phrase f/e into a wider span.
type Glue uint8

// The glue rules of Siahbani, Sankaran and Sarkar (2013).
const (
	NoGlue       Glue = iota
	GlueRight         // f X → e X
	GlueLeft          // X f → e X
	GlueStraight      // X1 f X2 → e X1 X2
	GlueInverted      // X1 f X2 → e X2 X1
)

// State is what one feature must remember of a hypothesis. Hypotheses whose
// states are all equal are recombined. A missing tail has state 0.
type State = uint64

// RuleScorer scores a rule alone, whatever the sentence.
type RuleScorer interface {
	ScoreRule(rule *Rule, out *Values)
}

// StepScorer scores a step, whatever the rule.
type StepScorer interface {
	ScoreStep(step *Step, out *Values)
}

// EdgeScorer scores what a rule gains or loses by its context.
type EdgeScorer interface {
	// Prepare digests the next rule; the first has ID 0. It returns a hopeful
	// estimate of what ScoreEdge may add, used only to skip hopeless edges.
	Prepare(rule *Rule) (hope float32)
	ScoreEdge(rule int32, step *Step, left, right State, out *Values) State
}

// SentenceReader is a scorer that must see each sentence before its search.
type SentenceReader interface {
	ReadSentence(sentence *Sentence)
}

// Sentence is what features may know of the input.
type Sentence struct {
	Words     []Symbol   // of a lattice, each distinct word
	Reference []Symbol   // for forced decoding
	Drafts    [][]Symbol // another model's translations
	// PathScores grows as the search meets paths through a lattice. The first is all zeros.
	PathScores [][lattice.MaxScores]float32
}

// Context is what the scorers of one worker share.
type Context struct {
	// Words numbers source and target words. It grows as the search meets them.
	Words   *vocab.Vocab
	Weights *Weights
}

// Feature is one line of moses.ini, loaded. It is shared by all workers.
type Feature struct {
	Name     string
	Tuneable bool
	// Contextual says that it looks beyond the rule; Moses calls that stateful.
	Contextual bool
	// PhrasesOnly says that it needs a search in which phrases have no gaps.
	PhrasesOnly bool
	// Offset and Size place its dense values among all; a sparse feature has none.
	Offset, Size int
	// attach adds one worker's scorers.
	attach func(f *Feature, to *Scorers)
}

// Scorers is one worker's instances of all features, with their caches.
type Scorers struct {
	Context
	// Ranking chooses a source side's best rules; Late is asked only about those.
	Ranking, Late []RuleScorer
	Steps         []StepScorer
	Edges         []EdgeScorer
	Sentences     []SentenceReader
	// Volatile says that rule scores depend on the sentence and cannot be cached.
	Volatile bool
	// NeedParent asks for Step.Parent, which keeps more hypotheses apart.
	NeedParent bool
	// NgramWeight is the size of the language models' weights together.
	NgramWeight float32

	joiners []*ngram.Joiner
}

// AreOutdone reports whether new scorers would be faster. Ask between sentences.
func (s *Scorers) AreOutdone() bool { return slices.ContainsFunc(s.joiners, (*ngram.Joiner).IsOutdone) }

// NewScorers starts a worker's scorers, with empty caches.
func NewScorers(features []*Feature, weights *Weights) *Scorers {
	scorers := &Scorers{Context: Context{Words: &vocab.Vocab{}, Weights: weights}}
	for _, f := range features {
		f.attach(f, scorers)
	}
	return scorers
}

// perWord caches something for each word of a Context.
type perWord[T any] struct {
	words   *vocab.Vocab
	values  []T
	compute func(word []byte) T
}

func (p *perWord[T]) get(word Symbol) T {
	if int(word) >= len(p.values) {
		p.extend()
	}
	return p.values[word]
}

func (p *perWord[T]) extend() {
	for len(p.values) < p.words.Len() {
		p.values = append(p.values, p.compute(p.words.Bytes(vocab.ID(len(p.values)))))
	}
}

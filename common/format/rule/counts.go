package rule

import "slices"

// A line of rule counts, which passes from extraction to scoring, is
//
//	source ⇥ target ⇥ links ⇥ count ⇥ grammar ⇥ orientations
//
// Only phrase pairs have the last column, which ends with the orientations' Basis
// unless they are word-based. Every line names its grammar, so that
// files can be cut, sorted and concatenated.

// MaxSymbols is the most words and gaps on a side of a counted rule.
const MaxSymbols = 255

// Grammar is a kind of rules. A mixture is scored as the greatest of its kinds.
type Grammar uint8

// The grammars.
const (
	Phrase      Grammar = iota // pairs of phrases, without gaps
	Hiero                      // gaps anywhere
	LeftToRight                // the target is words followed by gaps
)

var grammarNames = []string{"phrase", "hiero", "left-to-right"}

func (g Grammar) String() string { return grammarNames[g] }

// ParseGrammar reads a grammar's name.
func ParseGrammar(name string) (Grammar, bool) {
	i := slices.Index(grammarNames, name)
	return Grammar(max(i, 0)), i >= 0
}

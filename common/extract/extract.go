// Package extract finds the translation rules of word-aligned sentence pairs:
// phrase pairs consistent with the links (NTT 2005, section 3.2), hierarchical
// rules made by cutting smaller pairs out of them, and the target-normalized
// subset of those (NTT 2006, sections 2.3 and 2.4).
package extract

import (
	"io"

	"phrasepipe/common/rule"
	"phrasepipe/common/stream"
)

// Options say which rules to extract and how to write them.
type Options struct {
	Grammar rule.Grammar
	// MaxSpan limits the words on each side of the phrase pair that a rule comes
	// from, and MaxSymbols the words and gaps of the rule's source.
	MaxSpan, MaxSymbols int
	MaxGaps             int
	// MinHole is the fewest source words that a gap replaces.
	MinHole int
	// AdjacentGaps lets gaps touch in the source.
	AdjacentGaps bool
	// Tight refuses phrase pairs with an unlinked word at an edge.
	Tight bool
	// Moses writes the lines of Moses's extract files.
	Moses bool
}

// Defaults are the usual limits of a grammar; for phrase and hiero, Moses's.
func Defaults(grammar rule.Grammar) Options {
	switch grammar {
	case rule.Phrase:
		return Options{Grammar: grammar, MaxSpan: 7, MaxSymbols: rule.MaxSymbols, MinHole: 1}
	case rule.Hiero:
		return Options{Grammar: grammar, MaxSpan: 10, MaxSymbols: 5, MaxGaps: 2, MinHole: 2}
	default:
		return Options{Grammar: grammar, MaxSpan: 15, MaxSymbols: 7, MaxGaps: 2, MinHole: 1}
	}
}

// batchSize is small because a pair yields a hundred times its size in rules.
const batchSize = 2 << 10

// Run writes a line of rule counts for each occurrence of a rule in the aligned
// pairs, in their order.
func Run(in *stream.Reader, out io.Writer, options Options, threads int) error {
	return stream.MapRecords(rule.Batches(in, batchSize, nil), out, threads, func() stream.RecordFunc[rule.Batch] {
		x := &extractor{Options: options}
		return func(dst []byte, batch rule.Batch) ([]byte, error) {
			err := batch.Each(func(line []byte) error {
				err := x.pair.Parse(line)
				if err == nil {
					dst = x.appendRules(dst)
				}
				return err
			})
			return dst, err
		}
	})
}

// extractor is one worker's memory, reused from pair to pair.
type extractor struct {
	Options
	sentence
	sourceText, targetText text

	initial    phrase   // the phrase pair whose rules are being found
	candidates []phrase // the smaller pairs that could become its gaps
	holes      []phrase // those chosen so far
	found      []phrase // the holes of every rule, one rule after another
	foundEnds  []int    // where each rule's holes end
	tail       []byte   // the columns that the rules share
}

func (x *extractor) appendRules(dst []byte) []byte {
	x.index()
	x.findPhrases(int32(x.MaxSpan), x.Tight)
	x.sourceText.spell(x.pair.Source, x.Moses)
	x.targetText.spell(x.pair.Target, x.Moses)
	for _, x.initial = range x.phrases {
		if x.findRules(); len(x.foundEnds) == 0 {
			continue
		}
		x.setTail()
		start := 0
		for _, end := range x.foundEnds {
			dst = x.appendRule(dst, x.found[start:end])
			start = end
		}
	}
	return dst
}

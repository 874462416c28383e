// Package extract finds the translation rules of word-aligned sentence pairs:
// phrase pairs consistent with the links (NTT 2005, section 3.2), hierarchical
// rules made by cutting smaller pairs out of them, and the target-normalized
// subset of those (NTT 2006, sections 2.3 and 2.4).
package extract

import (
	"bytes"
	"io"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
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
	// AdjacentGaps lets gaps touch in the source, unless they touch in the same
	// order in the target.
	AdjacentGaps bool
	// Slack limits the unlinked words at the edges of a phrase pair that gaps are
	// cut from, and HoleSlack those of a pair that is cut out.
	Slack, HoleSlack int
	// Tight refuses every phrase pair with an unlinked word at an edge.
	Tight bool
	// Basis and Sided are those of the reordering model that phrase pairs are for.
	Basis rule.Basis
	Sided bool
	// With Repeats, a source side that is not among them has no gaps, and at most MaxUnique words.
	// The rules that stay have the counts that they would have had.
	Repeats   *Repeats
	MaxUnique int
	// Moses writes the lines of Moses's extract files.
	Moses bool
}

// AnySlack is more than a phrase pair can have.
const AnySlack = 2 * rule.MaxSymbols

// Defaults are the usual limits of a grammar; for phrase and hiero, Moses's.
func Defaults(grammar rule.Grammar) Options {
	switch grammar {
	case rule.Phrase:
		return Options{Grammar: grammar, MaxSpan: 7, MaxSymbols: rule.MaxSymbols, MinHole: 1}
	case rule.Hiero:
		return Options{Grammar: grammar, MaxSpan: 10, MaxSymbols: 5, MaxGaps: 2, MinHole: 2, Slack: AnySlack, HoleSlack: AnySlack}
	default:
		return Options{Grammar: grammar, MaxSpan: 20, MaxSymbols: 10, MaxGaps: 3, MinHole: 1, Slack: 2}
	}
}

// jobSize is small because a pair yields hundreds of times its size in rules.
const jobSize = 2 << 10

// job is a batch of pairs. The last may be long, so it is shared among several
// jobs, which keeps the output in flight small.
type job struct {
	rule.Batch
	part, parts int
}

func jobs(in *stream.Reader) func() (job, bool, error) {
	nextBatch := rule.Batches(in, jobSize, nil)
	var j job
	return func() (job, bool, error) {
		if j.part+1 < j.parts {
			j = job{j.Last(), j.part + 1, j.parts}
			return j, true, nil
		}
		batch, ok, err := nextBatch()
		if ok {
			j = job{batch, 0, 1 + len(batch.Last().Lines[0])/jobSize}
		}
		return j, ok, err
	}
}

// Run writes a line of rule counts for each occurrence of a rule in the aligned
// pairs, in their order.
func Run(in *stream.Reader, out io.Writer, options Options, threads int) error {
	return stream.MapRecords(jobs(in), out, threads, func() stream.RecordFunc[job] {
		return (&extractor{Options: options}).appendJob
	})
}

// extractor is one worker's memory, reused from pair to pair.
type extractor struct {
	Options
	line []byte // the one that is loaded
	sentence
	sourceText, targetText text

	cuttable      []phrase
	firstCuttable []int32 // by source position

	initial    phrase   // the phrase pair whose rules are being found
	candidates []phrase // the smaller pairs that could become its gaps
	holes      []phrase // those chosen so far
	found      []phrase // the holes of every rule, one rule after another
	foundEnds  []int    // where each rule's holes end
	tail       []byte   // the columns that the rules share

	wordHashes   []uint64 // of the source's words
	sourceHashes []uint64 // for each rule found
	repeated     []bool   // likewise
}

func (x *extractor) appendJob(dst []byte, j job) ([]byte, error) {
	linesLeft := len(j.Lines)
	err := j.Each(func(line []byte) error {
		if err := x.load(line); err != nil {
			return err
		}
		phrases := x.phrases
		if linesLeft--; linesLeft == 0 {
			phrases = phrases[len(phrases)*j.part/j.parts : len(phrases)*(j.part+1)/j.parts]
		}
		for _, x.initial = range phrases {
			dst = x.appendRules(dst)
		}
		return nil
	})
	return dst, err
}

func (x *extractor) load(line []byte) error {
	if bytes.Equal(line, x.line) {
		return nil
	}
	x.line = nil
	if err := x.parse(line); err != nil {
		return err
	}
	x.line = line
	x.sourceText.spell(x.pair.Source, x.Moses)
	x.targetText.spell(x.pair.Target, x.Moses)
	return nil
}

func (x *extractor) parse(line []byte) error {
	x.phrases, x.wordHashes = x.phrases[:0], x.wordHashes[:0]
	if err := x.pair.Parse(line); err != nil {
		return err
	}
	x.index()
	x.findPhrases(int32(x.MaxSpan), x.Tight)
	x.findCuttable()
	for _, word := range x.pair.Source {
		x.wordHashes = append(x.wordHashes, vocab.Hash(word))
	}
	return nil
}

// appendRules writes the rules of the initial phrase pair.
func (x *extractor) appendRules(dst []byte) []byte {
	if x.findRules(); len(x.foundEnds) > 0 {
		x.setTail()
	}
	if x.Repeats != nil {
		x.repeated = x.Repeats.lookUp(x.repeated, x.hashSources())
	}
	start := 0
	for i, end := range x.foundEnds {
		if holes := x.found[start:end]; x.isWanted(i, holes) {
			dst = x.appendRule(dst, holes)
		}
		start = end
	}
	return dst
}

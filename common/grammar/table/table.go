// Package table holds a rule, phrase or reordering table as a trie over source
// sides, in flat arrays that are the same in memory and in a compiled file. A
// compact file (compact.go) is searched in place too, and decodes the rules asked for.
package table

import (
	"fmt"
	"iter"
	"math/bits"
	"unsafe"

	"phrasepipe/common/sys/vocab"
)

// Node is a prefix of some source sides.
type Node = uint64

// Root is the empty prefix.
const Root Node = 0

// Gap is the source symbol of every gap; words are their IDs in Table.Source.
const Gap = ^uint32(0)

// MaxSymbols is the longest side of a rule.
const MaxSymbols = 255

// The three rules of Moses's glue grammar.
const (
	GlueBegin = iota // S → <s>
	GlueEnd          // S → S </s>
	GlueJoin         // S → S X
	glueRules
)

// Table is read-only, and safe for any number of goroutines.
type Table struct {
	Source, Target *vocab.Vocab
	Shape
	// SparseNames numbers the rules' sparse features.
	SparseNames *vocab.Vocab
	// Skipped counts the lines of a text table that had no source side.
	Skipped int

	arcs    []arc    // open addressing; the length is a power of two
	extents []extent // by node
	// wideStarts has the extents' starts in place of their own, in a table of over 16 GiB.
	wideStarts []uint64
	records    []uint32
	glue       []float32
	// compact, if not nil, stands for the arcs, extents and records.
	compact *compact
}

// Shape is what a search must know to accept a table.
type Shape struct {
	Scores  int32 // per rule
	MaxGaps int32
	// FirstGapLine is the line of the first rule with a gap, FirstCrowdedLine of
	// the first with more than two, and FirstUnnormalizedLine of the first with a
	// target word after a gap. Each is 0 if there is none.
	FirstGapLine, FirstCrowdedLine, FirstUnnormalizedLine uint32
}

type arc struct{ parent, symbol, child uint32 } // child is Root in a free slot

type extent struct{ start, length uint32 } // in records

// Entry is one rule, less its source side. It must not be changed.
type Entry struct {
	Scores []float32 // natural logarithms, at least -100
	Target []int32   // a word's ID in Table.Target, or ^i for source gap i, from 0
	Links  []Link
	Sparse []SparseValue
}

// SparseValue is a feature that most rules lack. Its value is no logarithm.
type SparseValue struct {
	Name  uint32 // in Table.SparseNames
	Value float32
}

// hasSparse is the top bit of a record's first word.
const hasSparse = 1 << 31

// Link joins two words of a rule. Positions count words and gaps.
type Link struct{ Source, Target uint8 }

// slot is where the arc is, or would be put.
func (t *Table) slot(parent Node, symbol uint32) *arc {
	mask := uint64(len(t.arcs) - 1)
	i := (parent<<32 | uint64(symbol)) * 0x9e3779b97f4a7c15 >> bits.LeadingZeros64(mask)
	for t.arcs[i].child != 0 && (Node(t.arcs[i].parent) != parent || t.arcs[i].symbol != symbol) {
		i = (i + 1) & mask
	}
	return &t.arcs[i]
}

// Child extends a prefix by a word or a Gap.
func (t *Table) Child(parent Node, symbol uint32) (Node, bool) {
	if t.compact != nil {
		return t.compact.child(parent, symbol)
	}
	child := Node(t.slot(parent, symbol).child)
	return child, child != Root
}

// HasRules reports whether the prefix is a whole source side.
func (t *Table) HasRules(node Node) bool {
	if t.compact != nil {
		return t.compact.nodes[t.compact.place(node)]&manyRules > 0
	}
	return t.extents[node].length > 0
}

// start is where a node's rules begin in the records.
func (t *Table) start(node Node) int {
	if t.wideStarts != nil {
		return int(t.wideStarts[node])
	}
	return int(t.extents[node].start)
}

// Rules gives the rules of a source side, in the order of the text table. The source is
// the symbols that led to the node.
func (t *Table) Rules(node Node, source []uint32) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		if t.compact != nil {
			t.compact.rules(node, source, int(t.Scores), yield)
			return
		}
		records := t.records[t.start(node):][:t.extents[node].length]
		for len(records) > 0 {
			var entry Entry
			if entry, records = t.cutRecord(records); !yield(entry) {
				return
			}
		}
	}
}

// cutRecord reads the first record, which is: target length | link count << 8; the scores;
// the target; the links, two to a word; and if it hasSparse, their number and the values.
func (t *Table) cutRecord(records []uint32) (entry Entry, rest []uint32) {
	links := records[0] &^ hasSparse >> 8
	targetAt := 1 + uint32(t.Scores)
	linksAt := targetAt + records[0]&0xff
	end := linksAt + (links+1)/2
	entry = Entry{
		Scores: view[float32](records[1:targetAt]),
		Target: view[int32](records[targetAt:linksAt]),
		Links:  view[Link](records[linksAt:end])[:links],
	}
	if records[0]&hasSparse != 0 {
		entry.Sparse = view[SparseValue](records[end+1:][:2*records[end]])
		end += 1 + 2*records[end]
	}
	return entry, records[end:]
}

func view[T float32 | int32 | Link | SparseValue](words []uint32) []T {
	var zero T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(words))), len(words)*4/int(unsafe.Sizeof(zero)))
}

// Glue gives the scores of a glue rule, or nil if the table has no glue grammar.
func (t *Table) Glue(which int) []float32 {
	if len(t.glue) == 0 {
		return nil
	}
	return t.glue[which*int(t.Scores):][:t.Scores]
}

// SkippedNote words a count of skipped lines for the user.
func SkippedNote(lines int) string {
	return fmt.Sprintf("%d of the rules have no source side and were skipped, as Moses does", lines)
}

// Sample gives the rules of about so many source sides, evenly spread over the table.
func (t *Table) Sample(sources int) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		if c := t.compact; c != nil {
			const bytesPerSource = 14
			c.walk(Root, nil, len(c.nodes)/bytesPerSource/sources+1, func(node Node, source []uint32) bool {
				more := true
				c.rules(node, source, int(t.Scores), func(entry Entry) bool {
					more = yield(entry)
					return more
				})
				return more
			})
		}
		for node := 0; node < len(t.extents); node += len(t.extents)/sources + 1 {
			for entry := range t.Rules(Node(node), nil) {
				if !yield(entry) {
					return
				}
			}
		}
	}
}

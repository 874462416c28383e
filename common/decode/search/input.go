package search

import (
	"slices"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/decode/feature"
	"phrasepipe/common/format/lattice"
)

// MaxPositions is the longest input: the searches keep tables over all spans.
const MaxPositions = 1000

// Input is what to translate. A sentence is a lattice with one path.
type Input struct {
	// Lattice has no epsilon arcs, and at most MaxPositions nodes.
	Lattice lattice.Lattice
	// Depths, if not nil, numbers the slots of a confusion network by node. Spans are
	// then measured in slots, and of the paths that a rule matches only the best is tried.
	Depths []int
	// Reference, if not nil, is read by the forced-decoding feature.
	Reference []string
	// Drafts are read by the feature of that name.
	Drafts [][]string
	// Plan constrains a sentence; it must be empty for a lattice of several paths.
	Plan constraint.Plan
}

type input struct {
	length   int // the final position
	arcs     [][]arc
	distance []int16 // by span: the fewest words from one position to another
	sentence feature.Sentence
	inSlots  bool
}

type arc struct {
	word   feature.Symbol
	end    int
	scores [lattice.MaxScores]float32
}

const unreachable = 1<<15 - 1

// span indexes a table over all spans.
func (in *input) span(start, end int) int { return start*(in.length+1) + end }

func (in *input) spans() int { return (in.length + 1) * (in.length + 1) }

func (in *input) width(start, end int) int { return int(in.distance[in.span(start, end)]) }

// jump is the distortion between two positions: the shortest path between them
// (Dyer, Muresan and Resnik 2008), or their difference if there is none.
func (in *input) jump(from, to int) int {
	from, to = min(from, to), max(from, to)
	return min(in.width(from, to), to-from)
}

func (s *Searcher) readInput(source Input) {
	in := &s.input
	in.length = len(source.Lattice.Nodes)
	in.arcs = slices.Grow(in.arcs[:0], in.length+1)[:in.length+1]
	in.arcs[in.length] = nil
	in.sentence.Words = in.sentence.Words[:0]
	for position, arcs := range source.Lattice.Nodes {
		in.arcs[position] = in.arcs[position][:0]
		for _, a := range arcs {
			word := feature.Symbol(s.Words.AddString(a.Word))
			next := arc{word, position + a.Distance, [lattice.MaxScores]float32{float32(a.Score)}}
			copy(next.scores[1:], a.More[:])
			in.arcs[position] = append(in.arcs[position], next)
			if !slices.Contains(in.sentence.Words, word) {
				in.sentence.Words = append(in.sentence.Words, word)
			}
		}
	}
	in.sentence.Reference, in.sentence.Drafts = s.number(source.Reference), nil
	for _, draft := range source.Drafts {
		in.sentence.Drafts = append(in.sentence.Drafts, s.number(draft))
	}
	in.sentence.PathScores = resized(in.sentence.PathScores, 1)
	in.measureDistances(source.Depths)
	for _, reader := range s.Sentences {
		reader.ReadSentence(&in.sentence)
	}
}

func (s *Searcher) number(words []string) (symbols []feature.Symbol) {
	for _, word := range words {
		symbols = append(symbols, feature.Symbol(s.Words.AddString(word)))
	}
	return symbols
}

func (in *input) measureDistances(depths []int) {
	in.inSlots = depths != nil
	in.distance = resized(in.distance, in.spans())
	for start := range in.length + 1 {
		row := in.distance[in.span(start, 0):][:in.length+1]
		for end := start + 1; end <= in.length; end++ {
			row[end] = unreachable
		}
		for position := start; position < in.length; position++ {
			if row[position] != unreachable {
				for _, a := range in.arcs[position] {
					row[a.end] = min(row[a.end], row[position]+1)
				}
			}
		}
		for end := start + 1; in.inSlots && end <= in.length; end++ {
			if row[end] != unreachable {
				row[end] = int16(depths[end] - depths[start])
			}
		}
	}
}

// follow is the number of the path that adds an arc to another.
func (in *input) follow(path int32, a *arc) int32 {
	if a.scores == [lattice.MaxScores]float32{} {
		return path
	}
	sum := in.sentence.PathScores[path]
	for i, score := range a.scores {
		sum[i] += score
	}
	in.sentence.PathScores = append(in.sentence.PathScores, sum)
	return int32(len(in.sentence.PathScores) - 1)
}

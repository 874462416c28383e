// Package sentence finds which lines of two documents translate each other.
//
// An alignment is a path of groups, each of a few lines of both sides. A group is
// scored by how much likelier its lengths, line endings and words are as a
// translation than as unrelated text. As in Moore (2002), a first search finds the
// groups from which a lexicon is learnt for the next. Every part of the model starts
// from what is usual and is fitted to the documents by EM.
//
//	length.go     the model of lengths (Gale and Church 1993)
//	structure.go  the model of shapes, gaps and line endings
//	evidence.go   the model of words; sketch.go is a quick form of it
//	lexicon.go    word translations, from cognates.go, learn.go, knowledge.go and dictionary.go
//	landmarks.go  the rough course of a long alignment; bridge.go fills its holes
//	search.go     one search, through a lattice.go within a corridor.go around that course
//	window.go     searching and learning in turn
//	align.go      one window after another, in bounded memory
//	drift.go      a quick check for corpora that need all this
package sentence

// The sides of a pair. The opposite of a side is 1-side.
const (
	source = 0
	target = 1
)

package attention

import "phrasepipe/common/sys/vocab"

// piece is a subword's number.
type piece = vocab.ID

// MaxPieces is the longest sentence that the network reads whole.
const MaxPieces = 200

// partsOf is into how many parts a pair must be cut.
func partsOf(a, b []piece) int { return max(1, (max(len(a), len(b))+MaxPieces-1)/MaxPieces) }

func part(sentence []piece, i, parts int) []piece {
	return sentence[len(sentence)*i/parts : len(sentence)*(i+1)/parts]
}

// nowhere stands for a position or a row that there is not.
const nowhere = -1

// input is one row for the encoder or the decoder.
type input struct {
	piece              piece
	tag                int
	fromStart, fromEnd int
}

// input is the decoder's row after it has read so many pieces, of which this is the last.
func (t task) input(last piece, read int) input {
	if t.rightToLeft {
		return input{last, t.number, nowhere, read}
	}
	return input{last, t.number, read, nowhere}
}

// span is the rows in [from, to), with the rows that they may attend to.
type span struct {
	from, to int
	keys     []int32
}

// batch is sentences of one language, and translations of them to predict. They
// lie end to end in the rows of a matrix, without padding.
type batch struct {
	end      piece // closes each sentence, and is the decoder's first input
	encoded  []input
	decoded  []input
	whole    []span // each encoded sentence, over itself
	prefixes []span // decoded rows, over those before them; a span's own rows are its last keys
	crossing []span // decoded rows, over their encoded sentence
	sections []section

	// paths has the row from which each piece of each translation is predicted, and next that piece.
	paths []int32
	next  []piece
	// linked, in training, has the encoded positions that each decoded row should attend to.
	linked []extent

	rows     []int32          // 0, 1, 2, …
	children map[uint64]int32 // from a row and a piece to the row after it
}

// section is the decoded rows of one task.
type section struct {
	task
	from, to int
}

// extent is the positions in [from, to).
type extent struct{ from, to int32 }

func (b *batch) reset(end piece) {
	*b = batch{end, b.encoded[:0], b.decoded[:0], b.whole[:0], b.prefixes[:0], b.crossing[:0], b.sections[:0], b.paths[:0], b.next[:0], b.linked[:0], b.rows, b.children}
}

// encode adds a sentence to translate from, and returns its number.
func (b *batch) encode(sentence []piece, l language) int {
	from := len(b.encoded)
	for i := range len(sentence) + 1 {
		b.encoded = append(b.encoded, input{b.pieceAt(sentence, i, false), len(tasks) + int(l), i, len(sentence) - i})
	}
	for len(b.rows) < len(b.encoded) {
		b.rows = append(b.rows, int32(len(b.rows)))
	}
	b.whole = append(b.whole, span{from, len(b.encoded), b.rows[from:len(b.encoded)]})
	return len(b.whole) - 1
}

func (b *batch) pieceAt(sentence []piece, i int, rightToLeft bool) piece {
	switch {
	case i < 0 || i == len(sentence):
		return b.end
	case rightToLeft:
		return sentence[len(sentence)-1-i]
	}
	return sentence[i]
}

// decode adds a translation of an encoded sentence. With share, it uses the rows
// of any prefix that it has in common with those just before it.
func (b *batch) decode(t task, encoded int, sentence []piece, share bool) {
	from, keys := len(b.decoded), b.whole[encoded].keys
	newTask := from == 0 || b.sections[len(b.sections)-1].task != t
	if newTask {
		b.sections = append(b.sections, section{t, from, from})
	}
	if newTask || b.crossing[len(b.crossing)-1].keys[0] != keys[0] {
		b.crossing = append(b.crossing, span{from, from, keys})
		clear(b.children)
	}
	if share && b.children == nil {
		b.children = map[uint64]int32{}
	}
	start, row := len(b.paths), int32(nowhere)
	for i := range len(sentence) + 1 {
		in := t.input(b.pieceAt(sentence, i-1, t.rightToLeft), i)
		key, known := uint64(row)<<32|uint64(in.piece), false
		if row, known = b.children[key]; !known {
			row, b.decoded = int32(len(b.decoded)), append(b.decoded, in)
			if share {
				b.children[key] = row
			}
		}
		b.paths, b.next = append(b.paths, row), append(b.next, b.pieceAt(sentence, i, t.rightToLeft))
	}
	if to := len(b.decoded); to > from {
		b.prefixes = append(b.prefixes, span{from, to, b.paths[start:]})
		b.sections[len(b.sections)-1].to, b.crossing[len(b.crossing)-1].to = to, to
	}
}

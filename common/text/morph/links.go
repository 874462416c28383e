package morph

import (
	"bytes"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// Cutter rewrites tokenized text. Each word becomes one or more tokens, whatever
// stands around it. A Joiner is the one exception.
type Cutter interface {
	Append(dst, line []byte) []byte
}

// Joiner is AppendJoined as a Cutter.
type Joiner struct{}

// Append puts the morphs of a line together again.
func (Joiner) Append(dst, line []byte) []byte { return AppendJoined(dst, line) }

// Recut makes a filter of cutters: one for each of the columns, or one for every
// column if none is chosen. Where a column holds links between the two before it,
// as in aligned pairs, the links follow their words.
func Recut(columns stream.Columns, cutters []Cutter) stream.LineFunc {
	r := &recutter{columns: columns, cutters: cutters}
	return r.appendLine
}

type recutter struct {
	columns stream.Columns
	cutters []Cutter

	cells        [][]byte
	links, moved []corpus.Link
	places       [2][][2]int32 // for each word of each side, its first token and the one past its last
	pieces       []byte
}

func (r *recutter) appendLine(dst, line []byte, _ int) (_ []byte, err error) {
	if corpus.CountTokens(line) == 0 {
		return append(dst, line...), nil
	}
	if r.cells, err = r.columns.Split(r.cells, line); err != nil {
		return dst, err
	}
	separator := "\t"
	if bars := " ||| "; len(r.cells) == 1 && len(r.columns) == 0 && bytes.Count(line, []byte(bars)) == 2 {
		if cells := bytes.Split(line, []byte(bars)); r.holdsLinks(cells, 2) {
			r.cells, separator = cells, bars
		}
	}
	for i, cell := range r.cells {
		if i > 0 {
			dst = append(dst, separator...)
		}
		if cutter := r.cutterOf(i); r.holdsLinks(r.cells, i) {
			dst = r.appendMovedLinks(dst, i)
		} else if cutter != nil {
			dst = cutter.Append(dst, cell)
		} else {
			dst = append(dst, cell...)
		}
	}
	return dst, nil
}

func (r *recutter) cutterOf(cell int) Cutter {
	if len(r.columns) == 0 {
		return r.cutters[0]
	}
	for nth, column := range r.columns {
		if column == cell+1 {
			return r.cutters[nth]
		}
	}
	return nil
}

func (r *recutter) holdsLinks(cells [][]byte, i int) bool {
	if i < 2 || r.cutterOf(i-2) == nil && r.cutterOf(i-1) == nil {
		return false
	}
	var err error
	r.links, err = corpus.ParseLinks(r.links[:0], cells[i])
	return err == nil && len(r.links) > 0 && corpus.CheckLinks(r.links, corpus.CountTokens(cells[i-2]), corpus.CountTokens(cells[i-1])) == nil
}

// appendMovedLinks links every token of a word to every token of the word that it was linked to.
func (r *recutter) appendMovedLinks(dst []byte, i int) []byte {
	changed := false
	for side := range r.places {
		changed = r.place(side, r.cells[i-2+side], r.cutterOf(i-2+side)) || changed
	}
	if !changed {
		return append(dst, r.cells[i]...)
	}
	r.moved = r.moved[:0]
	for _, link := range r.links {
		sources, targets := r.places[0][link.Source], r.places[1][link.Target]
		for source := sources[0]; source < sources[1]; source++ {
			for target := targets[0]; target < targets[1]; target++ {
				r.moved = append(r.moved, corpus.Link{Source: source, Target: target})
			}
		}
	}
	return corpus.AppendLinks(dst, corpus.SortLinks(r.moved))
}

// place finds where the words of one side go, and reports whether any has moved.
func (r *recutter) place(side int, text []byte, cutter Cutter) (changed bool) {
	_, joins := cutter.(Joiner)
	places, next, total := r.places[side][:0], int32(0), int32(corpus.CountTokens(text))
	if cutter != nil {
		r.pieces = cutter.Append(r.pieces[:0], text)
		changed = total != int32(corpus.CountTokens(r.pieces))
		total = int32(corpus.CountTokens(r.pieces))
	}
	for word, rest := corpus.NextToken(text); len(word) > 0; word, rest = corpus.NextToken(rest) {
		count := int32(1)
		if cutter != nil && !joins {
			r.pieces = cutter.Append(r.pieces[:0], word)
			count = int32(corpus.CountTokens(r.pieces))
		}
		places = append(places, [2]int32{next, min(next+count, total)})
		if !joins || !bytes.HasSuffix(word, []byte(joint)) {
			next += count
		}
	}
	r.places[side] = places
	return changed
}

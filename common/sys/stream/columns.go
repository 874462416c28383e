package stream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// Columns chooses tab-separated columns, counted from 1. When it is empty, the whole
// line is meant, and each method leaves things as they are. A blank line is not
// an error, though it has no columns.
type Columns []int

const mostColumns = 10_000

// UnmarshalText reads a list such as 3,4 or 2-5.
func (c *Columns) UnmarshalText(text []byte) error {
	*c = nil
	for part := range strings.SplitSeq(string(text), ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, _ := strconv.Atoi(from)
		last, _ := strconv.Atoi(to)
		if first < 1 || last < first || last > mostColumns {
			return fmt.Errorf("%q is not a list of columns counted from 1, such as 2 or 3,4", text)
		}
		for column := first; column <= last; column++ {
			if slices.Contains(*c, column) {
				return fmt.Errorf("column %d is named twice", column)
			}
			*c = append(*c, column)
		}
	}
	return nil
}

// Split cuts a line into all its columns, and checks that it has those chosen.
func (c Columns) Split(cells [][]byte, line []byte) ([][]byte, error) {
	cells = splitCells(cells, line)
	for _, column := range c {
		if column > len(cells) {
			return cells, fmt.Errorf("--column asks for column %d, but the line has %d; columns are separated by tabs", column, len(cells))
		}
	}
	return cells, nil
}

func splitCells(cells [][]byte, line []byte) [][]byte {
	return slices.AppendSeq(cells[:0], bytes.SplitSeq(line, []byte("\t")))
}

func appendCells(dst []byte, cells [][]byte) []byte {
	for _, cell := range cells {
		dst = append(append(dst, cell...), '\t')
	}
	return dst[:len(dst)-1]
}

func isBlank(line []byte) bool { return len(bytes.TrimLeft(line, " ")) == 0 }

// Pick appends the chosen columns of line, with tabs between them.
func (c Columns) Pick(dst, line []byte) ([]byte, error) {
	if len(c) == 0 || isBlank(line) {
		return append(dst, line...), nil
	}
	cells, err := c.Split(make([][]byte, 0, 16), line)
	if err != nil {
		return dst, err
	}
	for _, column := range c {
		dst = append(append(dst, cells[column-1]...), '\t')
	}
	return dst[:len(dst)-1], nil
}

// Each answers each chosen column with a LineFunc of its own, which newFunc makes
// from the column's place in the list.
func (c Columns) Each(newFunc func(nth int) LineFunc) LineFunc {
	if len(c) == 0 {
		return newFunc(0)
	}
	answers := make([]LineFunc, slices.Max(c))
	for nth, column := range c {
		answers[column-1] = newFunc(nth)
	}
	var cells [][]byte
	var answer []byte
	return func(dst, line []byte, index int) (_ []byte, err error) {
		if isBlank(line) {
			return append(dst, line...), nil
		}
		if cells, err = c.Split(cells, line); err != nil {
			return dst, err
		}
		for i, cell := range cells {
			if i < len(answers) && answers[i] != nil {
				if answer, err = answers[i](answer[:0], cell, index); err != nil {
					return dst, err
				}
				if cell = answer; bytes.IndexByte(cell, '\t') >= 0 {
					return dst, fmt.Errorf("the result for column %d holds a tab, which would shift the other columns", i+1)
				}
			}
			dst = append(append(dst, cell...), '\t')
		}
		return dst[:len(dst)-1], nil
	}
}

// Together gives answer the chosen columns as one line. The first columns of its
// result take their places, and any more are added at the end of the line. If the
// result has several lines, each ended, the other columns are repeated on each.
func (c Columns) Together(answer LineFunc) LineFunc {
	if len(c) == 0 {
		return answer
	}
	var picked, result []byte
	var cells, answered [][]byte
	return func(dst, line []byte, index int) (_ []byte, err error) {
		if picked, err = c.Pick(picked[:0], line); err != nil {
			return dst, err
		}
		if isBlank(line) {
			return answer(dst, picked, index)
		}
		if result, err = answer(result[:0], picked, index); err != nil {
			return dst, err
		}
		for rest, more := result, true; more; more = len(rest) > 0 {
			var part []byte
			var ended bool
			part, rest, ended = bytes.Cut(rest, []byte("\n"))
			cells, answered = splitCells(cells, line), splitCells(answered, part)
			for nth, column := range c {
				if cells[column-1] = nil; nth < len(answered) {
					cells[column-1] = answered[nth]
				}
			}
			cells = append(cells, answered[min(len(c), len(answered)):]...)
			if dst = appendCells(dst, cells); ended {
				dst = append(dst, '\n')
			}
		}
		return dst, nil
	}
}

// toFront moves the chosen columns before the others. A blank line gets empty ones,
// so that a score added to it comes after them.
func (c Columns) toFront(dst, line []byte) ([]byte, error) {
	if isBlank(line) {
		return append(dst, strings.Repeat("\t", slices.Max(c)-1)...), nil
	}
	dst, err := c.Pick(dst, line)
	if err != nil {
		return dst, err
	}
	for i, cell := range splitCells(make([][]byte, 0, 16), line) {
		if !slices.Contains(c, i+1) {
			dst = append(append(dst, '\t'), cell...)
		}
	}
	return dst, nil
}

// fromFront undoes toFront. Columns that have been added at the end stay there.
func (c Columns) fromFront(dst, line []byte) []byte {
	cells := splitCells(make([][]byte, 0, 16), line)
	if len(cells) < slices.Max(c) {
		return append(dst, line...)
	}
	others := cells[len(c):]
	for i := range cells {
		if nth := slices.Index(c, i+1); nth >= 0 {
			dst = append(dst, cells[nth]...)
		} else {
			dst, others = append(dst, others[0]...), others[1:]
		}
		dst = append(dst, '\t')
	}
	return dst[:len(dst)-1]
}

// Spare tells in that only the chosen columns are text, so that it leaves the white
// space of the others as it is. Call it, or Only or Front, before reading.
func (c Columns) Spare(in *Reader) { in.columns = c }

// Only makes in give the chosen columns of each line, and no others.
func (c Columns) Only(in *Reader) {
	if len(c) > 0 {
		in.columns, in.arrange = c, c.Pick
	}
}

// Front is for a filter that works on a line's first columns and copies the rest. It
// makes in give the chosen columns first, and each of outs put them back.
func (c Columns) Front(in *Reader, outs ...*Writer) {
	if len(c) > 0 {
		in.columns, in.arrange = c, c.toFront
	}
	for _, out := range outs {
		c.Restore(out)
	}
}

// Restore makes out undo Front in every line. Call it before writing.
func (c Columns) Restore(out *Writer) {
	if len(c) > 0 {
		out.restorer = &restorer{columns: c, sink: out.shield}
		out.Writer = bufio.NewWriterSize(out.restorer, blockSize)
	}
}

type restorer struct {
	columns           Columns
	sink              io.Writer
	partial, restored []byte
}

func (r *restorer) Write(p []byte) (int, error) {
	r.partial, r.restored = append(r.partial, p...), r.restored[:0]
	end := bytes.LastIndexByte(r.partial, '\n') + 1
	if end == 0 {
		return len(p), nil
	}
	for line := range bytes.Lines(r.partial[:end]) {
		r.restored = append(r.columns.fromFront(r.restored, line[:len(line)-1]), '\n')
	}
	r.partial = append(r.partial[:0], r.partial[end:]...)
	_, err := r.sink.Write(r.restored)
	return len(p), err
}

func (r *restorer) finish() error {
	if r != nil && len(r.partial) > 0 {
		return errors.New("the last line has no end")
	}
	return nil
}

// blankFalseLineEnds makes spaces of them in the chosen columns alone.
func (c Columns) blankFalseLineEnds(block []byte) []byte {
	if len(c) == 0 || !hasFalseLineEnd(block) {
		return blankFalseLineEnds(block)
	}
	blanked := make([]byte, 0, len(block))
	var cells [][]byte
	for line := range bytes.Lines(block) {
		cells = splitCells(cells, line[:len(line)-1])
		for _, column := range c {
			if column <= len(cells) {
				cells[column-1] = blankFalseLineEnds(cells[column-1])
			}
		}
		blanked = append(appendCells(blanked, cells), '\n')
	}
	return blanked
}

// arranged applies r.arrange to the lines of block. At a line that lacks a column it
// records the error, and returns the lines before.
func (r *Reader) arranged(block []byte) []byte {
	result := make([]byte, 0, len(block))
	number := r.lineCount
	for line := range bytes.Lines(block) {
		number++
		whole := len(result)
		var err error
		if result, err = r.arrange(result, line[:len(line)-1]); err != nil {
			r.err = At(r.name, number, err)
			return result[:whole]
		}
		result = append(result, '\n')
	}
	return result
}

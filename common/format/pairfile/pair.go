// Package pairfile reads sentence pairs from the files that people keep them in:
// two files that are parallel by line, a translation memory, a message catalog or a table.
package pairfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// Pairer joins two files line by line.
type Pairer struct {
	// StopAtTabs makes an error of a tab inside a line, which otherwise becomes a
	// space so that it cannot shift the columns.
	StopAtTabs bool
	// TabbedLines counts the lines that had tabs; FirstTabbed is file:line.
	TabbedLines int
	FirstTabbed string
}

// Pair writes source⇥target for each line.
func (p *Pairer) Pair(source, target *stream.Reader, out *stream.Writer) error {
	var pair []byte
	for source.Next() && target.Next() {
		sourceText, err := p.withoutTabs(source)
		if err != nil {
			return err
		}
		targetText, err := p.withoutTabs(target)
		if err != nil {
			return err
		}
		pair = append(corpus.AppendPair(pair[:0], sourceText, targetText), '\n')
		if err := write(out, pair, !source.Buffered() || !target.Buffered()); err != nil {
			return err
		}
	}
	return checkSameLength(source, target)
}

func (p *Pairer) withoutTabs(in *stream.Reader) ([]byte, error) {
	if bytes.IndexByte(in.Line(), '\t') < 0 {
		return in.Line(), nil
	}
	if p.StopAtTabs {
		return nil, in.Wrap(errors.New("the line holds a tab, which would shift the columns; remove it or pass --tabs space"))
	}
	if p.TabbedLines++; p.TabbedLines == 1 {
		p.FirstTabbed = fmt.Sprintf("%s:%d", in.Name(), in.Number())
	}
	return bytes.ReplaceAll(in.Line(), []byte("\t"), []byte(" ")), nil
}

// checkSameLength reads both files to the end, in turns, since one program may be
// writing both.
func checkSameLength(source, target *stream.Reader) error {
	for more := true; more; {
		if err := cmp.Or(source.Err(), target.Err()); err != nil {
			return err
		}
		more = source.Next()
		more = target.Next() || more
	}
	if err := cmp.Or(source.Err(), target.Err()); err != nil || source.Number() == target.Number() {
		return err
	}
	return stream.NotParallel(source.Name(), source.Number(), target.Name(), target.Number())
}

// write flushes when the next read may block, so that a filter works as a coprocess.
func write(out *stream.Writer, line []byte, mayBlock bool) error {
	if _, err := out.Write(line); err != nil || !mayBlock {
		return err
	}
	return out.Flush()
}

// Split writes the two sides of each pair apart, and leaves out further columns.
func Split(in *stream.Reader, source, target *stream.Writer) error {
	var side []byte
	return in.Each(func(line []byte) error {
		pair, err := corpus.SplitPair(line)
		if err != nil {
			return err
		}
		side = append(append(side[:0], pair.Source...), '\n')
		if err := write(source, side, !in.Buffered()); err != nil {
			return err
		}
		side = append(append(side[:0], pair.Target...), '\n')
		return write(target, side, !in.Buffered())
	})
}

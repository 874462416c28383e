package rerank

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/spill"
)

// store holds examples in order: the first in memory, and once the budget is
// spent, the rest on disk. Any number of goroutines may read a finished one.
type store struct {
	budget  int64
	dir     spill.Dir
	held    []*example
	run     *spill.Run
	spilled int
	buffer  bytes.Buffer
}

func (s *store) add(e *example) (err error) {
	s.buffer.Reset()
	if err := e.transfer(&codec{out: &s.buffer}); err != nil {
		return err
	}
	if s.budget -= int64(s.buffer.Len()); s.budget >= 0 {
		s.held = append(s.held, e)
		return nil
	}
	if s.run == nil {
		if s.run, err = s.dir.Create(); err != nil {
			return err
		}
	}
	s.spilled++
	_, err = s.run.Write(s.buffer.Bytes())
	return err
}

func (s *store) finish() error {
	if s.run == nil {
		return nil
	}
	return s.run.Finish()
}

func (s *store) close() {
	if s.run != nil {
		s.run.Close()
	}
}

// each visits every example, which may be overwritten after the visit.
func (s *store) each(visit func(*example)) error {
	for _, e := range s.held {
		visit(e)
	}
	if s.run == nil {
		return nil
	}
	var e example
	c := &codec{in: s.run.Reader()}
	for range s.spilled {
		if err := e.transfer(c); err != nil {
			return err
		}
		visit(&e)
	}
	return nil
}

// rewrite changes every example, but not its size.
func (s *store) rewrite(change func(*example)) error {
	for _, e := range s.held {
		change(e)
	}
	old, rest := store{run: s.run, spilled: s.spilled}, store{dir: s.dir}
	defer old.close()
	var addErr error
	err := old.each(func(e *example) {
		if change(e); addErr == nil {
			addErr = rest.add(e)
		}
	})
	s.run = rest.run
	if err != nil {
		return err
	}
	if addErr != nil {
		return addErr
	}
	return s.finish()
}

// codec writes to out, or else reads from in, so that one function can describe
// the layout of an example for both.
type codec struct {
	out *bytes.Buffer
	in  *bufio.Reader
	err error
}

func (e *example) transfer(c *codec) error {
	c.number(&e.sentence)
	for _, numbers := range []*[]uint32{&e.columns, &e.hitEnds, &e.features, &e.featureEnds} {
		transferSlice(c, numbers)
	}
	for _, values := range []*[]float32{&e.dense, &e.stats, &e.gains, &e.edits} {
		transferSlice(c, values)
	}
	transferSlice(c, &e.hits)
	return c.err
}

func (c *codec) number(n *int) {
	if c.out != nil {
		c.out.Write(binary.AppendUvarint(c.out.AvailableBuffer(), uint64(*n)))
	} else if c.err == nil {
		var value uint64
		value, c.err = binary.ReadUvarint(c.in)
		*n = int(value)
	}
}

func transferSlice[T any](c *codec, items *[]T) {
	length := len(*items)
	if c.number(&length); c.err != nil {
		return
	}
	if c.out != nil {
		c.out.Write(modelfile.Array("", *items).Data)
		return
	}
	*items = slices.Grow((*items)[:0], length)[:length]
	_, c.err = io.ReadFull(c.in, modelfile.Array("", *items).Data)
}

// Package pool keeps a corpus in a temporary file, for filters that must see all
// of their input before they can judge a line of it, and cannot reopen a pipe.
package pool

import (
	"io"

	"phrasepipe/common/spill"
	"phrasepipe/common/stream"
)

// Pool is lines that can be read any number of times.
type Pool struct {
	name string
	size int
	run  *spill.Run
}

// Read stores every line of in, and stops at the first that fails check.
func Read(in *stream.Reader, dir spill.Dir, threads int, check func(line []byte) error) (*Pool, error) {
	run, err := dir.Create()
	if err != nil {
		return nil, err
	}
	p := &Pool{name: in.Name(), run: run}
	if err := p.fill(in, threads, check); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// fill starts with an empty line, which open skips. That keeps the first line of
// text from being taken for a byte-order mark or a compressed file.
func (p *Pool) fill(in *stream.Reader, threads int, check func(line []byte) error) error {
	if _, err := p.run.Write([]byte("\n")); err != nil {
		return err
	}
	err := stream.Map(in, p.run, stream.Workers{Threads: threads}, func() stream.LineFunc {
		return func(dst, line []byte, _ int) ([]byte, error) { return append(dst, line...), check(line) }
	})
	if err != nil {
		return err
	}
	p.size = in.Number()
	return p.run.Finish()
}

// Name is the input's name in messages.
func (p *Pool) Name() string { return p.name }

// Len is the number of lines.
func (p *Pool) Len() int { return p.size }

// Close frees the disk space.
func (p *Pool) Close() { p.run.Close() }

func (p *Pool) open() *stream.Reader {
	in := stream.Opener{}.NewReader("temporary copy of "+p.name, p.run.Reader())
	in.MaxLine = stream.MaxKBestLine // replacing invalid bytes may have lengthened a line
	in.Next()
	return in
}

// Each visits the lines in order, with their indexes from 0. To keep a line
// without holding those around it in memory, copy it.
func (p *Pool) Each(visit func(line []byte, index int) error) error {
	in := p.open()
	for index := 0; in.Next(); index++ {
		if err := visit(in.Line(), index); err != nil {
			return err
		}
	}
	return in.Err()
}

// Expand is stream.Expand over the lines.
func (p *Pool) Expand(out io.Writer, threads int, newFunc func() stream.LineFunc) error {
	return stream.Expand(p.open(), out, stream.Workers{Threads: threads}, func() stream.LineFunc {
		answer := newFunc()
		return func(dst, line []byte, index int) ([]byte, error) { return answer(dst, line, index-1) }
	})
}

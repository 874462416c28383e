package spill

import (
	"io"

	"phrasepipe/common/sys/stream"
)

// Lines keeps a corpus in a temporary file, for filters that must see all of
// their input before they can judge a line of it, and cannot reopen a pipe.
type Lines struct {
	name string
	size int
	run  *Run
}

// ReadLines stores every line of in, and stops at the first that fails check.
func ReadLines(in *stream.Reader, dir Dir, threads int, check func(line []byte) error) (*Lines, error) {
	run, err := dir.Create()
	if err != nil {
		return nil, err
	}
	l := &Lines{name: in.Name(), run: run}
	if err := l.fill(in, threads, check); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

func (l *Lines) fill(in *stream.Reader, threads int, check func(line []byte) error) error {
	err := stream.Map(in, l.run, stream.Workers{Threads: threads}, func() stream.LineFunc {
		return func(dst, line []byte, _ int) ([]byte, error) { return append(dst, line...), check(line) }
	})
	if err != nil {
		return err
	}
	l.size = in.Number()
	return l.run.Finish()
}

// Name is the input's name in messages.
func (l *Lines) Name() string { return l.name }

// Len is the number of lines.
func (l *Lines) Len() int { return l.size }

// Close frees the disk space.
func (l *Lines) Close() { l.run.Close() }

func (l *Lines) open() *stream.Reader {
	return stream.Replay("temporary copy of "+l.name, l.run.Reader())
}

// Each visits the lines in order, with their indexes from 0. To keep a line
// without holding those around it in memory, copy it.
func (l *Lines) Each(visit func(line []byte, index int) error) error {
	in := l.open()
	for index := 0; in.Next(); index++ {
		if err := visit(in.Line(), index); err != nil {
			return err
		}
	}
	return in.Err()
}

// Expand is stream.Expand over the lines.
func (l *Lines) Expand(out io.Writer, threads int, newFunc func() stream.LineFunc) error {
	return stream.Expand(l.open(), out, stream.Workers{Threads: threads}, newFunc)
}

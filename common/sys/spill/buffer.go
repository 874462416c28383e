package spill

import (
	"bytes"
	"io"
)

// Buffer is a Run that stays in memory while it is small.
type Buffer struct {
	dir  Dir
	most int
	held []byte
	run  *Run // has all that was written, once that is over most
}

// Buffer starts an empty buffer that holds so many bytes in memory.
func (d Dir) Buffer(most int) *Buffer { return &Buffer{dir: d, most: most} }

func (b *Buffer) Write(p []byte) (n int, err error) {
	if b.run == nil && len(p) <= b.most-len(b.held) {
		b.held = append(b.held, p...)
		return len(p), nil
	}
	if b.run == nil {
		if b.run, err = b.dir.Create(); err != nil {
			return 0, err
		}
		if _, err := b.run.Write(b.held); err != nil {
			return 0, err
		}
		b.held = nil
	}
	return b.run.Write(p)
}

// Finish ends the writing.
func (b *Buffer) Finish() error {
	if b.run == nil {
		return nil
	}
	return b.run.Finish()
}

// Reader reads a finished buffer from its start.
func (b *Buffer) Reader() io.Reader {
	if b.run == nil {
		return bytes.NewReader(b.held)
	}
	return b.run.Reader()
}

// Close frees the buffer's memory and disk space.
func (b *Buffer) Close() {
	if b.held = nil; b.run != nil {
		b.run.Close()
	}
}

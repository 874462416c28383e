// Package spill holds the lz4-compressed temporary runs of external sorts. A
// run is unlinked as soon as it is made, so not even a kill leaves one behind.
package spill

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/pierrec/lz4/v4"

	"phrasepipe/common/sys/stream"
)

// Dir is where runs are kept; empty means the system's temporary directory.
type Dir string

// Run is written once, finished, and then read any number of times.
type Run struct {
	dir    Dir
	file   *os.File
	packer *lz4.Writer
}

// Create starts an empty run.
func (d Dir) Create() (*Run, error) {
	if d == "" {
		d = Dir(os.TempDir())
	}
	file, err := stream.CreateNameless(string(d))
	if err != nil {
		return nil, d.explain(err)
	}
	run := &Run{dir: d, file: file, packer: lz4.NewWriter(file)}
	if err := run.packer.Apply(lz4.BlockSizeOption(lz4.Block64Kb), lz4.ChecksumOption(false)); err != nil {
		run.Close()
		return nil, d.explain(err)
	}
	return run, nil
}

func (d Dir) explain(err error) error {
	if err == nil {
		return nil
	}
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		err = pathErr.Err
	}
	return fmt.Errorf("temporary directory %s: %w; choose another with --temp-dir", d, err)
}

// Write appends to the run. It is buffered.
func (r *Run) Write(p []byte) (int, error) {
	n, err := r.packer.Write(p)
	return n, r.dir.explain(err)
}

// Finish ends the writing.
func (r *Run) Finish() error {
	err := r.packer.Close()
	r.packer = nil
	return r.dir.explain(err)
}

// Reader reads a finished run from its start, using about 200 KiB.
func (r *Run) Reader() *bufio.Reader {
	return bufio.NewReaderSize(lz4.NewReader(io.NewSectionReader(r.file, 0, math.MaxInt64)), 64<<10)
}

// Close frees the run's disk space.
func (r *Run) Close() { _ = r.file.Close() }

package stream

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// Writer is buffered output. A regular file appears under its name only on
// Commit, compressed if the name ends in .gz, .zst, .xz or .lz4.
//
// Its first error sticks, so a loop may write freely and check Commit alone.
type Writer struct {
	*bufio.Writer
	name       string
	file       *os.File
	compressor io.Closer
	draft      string // the temporary name; empty for a device or pipe
	final      string
}

// drafts holds the unfinished files of this process, for RemoveDrafts.
var drafts sync.Map

// RemoveDrafts deletes every file not committed yet. Call it before exiting.
func RemoveDrafts() {
	for name := range drafts.Range {
		_ = os.Remove(fmt.Sprint(name))
	}
}

// Create starts a file, or standard output for "-".
func Create(path string) (*Writer, error) {
	w := &Writer{name: "stdout", file: os.Stdout}
	if path != "-" {
		w.name = path
		if err := w.open(path); err != nil {
			return nil, At(path, 0, err)
		}
	}
	sink := io.Writer(namedWriter{w.file, w.name})
	if codec := codecForName(path); codec != nil {
		if codec.writer == nil {
			w.Discard()
			return nil, At(path, 0, fmt.Errorf("%s can be read but not written; use .gz, .zst, .xz or .lz4", codec.name))
		}
		compressor, err := codec.writer(sink)
		if err != nil {
			w.Discard()
			return nil, At(path, 0, err)
		}
		sink, w.compressor = compressor, compressor
	}
	w.Writer = bufio.NewWriterSize(sink, blockSize)
	return w, nil
}

func (w *Writer) open(path string) (err error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		w.file, err = os.OpenFile(path, os.O_WRONLY, 0)
		return err
	}
	w.final = path
	if target, err := filepath.EvalSymlinks(path); err == nil {
		w.final = target
	}
	w.draft = filepath.Join(filepath.Dir(w.final), fmt.Sprintf(".%s.%08x.partial", filepath.Base(w.final), rand.Uint32()))
	drafts.Store(w.draft, true)
	w.file, err = os.OpenFile(w.draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	return err
}

// Commit finishes the output and gives a file its name.
func (w *Writer) Commit() error {
	err := w.Flush()
	if w.compressor != nil && err == nil {
		err = w.compressor.Close()
	}
	if w.file != os.Stdout {
		err = errors.Join(err, w.file.Close())
	}
	if w.draft != "" && err == nil {
		err = os.Rename(w.draft, w.final)
	}
	w.removeDraft()
	return At(w.name, 0, err)
}

// Discard abandons a file; a pipe or device still gets what was written. After
// Commit it does nothing, so it can be deferred.
func (w *Writer) Discard() {
	if w.final == "" && w.Writer != nil {
		_ = w.Flush()
	}
	if w.file != os.Stdout {
		_ = w.file.Close()
	}
	w.removeDraft()
}

func (w *Writer) removeDraft() {
	if w.draft != "" {
		_ = os.Remove(w.draft)
		drafts.Delete(w.draft)
		w.draft = ""
	}
}

// WriteFile creates path from what write produces, whole or not at all.
func WriteFile(path string, write func(*Writer) error) error {
	w, err := Create(path)
	if err != nil {
		return err
	}
	defer w.Discard()
	if err := write(w); err != nil {
		return err
	}
	return w.Commit()
}

// namedWriter reports errors under the final name, not the draft's.
type namedWriter struct {
	file *os.File
	name string
}

func (w namedWriter) Write(p []byte) (int, error) {
	n, err := w.file.Write(p)
	return n, At(w.name, 0, err)
}

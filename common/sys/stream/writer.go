package stream

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
)

// Writer is buffered output. A regular file gets its new content only on Commit,
// compressed if the name ends in .gz, .zst, .xz or .lz4.
//
// Its first error sticks, so a loop may write freely and check Commit alone.
type Writer struct {
	*bufio.Writer
	name       string
	file       *os.File
	draft      *draft    // nil for a descriptor, device or pipe
	restorer   *restorer // nil without Columns.Restore
	shield     *shield
	compressor io.Closer
}

// Create starts a file, or standard output for "-".
func Create(path string) (*Writer, error) {
	codec := codecForName(path)
	switch {
	case path == "":
		return nil, At(CommandLine, 0, errors.New("the name of an output file is empty"))
	case codec != nil && codec.writer == nil:
		return nil, At(path, 0, fmt.Errorf("%s can be read but not written; use .gz, .zst, .xz or .lz4", codec.name))
	}
	w := &Writer{name: "stdout", file: os.Stdout}
	if path != "-" {
		w.name = path
		if err := w.open(path); err != nil {
			return nil, At(path, 0, err)
		}
	}
	if err := files.addOutput(w); err != nil {
		w.Discard()
		return nil, err
	}
	sink := io.Writer(namedWriter{w.file, w.name})
	if codec != nil {
		compressor, err := codec.writer(sink)
		if err != nil {
			w.Discard()
			return nil, At(path, 0, err)
		}
		sink, w.compressor = compressor, compressor
	}
	w.shield = &shield{sink: sink}
	w.Writer = bufio.NewWriterSize(w.shield, blockSize)
	return w, nil
}

func (w *Writer) open(path string) error {
	final, err := followLinks(path)
	if err != nil {
		return err
	}
	if w.file, err = openInPlace(final); w.file != nil || err != nil {
		return err
	}
	if w.draft, err = newDraft(final); err == nil {
		w.file = w.draft.file
	}
	return err
}

// Verbatim writes the bytes exactly as given, for a copy of a file or a format that
// starts with a byte-order mark. Call it before writing.
func (w *Writer) Verbatim() { w.shield.off = true }

// Commit finishes the output and gives a file its new content.
func (w *Writer) Commit() error {
	err := files.removeOutput(w)
	if err == nil {
		err = w.finish()
	}
	if w.compressor != nil && err == nil {
		err = w.compressor.Close()
	}
	switch {
	case w.draft != nil && err == nil:
		err = w.draft.commit()
	case w.draft != nil:
		w.draft.discard()
	case w.file != os.Stdout:
		err = errors.Join(err, w.file.Close())
	}
	return At(w.name, 0, err)
}

func (w *Writer) finish() error {
	if err := w.Flush(); err != nil {
		return err
	}
	return errors.Join(w.restorer.finish(), w.shield.release())
}

// Discard abandons a file; a pipe or device still gets what was written. After
// Commit it does nothing, so it can be deferred.
func (w *Writer) Discard() {
	clash := files.removeOutput(w)
	if w.draft != nil {
		w.draft.discard()
		return
	}
	if w.Writer != nil && clash == nil {
		_ = w.finish()
	}
	if w.file != os.Stdout {
		_ = w.file.Close()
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

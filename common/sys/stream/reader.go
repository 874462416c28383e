// Package stream is the one place where input is opened, decompressed, decoded
// and cut into lines, where lines are mapped in parallel, and where output
// files are written whole or not at all.
//
// A Reader's lines are valid UTF-8 and hold no CR, form feed, vertical tab,
// U+0085, U+2028 or U+2029, so the only white space between tokens is the space
// and the tab.
package stream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync/atomic"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// Limits on the length of a line, in bytes.
const (
	MaxTextLine  = 1 << 20
	MaxKBestLine = 256 << 20
)

const blockSize = 64 << 10

// Opener opens input. The zero value reads UTF-8 and stops at invalid bytes.
type Opener struct {
	Encoding encoding.Encoding // nil for UTF-8
	// Replaced counts invalid bytes replaced by U+FFFD. If nil, they are errors.
	Replaced *atomic.Int64
	// Progress shows how much of a file has been read.
	Progress bool
	// Model marks a file that the program's --encoding flag does not govern.
	Model bool
}

// Reader gives the lines of one input.
type Reader struct {
	// MaxLine is the longest line accepted. Set it before reading.
	MaxLine int
	// Keep relaxes the input rules. Set it before reading.
	Keep Keep

	name   string
	opener Opener
	source io.Reader
	file   *os.File
	bar    *Progress

	raw        *bufio.Reader // decompressed bytes
	compressed bool
	text       io.Reader // decoded bytes
	legacy     bool      // text comes through a declared encoding

	columns Columns
	arrange func(dst, line []byte) ([]byte, error)

	partial   []byte // the start of a line that has not ended yet
	block     []byte // whole lines not handed out yet
	line      []byte
	lineCount int
	sawLF     bool
	inspected bool
	unended   atomic.Int64 // the number of the last line, if it lacked its LF
	longLines int          // room for a few lines like the latest, which saves copying their starts
	err       error
}

// Open opens a model or configuration file with the default rules.
func Open(path string) (*Reader, error) { return Opener{Model: true}.Open(path) }

// FromString reads text held in memory.
func FromString(name, text string) *Reader {
	return Opener{}.NewReader(name, strings.NewReader(text))
}

// Open opens a file, or standard input for "-".
func (o Opener) Open(path string) (*Reader, error) {
	if path == "-" {
		return o.NewReader("stdin", os.Stdin), nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, At(path, 0, err)
	}
	r := o.NewReader(path, file)
	if r.err != nil {
		_ = file.Close()
		return nil, r.err
	}
	return r, nil
}

// NewReader reads from source, which is called name in messages.
func (o Opener) NewReader(name string, source io.Reader) *Reader {
	r := &Reader{MaxLine: MaxTextLine, name: name, opener: o, source: source}
	if file, ok := source.(*os.File); ok {
		if r.err = files.addInput(name, file); r.err == nil {
			r.file = file
		} else {
			r.source = &stickyReader{err: r.err}
		}
	}
	return r
}

// Replay reads lines that a Reader gave earlier, exactly as they were kept.
func Replay(name string, source io.Reader) *Reader {
	raw := bufio.NewReader(source)
	return &Reader{MaxLine: MaxKBestLine, name: name, raw: raw, text: raw, Keep: KeepAll, inspected: true}
}

// Close closes the file. Errors that matter have been reported by Err.
func (r *Reader) Close() {
	r.bar.Finish()
	if r.file != nil && r.file != os.Stdin {
		_ = r.file.Close()
	}
}

// Name is the input's name in messages.
func (r *Reader) Name() string { return r.name }

// Next moves to the next line. It returns false at the end or on an error.
func (r *Reader) Next() bool {
	if !r.fill() {
		return false
	}
	end := bytes.IndexByte(r.block, '\n')
	r.line, r.block = r.block[:end:end], r.block[end+1:]
	r.lineCount++
	return true
}

// Line is the current line without its end. It stays valid after Next, at the
// price of keeping the lines around it in memory.
func (r *Reader) Line() []byte { return r.line }

// Number is the current line's number, from 1.
func (r *Reader) Number() int { return r.lineCount }

// Unended reports whether the line with this index, from 0, is the last and lacked
// its LF. Map's workers may call it.
func (r *Reader) Unended(index int) bool { return r.unended.Load() == int64(index+1) }

// NextBlock moves over all the lines that are at hand, and returns them with their
// ends. Like a line, a block stays valid.
func (r *Reader) NextBlock() (lines []byte, ok bool, err error) { return r.takeLines(false) }

func (r *Reader) takeLines(onlyOne bool) (lines []byte, ok bool, err error) {
	if !r.fill() {
		return nil, false, r.Err()
	}
	end := len(r.block)
	if onlyOne {
		end = bytes.IndexByte(r.block, '\n') + 1
	}
	lines, r.block = r.block[:end], r.block[end:]
	r.lineCount += bytes.Count(lines, []byte("\n"))
	return lines, true, nil
}

// Peek returns the next line without moving to it.
func (r *Reader) Peek() ([]byte, bool) {
	if !r.fill() {
		return nil, false
	}
	return r.block[:bytes.IndexByte(r.block, '\n')], true
}

// Buffered reports whether Next can answer without waiting for input.
func (r *Reader) Buffered() bool { return len(r.block) > 0 || r.err != nil }

// Err is the error that ended the reading, or nil at a clean end.
func (r *Reader) Err() error {
	if r.err == io.EOF || len(r.block) > 0 { //nolint:errorlint // only the bare value marks a clean end
		return nil
	}
	return r.err
}

// Wrap places err at the current line.
func (r *Reader) Wrap(err error) error { return At(r.name, r.lineCount, err) }

// Errorf makes an error placed at the current line.
func (r *Reader) Errorf(format string, args ...any) error {
	return r.Wrap(fmt.Errorf(format, args...))
}

// Each calls visit on every remaining line and places its error at that line.
func (r *Reader) Each(visit func(line []byte) error) error {
	for r.Next() {
		if err := visit(r.line); err != nil {
			return r.Wrap(err)
		}
	}
	return r.Err()
}

// Drain reads to the end and returns the total number of lines.
func (r *Reader) Drain() (int, error) {
	err := r.Each(func([]byte) error { return nil })
	return r.lineCount, err
}

// HasPrefix reports whether the decompressed data starts with prefix. Call it
// before reading lines, to tell a binary model from its text form.
func (r *Reader) HasPrefix(prefix string) bool { return startsWith(r.rawReader(), prefix) }

// Raw gives the decompressed bytes instead of lines.
func (r *Reader) Raw() io.Reader { return r.rawReader() }

// PlainFile is the underlying file if it can be memory-mapped, or else nil.
func (r *Reader) PlainFile() *os.File {
	if r.rawReader(); r.compressed || r.fileSize() == 0 {
		return nil
	}
	return r.file
}

func (r *Reader) fileSize() int64 {
	if r.file != nil {
		if info, err := r.file.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

func (r *Reader) rawReader() *bufio.Reader {
	if r.raw != nil {
		return r.raw
	}
	source := io.Reader(&stickyReader{source: r.source})
	if size := r.fileSize(); r.opener.Progress && size > 0 {
		r.bar = NewProgress(r.name, size)
		source = io.TeeReader(source, r.bar)
	}
	r.raw, r.compressed = unpack(bufio.NewReaderSize(source, blockSize))
	return r.raw
}

// stickyReader repeats its first error, which a Peek would otherwise swallow.
type stickyReader struct {
	source io.Reader
	err    error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.source.Read(p)
	}
	return n, s.err
}

func (r *Reader) textReader() io.Reader {
	if r.text == nil {
		if r.text = r.rawReader(); r.Keep == KeepAll && r.opener.Encoding == nil {
			return r.text
		}
		var found encoding.Encoding
		if found, r.legacy = detectEncoding(r.raw, r.opener.Encoding); found != nil {
			r.text = transform.NewReader(r.raw, found.NewDecoder())
		}
	}
	return r.text
}

// fill makes block hold at least one line, if there is one.
func (r *Reader) fill() bool {
	for len(r.block) == 0 && r.err == nil {
		r.readBlock()
	}
	return len(r.block) > 0
}

// readBlock reads once, so that it returns as soon as a pipe has a line.
// Buffers are never reused: lines may be kept, or handed to other goroutines.
func (r *Reader) readBlock() {
	buffer, start := r.partial, len(r.partial)
	if cap(buffer)-start < blockSize/8 {
		buffer = append(make([]byte, 0, max(blockSize, 2*start, r.longLines)), buffer...)
	}
	n, err := r.textReader().Read(buffer[start:min(cap(buffer), start+blockSize)])
	buffer = buffer[:start+n]
	atEnd := err == io.EOF

	firstLength, end := len(buffer), 0
	if i := bytes.IndexByte(buffer[start:], '\n'); i >= 0 {
		firstLength, end, r.sawLF = start+i, bytes.LastIndexByte(buffer, '\n')+1, true
		r.longLines = min(4*firstLength, 64*blockSize)
	}
	// Only the first line can have outgrown one read.
	tooLong := len(bytes.TrimSuffix(buffer[:firstLength], []byte("\r"))) > r.MaxLine
	if !r.inspected && (end > 0 || tooLong || atEnd) {
		if r.inspected, r.err = true, r.inspect(buffer, end); r.err != nil {
			return
		}
	}
	switch {
	case (tooLong || atEnd && r.Keep != KeepAll) && !r.sawLF && bytes.Count(buffer, []byte("\r")) > 1:
		r.err = At(r.name, 1, errors.New(`lines end in CR alone (old Mac style); convert them with tr '\r' '\n'`))
		return
	case tooLong:
		r.err = At(r.name, r.lineCount+1, fmt.Errorf("the line is longer than the limit of %d MiB; give one sentence a line", r.MaxLine>>20))
		return
	case atEnd:
		if end < len(buffer) && (r.Keep == KeepAll || string(buffer) != byteOrderMark) {
			buffer = append(buffer, '\n')
			end = len(buffer)
			r.unended.Store(int64(r.lineCount + bytes.Count(buffer, []byte("\n"))))
		}
		r.err = io.EOF
	case err != nil:
		r.err = At(r.name, 0, err)
		if r.compressed {
			r.err = At(r.name, r.lineCount+bytes.Count(buffer, []byte("\n"))+1, err)
		}
	}
	r.partial = buffer[end:]
	r.block = r.clean(buffer[:end:end])
}

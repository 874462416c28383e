package stream

import (
	"bufio"
	"encoding/binary"
	"io"
	"strings"

	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
)

// The lz4 and xz libraries take some cuts between blocks for a clean end. The
// readers here check that the compressed data ended where its format says.

const lz4Magic = "\x04\x22\x4d\x18"

func newLZ4Reader(r *bufio.Reader) (io.Reader, error) {
	frame := &lz4Frame{source: r}
	return &lz4Frames{frame: frame, reader: lz4.NewReader(frame)}, nil
}

// lz4Frames reads concatenated frames.
type lz4Frames struct {
	frame  *lz4Frame
	reader *lz4.Reader
}

func (f *lz4Frames) Read(p []byte) (int, error) {
	for {
		n, err := f.reader.Read(p)
		if err != io.EOF { //nolint:errorlint // a wrapped EOF means truncation
			return n, err
		}
		if !f.frame.ended || f.frame.pending > 0 {
			return n, io.ErrUnexpectedEOF
		}
		if err := skipFrames(f.frame.source); err != nil {
			return n, err
		}
		if _, err := f.frame.source.Peek(1); err != nil {
			return n, err
		}
		*f.frame = lz4Frame{source: f.frame.source}
		f.reader.Reset(f.frame)
		if n > 0 {
			return n, nil
		}
	}
}

// lz4Frame passes on the bytes of one frame, following its block sizes.
type lz4Frame struct {
	source         *bufio.Reader
	flags          byte
	pending        int // bytes left of the header, block or end mark being read
	started, ended bool
}

func (f *lz4Frame) Read(p []byte) (int, error) {
	if f.pending == 0 {
		if f.ended {
			return 0, io.EOF
		}
		if err := f.measureNext(); err != nil {
			return 0, io.ErrUnexpectedEOF
		}
	}
	n, err := f.source.Read(p[:min(len(p), f.pending)])
	f.pending -= n
	return n, err
}

func (f *lz4Frame) measureNext() error {
	const dictionaryID, contentChecksum, contentSize, blockChecksum = 1, 4, 8, 16
	ifSet := func(flag byte, size int) int {
		if f.flags&flag == 0 {
			return 0
		}
		return size
	}
	if !f.started {
		head, err := f.source.Peek(5)
		if err != nil {
			return err
		}
		f.started, f.flags = true, head[4]
		f.pending = 7 + ifSet(contentSize, 8) + ifSet(dictionaryID, 4)
		return nil
	}
	head, err := f.source.Peek(4)
	if err != nil {
		return err
	}
	if size := binary.LittleEndian.Uint32(head); size == 0 {
		f.ended, f.pending = true, 4+ifSet(contentChecksum, 4)
	} else {
		f.pending = 4 + int(size&^(1<<31)) + ifSet(blockChecksum, 4)
	}
	return nil
}

func newXZReader(r *bufio.Reader) (io.Reader, error) {
	tail := &xzTail{source: r}
	reader, err := xz.NewReader(bufio.NewReaderSize(tail, blockSize))
	return &xzStream{reader, tail}, err
}

type xzStream struct {
	reader io.Reader
	tail   *xzTail
}

func (s *xzStream) Read(p []byte) (int, error) {
	n, err := s.reader.Read(p)
	if err != nil && strings.Contains(err.Error(), "filter") { // the library's errors have no types
		return n, refusef("the xz data uses a filter besides LZMA2, such as --x86 or --delta; unpack it first: xz -dc FILE")
	}
	if err == io.EOF && s.tail.last != [2]byte{'Y', 'Z'} {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// xzTail remembers the last two bytes before any zero padding: the footer's magic.
type xzTail struct {
	source io.Reader
	last   [2]byte
}

func (t *xzTail) Read(p []byte) (int, error) {
	n, err := t.source.Read(p)
	end := n
	for end > 0 && p[end-1] == 0 {
		end--
	}
	for _, b := range p[max(0, end-2):end] {
		t.last = [2]byte{t.last[1], b}
	}
	return n, err
}

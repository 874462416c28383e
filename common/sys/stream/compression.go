package stream

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
)

// A codec is recognised by content when reading and by file name when writing.
type codec struct {
	name      string
	extension string
	magics    []string
	reader    func(*bufio.Reader) (io.Reader, error)
	writer    func(io.Writer) (io.WriteCloser, error) // nil if the format is read only
}

var codecs = []codec{
	{
		"gzip", ".gz", []string{"\x1f\x8b"},
		func(r *bufio.Reader) (io.Reader, error) { return gzip.NewReader(r) },
		func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriterLevel(w, 3) },
	},
	{
		"zstd", ".zst", []string{"\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"},
		func(r *bufio.Reader) (io.Reader, error) { return zstd.NewReader(r, zstd.WithDecoderConcurrency(1)) },
		func(w io.Writer) (io.WriteCloser, error) {
			return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithZeroFrames(true))
		},
	},
	{
		"xz", ".xz", []string{"\xfd7zXZ\x00"},
		newXZReader,
		func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	},
	{
		"lz4", ".lz4", []string{lz4Magic},
		newLZ4Reader,
		func(w io.Writer) (io.WriteCloser, error) { return lz4.NewWriter(w), nil },
	},
	{
		"bzip2", ".bz2", bzip2Magics(),
		func(r *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil },
		nil,
	},
}

// "BZh" alone could start a sentence, so the first block's marker is matched too.
func bzip2Magics() (magics []string) {
	for level := '1'; level <= '9'; level++ {
		head := "BZh" + string(level)
		magics = append(magics, head+"1AY&SY", head+"\x17\x72\x45\x38\x50\x90")
	}
	return magics
}

// startsWith waits for more input only while what has come could still become
// the prefix, so that a short first line on an open pipe is not held up.
func startsWith(r *bufio.Reader, prefix string) bool {
	for n := 1; n <= len(prefix); n++ {
		head, _ := r.Peek(n)
		if len(head) < n || head[n-1] != prefix[n-1] {
			return false
		}
	}
	return true
}

func detectCodec(r *bufio.Reader) *codec {
	for i := range codecs {
		for _, magic := range codecs[i].magics {
			if startsWith(r, magic) {
				return &codecs[i]
			}
		}
	}
	return nil
}

func startsWithMagic(data []byte) bool {
	return detectCodec(bufio.NewReader(bytes.NewReader(data))) != nil
}

func codecForName(path string) *codec {
	for i := range codecs {
		if filepath.Ext(path) == codecs[i].extension {
			return &codecs[i]
		}
	}
	return nil
}

func (c *codec) damaged(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fmt.Errorf("the %s data is truncated; copy or compress the file again", c.name)
	}
	return fmt.Errorf("the %s data is damaged (%w); copy or compress the file again", c.name, err)
}

// decompressor words a codec's errors, and repeats the first.
type decompressor struct {
	codec *codec
	io.Reader
	err error
}

func (d *decompressor) Read(p []byte) (n int, err error) {
	if d.err != nil {
		return 0, d.err
	}
	n, d.err = d.Reader.Read(p)
	if d.err != nil && d.err != io.EOF { //nolint:errorlint // a wrapped EOF means truncation
		d.err = d.codec.damaged(d.err)
	}
	return n, d.err
}

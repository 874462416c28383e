package stream

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// A codec is recognised by content when reading and by file name when writing.
type codec struct {
	name      string
	extension string
	magics    []string
	confirm   func(*bufio.Reader) bool // if not nil, a closer look, for a magic that text might start with
	reader    func(*bufio.Reader) (io.Reader, error)
	writer    func(io.Writer) (io.WriteCloser, error) // nil if the format is read only
}

var codecs = []codec{
	{
		name: "gzip", extension: ".gz", magics: []string{gzipMagic}, reader: newGzipReader,
		writer: func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriterLevel(w, 3) },
	},
	{
		name: "zstd", extension: ".zst", magics: []string{zstdMagic},
		reader: func(r *bufio.Reader) (io.Reader, error) {
			return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<31)) // --long=31
		},
		writer: func(w io.Writer) (io.WriteCloser, error) {
			return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithZeroFrames(true))
		},
	},
	{
		name: "xz", extension: ".xz", magics: []string{"\xfd7zXZ\x00"}, reader: newXZReader,
		writer: func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	},
	{
		name: "lz4", extension: ".lz4", magics: []string{lz4Magic}, reader: newLZ4Reader,
		writer: func(w io.Writer) (io.WriteCloser, error) { return lz4.NewWriter(w), nil },
	},
	{name: "lz4", magics: []string{legacyLZ4Magic}, reader: newLegacyLZ4Reader},
	{name: "zstd or lz4", magics: skippableMagics(), reader: afterSkippableFrames},
	{
		name: "bzip2", extension: ".bz2", magics: bzip2Magics(), confirm: isBzip2,
		reader: func(r *bufio.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil },
	},
	{
		name: "lzma", magics: []string{"\x5d\x00\x00"}, confirm: isLZMA,
		reader: func(r *bufio.Reader) (io.Reader, error) { return lzma.NewReader(r) },
	},
	{name: "zip", magics: []string{"PK\x03\x04", "PK\x05\x06"}, reader: newZipReader},
	{name: "tar", magics: []string{""}, confirm: isTar, reader: newTarReader},
	unreadable("7-Zip", "7z\xbc\xaf\x27\x1c", "7z x -so FILE"),
	unreadable("RAR", "Rar!\x1a\x07", "unrar p -inul FILE"),
	unreadable("compress (.Z)", "\x1f\x9d", "gzip -dc FILE"),
	unreadable("lzip", "LZIP\x01", "lzip -dc FILE"),
	unreadable("lzop", "\x89LZO\x00", "lzop -dc FILE"),
}

func unreadable(name, magic, command string) codec {
	return codec{name: name, magics: []string{magic}, reader: func(*bufio.Reader) (io.Reader, error) {
		return nil, refusef("this is a %s file, which must be unpacked first: %s", name, command)
	}}
}

// A refusal is an error about packed data that is worded for the user already.
type refusal struct{ error }

func refusef(format string, args ...any) error { return refusal{fmt.Errorf(format, args...)} }

// unpack removes each layer of compression or archive, as in .tar.gz.
func unpack(r *bufio.Reader) (_ *bufio.Reader, packed bool) {
	const mostLayers = 4
	for range mostLayers {
		codec := detectCodec(r)
		if codec == nil {
			break
		}
		unpacked := &decompressor{codec: codec}
		var err error
		if unpacked.Reader, err = codec.reader(r); err != nil {
			unpacked.err = codec.damaged(err)
		}
		r, packed = bufio.NewReaderSize(unpacked, blockSize), true
	}
	return r, packed
}

// isBzip2 looks at the high bits of the first block's start pointer, which are zero.
// In text, they are a letter or a line end.
func isBzip2(r *bufio.Reader) bool {
	head, _ := r.Peek(15)
	if len(head) < 15 {
		return !bytes.HasSuffix(head, []byte("\n"))
	}
	return head[4] != '1' || head[14] < '\t' || head[14] >= 0x80 && isBinary(head)
}

func isLZMA(r *bufio.Reader) bool {
	head, _ := r.Peek(lzma.HeaderLen + 1)
	return len(head) > lzma.HeaderLen && head[lzma.HeaderLen] == 0 && lzma.ValidHeader(head[:lzma.HeaderLen])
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
			if startsWith(r, magic) && (codecs[i].confirm == nil || codecs[i].confirm(r)) {
				return &codecs[i]
			}
		}
	}
	return nil
}

func startsWithMagic(data []byte) bool {
	return slices.ContainsFunc(codecs, func(c codec) bool {
		return slices.ContainsFunc(c.magics, func(magic string) bool { return magic != "" && bytes.HasPrefix(data, []byte(magic)) })
	})
}

func codecForName(path string) *codec {
	for i := range codecs {
		if extension := codecs[i].extension; extension != "" && filepath.Ext(path) == extension {
			return &codecs[i]
		}
	}
	return nil
}

func (c *codec) damaged(err error) error {
	if _, worded := errors.AsType[refusal](err); worded {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return refusef("the %s data is truncated; copy or compress the file again", c.name)
	}
	return refusef("the %s data is damaged (%w); copy or compress the file again", c.name, err)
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

package stream

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/pierrec/lz4/v4"
)

// The readers here know what may lie between and after the compressed parts of a file.

const (
	gzipMagic      = "\x1f\x8b"
	legacyLZ4Magic = "\x02\x21\x4c\x18"
	zstdMagic      = "\x28\xb5\x2f\xfd"
)

func newGzipReader(r *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(r)
	return &gzipMembers{source: r, member: member}, err
}

// gzipMembers reads concatenated files, and skips the zeros that pad them to a block.
type gzipMembers struct {
	source *bufio.Reader
	member *gzip.Reader
}

func (g *gzipMembers) Read(p []byte) (int, error) {
	for {
		g.member.Multistream(false)
		n, err := g.member.Read(p)
		if err != io.EOF { //nolint:errorlint // a wrapped EOF means truncation
			return n, err
		} else if n > 0 {
			return n, nil
		}
		for startsWith(g.source, "\x00") {
			_, _ = g.source.Discard(1)
		}
		if next, err := g.source.Peek(1); err != nil {
			return 0, err
		} else if next[0] != gzipMagic[0] {
			return 0, refusef("the gzip data is followed by something else; to leave that out, unpack it first: gzip -dc FILE")
		}
		if err := g.member.Reset(g.source); err != nil {
			return 0, unexpected(err)
		}
	}
}

func unexpected(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// A skippable frame, in zstd and lz4 alike, is a magic, a length and as many bytes.
func skippableMagics() (magics []string) {
	for first := range 16 {
		magics = append(magics, string(rune(0x50+first))+"\x2a\x4d\x18")
	}
	return magics
}

func skipFrames(r *bufio.Reader) error {
	for magics := skippableMagics(); slices.ContainsFunc(magics, func(magic string) bool { return startsWith(r, magic) }); {
		head, err := r.Peek(8)
		if err == nil {
			_, err = r.Discard(8 + int(binary.LittleEndian.Uint32(head[4:])))
		}
		if err != nil {
			return unexpected(err)
		}
	}
	return nil
}

// afterSkippableFrames leaves the frames that follow to the next layer of unpack.
func afterSkippableFrames(r *bufio.Reader) (io.Reader, error) {
	if err := skipFrames(r); err != nil {
		return nil, err
	}
	if !startsWith(r, zstdMagic) && !startsWith(r, lz4Magic) && !startsWith(r, legacyLZ4Magic) {
		return nil, io.ErrUnexpectedEOF
	}
	return r, nil
}

func newLegacyLZ4Reader(r *bufio.Reader) (io.Reader, error) { return &legacyLZ4{source: r}, nil }

// legacyLZ4 reads what lz4 -l writes: blocks, each after its length, with no end mark.
type legacyLZ4 struct {
	source               *bufio.Reader
	packed, block, ready []byte
}

func (l *legacyLZ4) Read(p []byte) (int, error) {
	const largestBlock = 8 << 20
	for len(l.ready) == 0 {
		var head [4]byte
		if _, err := io.ReadFull(l.source, head[:]); err != nil {
			return 0, err
		}
		if string(head[:]) == legacyLZ4Magic {
			continue
		}
		size := int(binary.LittleEndian.Uint32(head[:]))
		if size > lz4.CompressBlockBound(largestBlock) {
			return 0, lz4.ErrInvalidFrame
		}
		l.packed, l.block = slices.Grow(l.packed[:0], size)[:size], slices.Grow(l.block, largestBlock)
		if _, err := io.ReadFull(l.source, l.packed); err != nil {
			return 0, unexpected(err)
		}
		n, err := lz4.UncompressBlock(l.packed, l.block[:largestBlock])
		if err != nil {
			return 0, err
		}
		l.ready = l.block[:n]
	}
	n := copy(p, l.ready)
	l.ready = l.ready[n:]
	return n, nil
}

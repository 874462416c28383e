package estimate

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"slices"

	"phrasepipe/common/spill"
)

// store keeps tapes in memory while there is room, and on disk after that. Its
// first error sticks, so a pass checks once, at its end. One goroutine at a time
// may use a store and its tapes.
type store struct {
	dir   spill.Dir
	room  int64
	tapes []*tape
	err   error
}

func (s *store) newTape() *tape {
	s.tapes = append(s.tapes, &tape{store: s})
	return s.tapes[len(s.tapes)-1]
}

func (s *store) check(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *store) close() {
	for _, t := range s.tapes {
		t.close()
	}
}

const (
	tapeBlock = 64 << 10
	// maxItem is the most bytes between two calls of tapeReader.more.
	maxItem = 8 * (MaxOrder + 4)
)

// numbers is a sequence of values below 2^61. The low three bits of each give
// its length in bytes, so that coding needs no branch.
type numbers []byte

func (n *numbers) put(value uint64) {
	extra := uint64(bits.Len64(value)+2) / 8
	length := len(*n) + int(extra) + 1
	*n = binary.LittleEndian.AppendUint64(*n, value<<3|extra)[:length]
}

// tape is numbers that are written once, finished, and read any number of times.
type tape struct {
	numbers // not stored yet
	store   *store
	blocks  [][]byte
	rest    *spill.Run
}

// endItem stores what was put, once there is enough of it.
func (t *tape) endItem() {
	if len(t.numbers) >= tapeBlock {
		t.flush()
	}
}

func (t *tape) flush() {
	_, _ = t.Write(t.numbers) // the store keeps the error
	t.numbers = t.numbers[:0]
}

// Write stores numbers that were coded elsewhere.
func (t *tape) Write(data []byte) (int, error) {
	s := t.store
	if t.rest == nil && int64(len(data)) <= s.room {
		s.room -= int64(len(data))
		t.blocks = append(t.blocks, slices.Clone(data))
		return len(data), s.err
	}
	if t.rest == nil && s.err == nil {
		t.rest, s.err = s.dir.Create()
	}
	if s.err == nil {
		_, s.err = t.rest.Write(data)
	}
	return len(data), s.err
}

func (t *tape) finish() {
	t.flush()
	t.numbers = nil
	if t.rest != nil {
		t.store.check(t.rest.Finish())
	}
}

// close gives back the tape's memory and disk space.
func (t *tape) close() {
	for _, block := range t.blocks {
		t.store.room += int64(len(block))
	}
	if t.rest != nil {
		t.rest.Close()
	}
	t.blocks, t.rest = nil, nil
}

type tapeReader struct {
	buffer  []byte
	at, end int
	source  io.Reader // nil at its end
	store   *store
}

func (t *tape) reader() *tapeReader {
	var parts []io.Reader
	for _, block := range t.blocks {
		parts = append(parts, bytes.NewReader(block))
	}
	if t.rest != nil {
		parts = append(parts, t.rest.Reader())
	}
	return &tapeReader{buffer: make([]byte, tapeBlock+maxItem), source: io.MultiReader(parts...), store: t.store}
}

// more reports whether an item follows, and must be called before each.
func (r *tapeReader) more() bool {
	return r.end-r.at >= maxItem || r.refill()
}

func (r *tapeReader) refill() bool {
	if r.source != nil {
		kept := copy(r.buffer, r.buffer[r.at:r.end])
		n, err := io.ReadFull(r.source, r.buffer[kept:tapeBlock])
		r.at, r.end = 0, kept+n
		if err != nil {
			r.source = nil
			if !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
				r.store.check(err)
			}
		}
	}
	return r.at < r.end && r.store.err == nil
}

func (r *tapeReader) get() uint64 {
	coded := binary.LittleEndian.Uint64(r.buffer[r.at:])
	extra := coded & 7
	r.at += int(extra) + 1
	return coded & (^uint64(0) >> ((56 - 8*extra) & 63)) >> 3
}

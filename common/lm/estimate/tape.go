package estimate

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"slices"
	"sync"

	"golang.org/x/sys/cpu"

	"phrasepipe/common/sys/spill"
)

// store keeps tapes in memory while there is room, and on disk after that. Its
// first error sticks, so a pass checks once, at its end. Goroutines may share a
// store, but not a tape.
type store struct {
	dir spill.Dir

	mutex sync.Mutex
	room  int64
	tapes []*tape
	err   error
}

func (s *store) newTape() *tape {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.tapes = append(s.tapes, &tape{store: s})
	return s.tapes[len(s.tapes)-1]
}

func (s *store) check(err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.err = cmp.Or(s.err, err)
}

func (s *store) fault() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.err
}

// reserve takes memory if there is so much left. A negative size gives it back.
func (s *store) reserve(size int) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if int64(size) > s.room {
		return false
	}
	s.room -= int64(size)
	return true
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
	size    int              // in bytes
	_       cpu.CacheLinePad // other threads write the tapes beside this one
}

// endItem stores what was put, once there is enough of it.
func (t *tape) endItem() {
	if len(t.numbers) >= tapeBlock {
		t.flush()
	}
}

func (t *tape) flush() {
	t.keep(t.numbers)
	t.numbers = t.numbers[:0]
}

// keep stores numbers, which may have been coded elsewhere.
func (t *tape) keep(data numbers) {
	t.size += len(data)
	if t.rest == nil && t.store.reserve(len(data)) {
		t.blocks = append(t.blocks, slices.Clone(data))
		return
	}
	err := t.store.fault()
	if t.rest == nil && err == nil {
		t.rest, err = t.store.dir.Create()
	}
	if err == nil {
		_, err = t.rest.Write(data)
	}
	t.store.check(err)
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
		t.store.reserve(-len(block))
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

// read goes through the tapes one after another.
func (s *store) read(tapes ...*tape) *tapeReader {
	var parts []io.Reader
	for _, t := range tapes {
		for _, block := range t.blocks {
			parts = append(parts, bytes.NewReader(block))
		}
		if t.rest != nil {
			parts = append(parts, t.rest.Reader())
		}
	}
	return &tapeReader{buffer: make([]byte, tapeBlock+maxItem), source: io.MultiReader(parts...), store: s}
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
	return r.at < r.end && r.store.fault() == nil
}

func (r *tapeReader) get() uint64 {
	coded := binary.LittleEndian.Uint64(r.buffer[r.at:])
	extra := coded & 7
	r.at += int(extra) + 1
	return coded & (^uint64(0) >> ((56 - 8*extra) & 63)) >> 3
}

// Package groupby brings together the records that share a key, in bounded
// memory. It is an external radix sort on the hash of the key, which stops as
// soon as a piece is small enough to be finished in the processor's cache.
//
// Pieces come in the order of their hashes. Where one ends, and the order of the
// records within it, depend on the memory and the threads.
package groupby

import (
	"encoding/binary"
	"math"
	"sync"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/vocab"
)

const (
	maxBits = 8
	maxBins = 1 << maxBits
)

// Hash orders the keys.
func Hash(key []byte) uint64 { return vocab.Hash(key) }

// Store collects records from Writers, and is then drained once.
type Store struct {
	pool  *Pool
	limit int // on the pool's chunks in use; beyond it, chunks go to disk
	disk  *spill.Blocks
	// The records share the first skip bits of their hashes; the next bits
	// choose a bin.
	skip, bits int
	bins       []Piece

	mutex   sync.Mutex
	writers []*Writer
}

// NewStore makes an empty store, which must be closed.
func (p *Pool) NewStore() *Store {
	return (&Store{pool: p, limit: p.storeLimit, disk: p.dir.Blocks(), bits: maxBits}).makeBins()
}

func (s *Store) makeBins() *Store {
	s.bins = make([]Piece, 1<<s.bits)
	for i := range s.bins {
		s.bins[i].store = s
	}
	return s
}

// Close frees the store's disk space.
func (s *Store) Close() { s.disk.Close() }

// Writer adds records for one goroutine.
type Writer struct {
	store *Store
	open  [][]byte // the chunk being filled for each bin
}

// NewWriter may be called from any goroutine.
func (s *Store) NewWriter() *Writer {
	w := &Writer{s, make([][]byte, len(s.bins))}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.writers = append(s.writers, w)
	return w
}

// Add copies a record whose first keyLength bytes are its key.
func (w *Writer) Add(record []byte, keyLength int) error {
	s := w.store
	bin := Hash(record[:keyLength]) << s.skip >> (64 - s.bits)
	if needed := len(record) + 2*binary.MaxVarintLen32; cap(w.open[bin])-len(w.open[bin]) < needed {
		if needed > s.pool.chunkSize {
			return s.bins[bin].spill(appendRecord(nil, record, keyLength))
		}
		if err := w.renew(bin); err != nil {
			return err
		}
	}
	w.open[bin] = appendRecord(w.open[bin], record, keyLength)
	return nil
}

func appendRecord(dst, record []byte, keyLength int) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(record)))
	return append(binary.AppendUvarint(dst, uint64(keyLength)), record...)
}

// renew gives a bin an empty chunk: another if the memory allows, or else the
// same one after writing it to disk.
func (w *Writer) renew(bin uint64) error {
	s, full := w.store, w.open[bin]
	if full == nil {
		w.open[bin] = s.pool.take(math.MaxInt)
		return nil
	}
	if w.open[bin] = s.pool.take(s.limit); w.open[bin] != nil {
		s.bins[bin].keep(full)
		return nil
	}
	w.open[bin] = full[:0]
	return s.bins[bin].spill(full)
}

// seal ends the writing.
func (s *Store) seal() {
	for _, w := range s.writers {
		for bin, chunk := range w.open {
			if chunk != nil {
				s.bins[bin].keep(chunk)
			}
		}
		w.open = nil
	}
	s.writers = nil
}

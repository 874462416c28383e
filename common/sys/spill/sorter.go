package spill

import (
	"bufio"
	"bytes"
	"cmp"
	"container/heap"
	"encoding/binary"
	"errors"
	"io"
	"slices"
)

// Sorter orders records by their keys' bytes. Those with equal keys keep their order.
type Sorter struct {
	dir     Dir
	most    int
	held    []byte // for each record: the lengths of its key and value, then both
	entries []sortEntry
	runs    []*Run
}

type sortEntry struct {
	prefix uint64 // of the key, to spare most comparisons a cache miss
	start  int
}

// Sorter starts an empty sorter that holds about so many bytes in memory.
func (d Dir) Sorter(most int) *Sorter { return &Sorter{dir: d, most: most} }

// Add copies a record.
func (s *Sorter) Add(key, value []byte) error {
	var prefix [8]byte
	copy(prefix[:], key)
	s.entries = append(s.entries, sortEntry{binary.BigEndian.Uint64(prefix[:]), len(s.held)})
	s.held = binary.AppendUvarint(binary.AppendUvarint(s.held, uint64(len(key))), uint64(len(value)))
	if s.held = append(append(s.held, key...), value...); len(s.held)+16*len(s.entries) < s.most {
		return nil
	}
	return s.spill()
}

func (s *Sorter) record(e sortEntry) (key, value, whole []byte) {
	data := s.held[e.start:]
	keyLength, first := binary.Uvarint(data)
	valueLength, second := binary.Uvarint(data[first:])
	rest := data[first+second:]
	return rest[:keyLength], rest[keyLength:][:valueLength], data[:first+second+int(keyLength+valueLength)]
}

func (s *Sorter) sort() {
	slices.SortFunc(s.entries, func(a, b sortEntry) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		x, _, _ := s.record(a)
		y, _, _ := s.record(b)
		return cmp.Or(bytes.Compare(x, y), a.start-b.start)
	})
}

func (s *Sorter) spill() error {
	run, err := s.dir.Create()
	if err != nil {
		return err
	}
	s.runs = append(s.runs, run)
	s.sort()
	for _, e := range s.entries {
		_, _, whole := s.record(e)
		if _, err := run.Write(whole); err != nil {
			return err
		}
	}
	s.held, s.entries = s.held[:0], s.entries[:0]
	return run.Finish()
}

// Each visits the records in order, once all are added. A record lasts for its visit.
func (s *Sorter) Each(visit func(key, value []byte) error) error {
	if len(s.runs) > 0 {
		return s.merge(visit)
	}
	s.sort()
	for _, e := range s.entries {
		key, value, _ := s.record(e)
		if err := visit(key, value); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sorter) merge(visit func(key, value []byte) error) error {
	if err := s.spill(); err != nil {
		return err
	}
	s.held, s.entries = nil, nil
	var fronts runFronts
	for i, run := range s.runs {
		front := &runFront{in: run.Reader(), index: i}
		if ok, err := front.next(); err != nil {
			return s.dir.explain(err)
		} else if ok {
			heap.Push(&fronts, front)
		}
	}
	for len(fronts) > 0 {
		if err := visit(fronts[0].key, fronts[0].value); err != nil {
			return err
		}
		switch ok, err := fronts[0].next(); {
		case err != nil:
			return s.dir.explain(err)
		case ok:
			heap.Fix(&fronts, 0)
		default:
			heap.Pop(&fronts)
		}
	}
	return nil
}

// Close frees the sorter's disk space.
func (s *Sorter) Close() {
	for _, run := range s.runs {
		run.Close()
	}
}

// runFront is the next record of a run.
type runFront struct {
	in         *bufio.Reader
	index      int
	key, value []byte
}

func (f *runFront) next() (ok bool, err error) {
	keyLength, err := binary.ReadUvarint(f.in)
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	valueLength, valueErr := binary.ReadUvarint(f.in)
	if err = cmp.Or(err, valueErr); err != nil {
		return false, err
	}
	both := slices.Grow(f.key[:0], int(keyLength+valueLength))[:keyLength+valueLength]
	f.key, f.value = both[:keyLength], both[keyLength:]
	_, err = io.ReadFull(f.in, both)
	return err == nil, err
}

type runFronts []*runFront

func (h runFronts) Len() int      { return len(h) }
func (h runFronts) Swap(i, j int) { h[i], h[j] = h[j], h[i] }

func (h runFronts) Less(i, j int) bool {
	return cmp.Or(bytes.Compare(h[i].key, h[j].key), h[i].index-h[j].index) < 0
}

func (h *runFronts) Push(front any) {
	if front, ok := front.(*runFront); ok {
		*h = append(*h, front)
	}
}

func (h *runFronts) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}

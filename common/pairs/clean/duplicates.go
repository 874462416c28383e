package clean

import (
	"cmp"
	"encoding/binary"
	"io"
	"math/bits"
	"slices"

	"phrasepipe/common/sys/spill"
)

// deduplicator passes on the first line with each 64-bit hash, in order and in
// bounded memory. Lines go straight through until its table is full; the rest
// wait on disk, and their hashes are checked a tableful at a time at the end.
type deduplicator struct {
	keep func(number int, line []byte) error
	drop func(line []byte) error
	seen hashSet

	dir           spill.Dir
	hashes, lines *spill.Run
	waiting       int
	record        []byte
}

func newDeduplicator(memory int64, dir spill.Dir, keep func(number int, line []byte) error, drop func(line []byte) error) *deduplicator {
	// The table takes half, since it leaves its smaller selves behind as it grows.
	slots := max(minSlots, 1<<bits.Len64(uint64(memory)/8/2)>>1)
	return &deduplicator{keep: keep, drop: drop, dir: dir, seen: hashSet{maxSlots: slots}}
}

func (d *deduplicator) add(hash uint64, number int, line []byte) error {
	switch {
	case d.seen.has(hash):
		return d.drop(line)
	case d.seen.count < d.seen.capacity():
		d.seen.add(hash)
		return d.keep(number, line)
	}
	return d.postpone(hash, number, line)
}

func (d *deduplicator) postpone(hash uint64, number int, line []byte) (err error) {
	if d.waiting == 0 {
		if d.hashes, err = d.dir.Create(); err != nil {
			return err
		}
		if d.lines, err = d.dir.Create(); err != nil {
			return err
		}
	}
	d.waiting++
	d.record = binary.LittleEndian.AppendUint64(d.record[:0], hash)
	if _, err := d.hashes.Write(d.record); err != nil {
		return err
	}
	d.record = binary.AppendUvarint(binary.AppendUvarint(d.record[:0], uint64(number)), uint64(len(line)))
	d.record = append(d.record, line...)
	_, err = d.lines.Write(d.record)
	return err
}

// finish passes on the lines that had to wait.
func (d *deduplicator) finish() error {
	if d.waiting == 0 {
		return nil
	}
	if err := cmp.Or(d.hashes.Finish(), d.lines.Finish()); err != nil {
		return err
	}
	repeats, err := d.findRepeats()
	if err != nil {
		return err
	}
	lines := d.lines.Reader()
	for i := range d.waiting {
		number, numberErr := binary.ReadUvarint(lines)
		length, lengthErr := binary.ReadUvarint(lines)
		if err := cmp.Or(numberErr, lengthErr); err != nil {
			return err
		}
		d.record = slices.Grow(d.record[:0], int(length))[:length]
		if _, err = io.ReadFull(lines, d.record); err == nil && repeats[i/8]&(1<<(i%8)) == 0 {
			err = d.keep(int(number), d.record)
		} else if err == nil {
			err = d.drop(d.record)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// findRepeats gives a bit for each waiting line. Each pass over the hashes takes
// a share of them small enough for the table.
func (d *deduplicator) findRepeats() ([]byte, error) {
	repeats, word := make([]byte, (d.waiting+7)/8), make([]byte, 8)
	passes := uint64(d.waiting/(d.seen.capacity()*7/8) + 1)
	for pass := range passes {
		d.seen.reset()
		hashes := d.hashes.Reader()
		for i := range d.waiting {
			if _, err := io.ReadFull(hashes, word); err != nil {
				return nil, err
			}
			switch hash := binary.LittleEndian.Uint64(word); {
			case hash>>32*passes>>32 != pass:
			case d.seen.has(hash):
				repeats[i/8] |= 1 << (i % 8)
			default:
				d.seen.add(hash)
			}
		}
	}
	return repeats, nil
}

func (d *deduplicator) close() {
	for _, run := range []*spill.Run{d.hashes, d.lines} {
		if run != nil {
			run.Close()
		}
	}
}

// hashSet is an open-addressed set. Zero marks a free slot, so hash 0 counts as 1.
type hashSet struct {
	slots           []uint64
	count, maxSlots int
}

const minSlots = 1024

// capacity is how many hashes fit without growing past maxSlots.
func (s *hashSet) capacity() int { return s.maxSlots / 4 * 3 }

func (s *hashSet) slot(hash uint64) *uint64 {
	mask := uint64(len(s.slots) - 1)
	i := hash & mask
	for s.slots[i] != 0 && s.slots[i] != hash {
		i = (i + 1) & mask
	}
	return &s.slots[i]
}

func (s *hashSet) has(hash uint64) bool { return s.count > 0 && *s.slot(max(hash, 1)) != 0 }

// add takes a hash that the set lacks.
func (s *hashSet) add(hash uint64) {
	if s.count >= len(s.slots)/4*3 {
		old := s.slots
		s.slots = make([]uint64, max(minSlots, 2*len(old)))
		for _, moved := range old {
			if moved != 0 {
				*s.slot(moved) = moved
			}
		}
	}
	*s.slot(max(hash, 1)) = max(hash, 1)
	s.count++
}

func (s *hashSet) reset() {
	clear(s.slots)
	s.count = 0
}

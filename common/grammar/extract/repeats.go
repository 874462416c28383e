package extract

import (
	"errors"
	"io"
	"sync/atomic"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/hugepages"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Repeats knows the source sides that more than one pair of a corpus gives. The others
// are most of a grammar, and new text seldom matches them (Johnson et al. 2007).
//
// It is a pair of Bloom filters, so it takes a few of those for repeated too.
type Repeats struct {
	// The low half of a cell has the bits that one source has set, and the high half
	// those that a second has. Neither depends on the order of the pairs.
	cells []uint64
}

const (
	cellsPerWord = 2
	mostCells    = 1 << 26
)

// FindRepeats reads the aligned pairs at path twice.
func FindRepeats(opener stream.Opener, path string, options Options, threads int) (*Repeats, error) {
	in, err := opener.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	words := 0
	err = in.Each(func(line []byte) error {
		pair, err := corpus.SplitPair(line)
		words += corpus.CountTokens(pair.Source)
		return err
	})
	if err != nil {
		return nil, err
	}
	again, err := opener.Open(path)
	if err != nil {
		return nil, err
	}
	defer again.Close()
	r := &Repeats{hugepages.Make[uint64](min(max(cellsPerWord*words, 1<<10), mostCells))}
	if err := r.count(again, options, threads); err != nil {
		return nil, err
	}
	if again.Number() != in.Number() {
		return nil, stream.At(path, 0, errors.New("the corpus is read twice, so it must be a file that does not change"))
	}
	return r, nil
}

func (r *Repeats) count(in *stream.Reader, options Options, threads int) error {
	return stream.Expand(in, io.Discard, stream.Workers{Threads: threads}, func() stream.LineFunc {
		x := &extractor{Options: options}
		var sources vocab.KeySet
		return func(_, line []byte, _ int) ([]byte, error) {
			if err := x.parse(line); err != nil {
				return nil, err
			}
			sources.Reset()
			for _, x.initial = range x.phrases {
				x.findRules()
				for _, hash := range x.hashSources() {
					sources.Add(hash)
				}
			}
			x.repeated = r.lookUp(x.repeated, sources.Keys()) // an atomic change would wait for each cell alone
			for i, hash := range sources.Keys() {
				if cell, bits := r.place(hash); !x.repeated[i] {
					atomic.OrUint64(cell, atomic.OrUint64(cell, bits)&bits<<32)
				}
			}
			return nil, nil
		}
	})
}

func (r *Repeats) place(hash uint64) (cell *uint64, bits uint64) {
	return &r.cells[hash>>32*uint64(len(r.cells))>>32], 1<<(hash&31) | 1<<(hash>>5&31) | 1<<(hash>>10&31)
}

// lookUp overwrites dst with whether each source is repeated. It branches on nothing
// that it loads, so the cache misses overlap.
func (r *Repeats) lookUp(dst []bool, hashes []uint64) []bool {
	dst = dst[:0]
	for _, hash := range hashes {
		cell, bits := r.place(hash)
		dst = append(dst, atomic.LoadUint64(cell)>>32&bits == bits)
	}
	return dst
}

// hashSources gives a hash of the source side of each rule found.
func (x *extractor) hashSources() []uint64 {
	const base, gap = 0x9e3779b97f4a7c15, 1
	x.sourceHashes = x.sourceHashes[:0]
	start := 0
	for _, end := range x.foundEnds {
		hash, holes := uint64(0), x.found[start:end]
		for position := x.initial.source.start; position < x.initial.source.end; {
			if len(holes) > 0 && holes[0].source.start == position {
				hash, position, holes = hash*base+gap, holes[0].source.end, holes[1:]
			} else {
				hash, position = hash*base+x.wordHashes[position], position+1
			}
		}
		x.sourceHashes, start = append(x.sourceHashes, vocab.Mix(0, hash)), end
	}
	return x.sourceHashes
}

// isWanted says whether to write rule i of those found, which has these holes.
func (x *extractor) isWanted(i int, holes []phrase) bool {
	return x.Repeats == nil || x.repeated[i] || len(holes) == 0 && int(x.initial.source.length()) <= x.MaxUnique
}

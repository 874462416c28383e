package kbest

import "unsafe"

// arena hands out the small slices of a list from large blocks. Blocks are never
// reused, so a list stays valid for as long as it is kept.
type arena[T any] struct {
	block []T
	start int // where the slice being built begins
}

const arenaBlock = 2048

func (a *arena[T]) push(items ...T) {
	if len(a.block)+len(items) > cap(a.block) {
		pending := a.block[a.start:]
		a.block, a.start = append(make([]T, 0, max(arenaBlock, 2*(len(pending)+len(items)))), pending...), 0
	}
	a.block = append(a.block, items...)
}

// take returns what was pushed since the last call. Appending to it copies it.
func (a *arena[T]) take() []T {
	end := len(a.block)
	if a.start == end {
		return nil
	}
	items := a.block[a.start:end:end]
	a.start = end
	return items
}

// storage is where a parser puts the parts of its lists.
type storage struct {
	bytes    arena[byte]
	values   arena[float64]
	features arena[Feature]
	sparse   arena[Sparse]
	names    []string // the dense names last seen, by position
}

// text copies bytes into a string. JSON can spell line ends, which no other
// stream may hold, so they become spaces.
func (s *storage) text(raw []byte) string {
	s.bytes.push(raw...)
	copied := s.bytes.take()
	for i, c := range copied {
		if c == '\n' || c == '\r' {
			copied[i] = ' '
		}
	}
	return unsafe.String(unsafe.SliceData(copied), len(copied))
}

// addFeature ends a dense feature whose values have been pushed.
func (s *storage) addFeature(name []byte) {
	position := len(s.features.block) - s.features.start
	if position == len(s.names) {
		s.names = append(s.names, "")
	}
	if s.names[position] != string(name) {
		s.names[position] = s.text(name)
	}
	s.features.push(Feature{s.names[position], s.values.take()})
}

// dropPending forgets what a failed parse left half built.
func (s *storage) dropPending() {
	s.values.take()
	s.features.take()
	s.sparse.take()
}

package search

// cornerSet is the edges that cube pruning has queued in the current bin. They lie
// close together, so it keeps a bit for each edge in tiles of 4 × 4 × 4.
type cornerSet struct {
	slots []tile // open addressing
	used  []int32
}

type tile struct {
	// cube is 1 + its index, or 0 in a free slot. The rest is the place along each
	// axis, divided by 4.
	cubeAndRule, tails uint64
	edges              uint64
}

func (s *cornerSet) reset() {
	for _, slot := range s.used {
		s.slots[slot] = tile{}
	}
	s.used = s.used[:0]
}

// add reports whether the edge at that place in a cube is new.
func (s *cornerSet) add(cube, rule, left, right int32) bool {
	t := s.tile(uint64(cube+1)<<32|uint64(rule>>2), uint64(left>>2)<<32|uint64(right>>2))
	before := t.edges
	t.edges |= 1 << uint(rule&3|left&3<<2|right&3<<4)
	return t.edges != before
}

func (s *cornerSet) tile(cubeAndRule, tails uint64) *tile {
	if 4*len(s.used) >= len(s.slots) {
		s.grow()
	}
	mask := int32(len(s.slots) - 1)
	for slot := int32((cubeAndRule^tails<<12)*0x9e3779b97f4a7c15>>40) & mask; ; slot = (slot + 1) & mask {
		t := &s.slots[slot]
		if t.cubeAndRule == cubeAndRule && t.tails == tails {
			return t
		}
		if t.cubeAndRule == 0 {
			*t, s.used = tile{cubeAndRule, tails, 0}, append(s.used, slot)
			return t
		}
	}
}

func (s *cornerSet) grow() {
	old := *s
	*s = cornerSet{slots: make([]tile, max(1<<11, 2*len(old.slots)))}
	for _, slot := range old.used {
		t := old.slots[slot]
		*s.tile(t.cubeAndRule, t.tails) = t
	}
}

package search

// cornerSet is the edges that cube pruning has queued in the current bin.
type cornerSet struct {
	slots []corner // open addressing
	used  []int32
}

// corner is 1 + a cube's index, then a place along each of its axes.
type corner [4]int32

func (s *cornerSet) reset() {
	for _, slot := range s.used {
		s.slots[slot] = corner{}
	}
	s.used = s.used[:0]
}

// add reports whether the edge is new.
func (s *cornerSet) add(cube int32, place [3]int32) bool {
	if 4*len(s.used) >= len(s.slots) {
		s.grow()
	}
	key := corner{cube + 1, place[0], place[1], place[2]}
	hash := (uint64(key[0]) ^ uint64(key[1])<<16 ^ uint64(key[2])<<28 ^ uint64(key[3])<<40) * 0x9e3779b97f4a7c15
	mask := int32(len(s.slots) - 1)
	slot := int32(hash>>40^hash>>54) & mask
	for ; s.slots[slot][0] != 0; slot = (slot + 1) & mask {
		if s.slots[slot] == key {
			return false
		}
	}
	s.slots[slot], s.used = key, append(s.used, slot)
	return true
}

func (s *cornerSet) grow() {
	old := *s
	*s = cornerSet{slots: make([]corner, max(1<<12, 2*len(old.slots)))}
	for _, slot := range old.used {
		key := old.slots[slot]
		s.add(key[0]-1, [3]int32(key[1:]))
	}
}

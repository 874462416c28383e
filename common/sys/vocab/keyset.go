package vocab

// KeySet numbers 64-bit keys from 0 in the order that they were added. Keys must be well
// mixed, as those of Hash and Mix are. The zero value is empty. Any
// number of goroutines may read it while none adds.
type KeySet struct {
	keys  []uint64
	slots []uint32 // open addressing; each is a key's number plus 1, or 0 if free
}

// Len is the number of keys.
func (s *KeySet) Len() int { return len(s.keys) }

// Keys lists the keys by number. They must not be changed.
func (s *KeySet) Keys() []uint64 { return s.keys }

// Find looks a key up.
func (s *KeySet) Find(key uint64) (number uint32, ok bool) {
	if len(s.slots) == 0 {
		return 0, false
	}
	slot := *s.slot(key)
	return slot - 1, slot != 0
}

// Add returns a key's number, and whether it has just been given.
func (s *KeySet) Add(key uint64) (number uint32, isNew bool) {
	if 4*len(s.keys) >= len(s.slots) {
		s.grow()
	}
	slot := s.slot(key)
	if isNew = *slot == 0; isNew {
		s.keys = append(s.keys, key)
		*slot = uint32(len(s.keys))
	}
	return *slot - 1, isNew
}

func (s *KeySet) slot(key uint64) *uint32 {
	for mask, i := uint64(len(s.slots)-1), key; ; i++ {
		if slot := &s.slots[i&mask]; *slot == 0 || s.keys[*slot-1] == key {
			return slot
		}
	}
}

func (s *KeySet) grow() {
	s.slots = make([]uint32, max(64, 2*len(s.slots)))
	for i, key := range s.keys {
		*s.slot(key) = uint32(i + 1)
	}
}

// Reset empties the set. It keeps its memory unless that is far more than it
// used, so that one large use does not slow every later one.
func (s *KeySet) Reset() {
	if len(s.slots) > 256*(len(s.keys)+64) {
		s.slots = nil
	}
	s.keys = s.keys[:0]
	clear(s.slots)
}

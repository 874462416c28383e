// Package vocab interns byte strings as dense integers, in flat arrays that the
// collector need not scan and that a binary model stores as they are.
package vocab

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"phrasepipe/common/sys/modelfile"
)

// ID numbers the words from 0, in the order that they were added.
type ID = uint32

// Vocab is a set of words, up to 4 GiB of them. The zero value is empty. Any
// number of goroutines may read it while none adds.
type Vocab struct {
	text  []byte
	ends  []uint32 // word i is text[ends[i-1]:ends[i]]
	slots []slot   // open addressing; the length is a power of two
}

type slot struct {
	hash    uint32
	idPlus1 uint32 // 0 marks a free slot
}

// Len is the number of words.
func (v *Vocab) Len() int { return len(v.ends) }

// Bytes is the spelling of a word. It must not be changed.
func (v *Vocab) Bytes(id ID) []byte {
	start := uint32(0)
	if id > 0 {
		start = v.ends[id-1]
	}
	return v.text[start:v.ends[id]:v.ends[id]]
}

// String is the spelling of a word.
func (v *Vocab) String(id ID) string { return string(v.Bytes(id)) }

// Find looks a word up.
func (v *Vocab) Find(word []byte) (ID, bool) { return v.find(word, uint32(Hash(word))) }

// FindString is Find for a string.
func (v *Vocab) FindString(word string) (ID, bool) { return v.Find(view(word)) }

func (v *Vocab) find(word []byte, hash uint32) (ID, bool) {
	if len(v.slots) == 0 {
		return 0, false
	}
	mask := uint32(len(v.slots) - 1)
	for i := hash & mask; v.slots[i].idPlus1 != 0; i = (i + 1) & mask {
		if s := v.slots[i]; s.hash == hash && string(v.Bytes(s.idPlus1-1)) == string(word) {
			return s.idPlus1 - 1, true
		}
	}
	return 0, false
}

// Add returns the word's ID, adding a copy of the word if it is new.
func (v *Vocab) Add(word []byte) ID {
	hash := uint32(Hash(word))
	if id, ok := v.find(word, hash); ok {
		return id
	}
	if 2*len(v.ends) >= len(v.slots) {
		old := v.slots
		v.slots = make([]slot, max(16, 2*len(old)))
		for _, s := range old {
			if s.idPlus1 != 0 {
				v.place(s)
			}
		}
	}
	v.text = append(v.text, word...)
	v.ends = append(v.ends, uint32(len(v.text)))
	v.place(slot{hash, uint32(len(v.ends))})
	return ID(len(v.ends) - 1)
}

// AddString is Add for a string.
func (v *Vocab) AddString(word string) ID { return v.Add(view(word)) }

func (v *Vocab) place(s slot) {
	mask := uint32(len(v.slots) - 1)
	i := s.hash & mask
	for v.slots[i].idPlus1 != 0 {
		i = (i + 1) & mask
	}
	v.slots[i] = s
}

// Reset empties the vocabulary and keeps its memory.
func (v *Vocab) Reset() {
	if len(v.ends) > 0 {
		v.text, v.ends = v.text[:0], v.ends[:0]
		clear(v.slots)
	}
}

// Footprint is the memory held, in bytes.
func (v *Vocab) Footprint() int { return cap(v.text) + 4*cap(v.ends) + 8*cap(v.slots) }

// Sections is the vocabulary's part of a binary model.
func (v *Vocab) Sections(name string) []modelfile.Section {
	return append(v.Spellings(name), modelfile.Array(name+".slots", v.slots))
}

// Spellings is Sections in a third of the space. Load then has to hash every word.
func (v *Vocab) Spellings(name string) []modelfile.Section {
	return []modelfile.Section{modelfile.Array(name+".text", v.text), modelfile.Array(name+".ends", v.ends)}
}

// Load views what Sections or Spellings stored; it cannot be added to. Faults go to file.Err.
func Load(file *modelfile.File, name string) *Vocab {
	v := &Vocab{text: modelfile.Get[byte](file, name+".text"), ends: modelfile.Get[uint32](file, name+".ends")}
	if file.Has(name + ".slots") {
		v.slots = modelfile.Get[slot](file, name+".slots")
	} else if v.Len() > 0 && slices.IsSorted(v.ends) && int(v.ends[v.Len()-1]) == len(v.text) {
		v.slots = make([]slot, 2<<bits.Len(uint(v.Len())))
		for id := range ID(v.Len()) {
			v.place(slot{uint32(Hash(v.Bytes(id))), id + 1})
		}
	}
	if !file.Check(v.consistent(), "bad vocabulary") {
		return &Vocab{}
	}
	return v
}

func (v *Vocab) consistent() bool {
	previous, used := uint32(0), 0
	for _, end := range v.ends {
		if end < previous {
			return false
		}
		previous = end
	}
	for _, s := range v.slots {
		if int(s.idPlus1) > len(v.ends) {
			return false
		}
		used += int(min(s.idPlus1, 1))
	}
	return int(previous) == len(v.text) && used == len(v.ends) &&
		2*used <= len(v.slots) && len(v.slots)&(len(v.slots)-1) == 0
}

func view(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// Hash is a quick hash of short strings. Binary models store its values, so it
// can never change.
func Hash(word []byte) uint64 {
	hash := uint64(len(word))
	for ; len(word) > 8; word = word[8:] {
		hash = Mix(hash, binary.LittleEndian.Uint64(word))
	}
	var tail uint64
	if n := len(word); n >= 4 {
		tail = uint64(binary.LittleEndian.Uint32(word)) | uint64(binary.LittleEndian.Uint32(word[n-4:]))<<32
	} else if n > 0 {
		tail = uint64(word[0]) | uint64(word[n/2])<<8 | uint64(word[n-1])<<16
	}
	return Mix(hash, tail)
}

// Mix folds a value into a hash. Like Hash, it can never change.
func Mix(hash, value uint64) uint64 {
	high, low := bits.Mul64((bits.RotateLeft64(hash, 29)*0x9e3779b97f4a7c15)^value^0x2d358dccaa6c78a5, 0xd6e8feb86659fd93)
	return high ^ low
}

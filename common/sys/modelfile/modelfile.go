// Package modelfile is the container of every binary model: named arrays that
// are used in place from a memory-mapped file.
//
// All numbers are little-endian, and each part starts at a multiple of 64 bytes:
//
//	"phrasepipe\0KIND VERSION\n", padded with zeros to 56 bytes; section count (8)
//	for each section, its name padded with zeros to 56 bytes; its length (8)
//	the sections
//	CRC-32C of everything before it (4)
package modelfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"unsafe"
)

// Magic starts every binary model.
const Magic = "phrasepipe\x00"

const (
	entrySize    = 64
	nameSize     = 56
	checksumSize = 4
)

// Format names a kind of model and the newest version of its layout.
type Format struct {
	Kind    string // one word, such as "language-model"
	Version int
}

// Section is one named array.
type Section struct {
	Name string
	Data []byte
	// Earlier, if not nil, gives EarlierSize bytes that come before Data. It is
	// for an array too large to hold.
	Earlier     io.Reader
	EarlierSize int
}

func (s Section) size() int { return s.EarlierSize + len(s.Data) }

// Array makes a section of values, without copying. T must hold no pointers, no
// implicit padding and no int, whose size varies.
func Array[T any](name string, values []T) Section {
	var zero T
	return Section{Name: name, Data: unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(zero)))}
}

// Write stores the sections.
func (f Format) Write(w io.Writer, sections ...Section) error {
	header := appendEntry(nil, fmt.Sprintf("%s%s %d\n", Magic, f.Kind, f.Version), len(sections))
	for _, section := range sections {
		header = appendEntry(header, section.Name, section.size())
	}
	parts := []io.Reader{bytes.NewReader(header)}
	for _, section := range sections {
		if section.Earlier != nil {
			parts = append(parts, section.Earlier)
		}
		parts = append(parts, bytes.NewReader(section.Data), bytes.NewReader(make([]byte, padded(section.size())-section.size())))
	}
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	if _, err := io.Copy(io.MultiWriter(w, sum), io.MultiReader(parts...)); err != nil {
		return err
	}
	_, err := w.Write(binary.LittleEndian.AppendUint32(nil, sum.Sum32()))
	return err
}

func appendEntry(dst []byte, name string, value int) []byte {
	dst = append(append(dst, name...), make([]byte, nameSize-len(name))...)
	return binary.LittleEndian.AppendUint64(dst, uint64(value))
}

func padded(size int) int { return (size + entrySize - 1) &^ (entrySize - 1) }

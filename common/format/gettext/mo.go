package gettext

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"strings"

	"phrasepipe/common/format/inplace"
	"phrasepipe/common/sys/stream"
)

// The layout is in the gettext manual, "The Format of GNU MO Files". These are the
// offsets of the header's words. Those from segmentTable on exist from minor revision 1.
const (
	revisionWord      = 4
	countWord         = 8
	originalTable     = 12
	translationTable  = 16
	segmentTable      = 32
	dependentCount    = 36
	dependentOriginal = 40
	dependentResult   = 44
)

// IsMO reports whether data starts as an MO file does, in either byte order.
func IsMO(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\xde\x12\x04\x95")) || bytes.HasPrefix(head, []byte("\x95\x04\x12\xde"))
}

// ReadMO reads a compiled catalog in the charset that its header declares.
func ReadMO(in *stream.Reader, opener stream.Opener) (*Catalog, error) {
	data, err := io.ReadAll(in.Raw())
	if err != nil {
		return nil, stream.At(in.Name(), 0, err)
	}
	// Strings may overlap, but not so that a small file fills the memory.
	f := moFile{data: data, order: binary.LittleEndian, budget: 16 * int64(len(data))}
	if len(data) > 0 && data[0] == 0x95 {
		f.order = binary.BigEndian
	}
	entries := f.entries()
	if f.damaged || !IsMO(data) {
		return nil, stream.At(in.Name(), 0, errors.New("the MO file is damaged or cut short; compile it again with msgfmt, or give the PO file"))
	}
	catalog, err := decodeEntries(entries, opener)
	return catalog, stream.At(in.Name(), 0, err)
}

type moEntry struct{ original, translation []byte }

func decodeEntries(entries []moEntry, opener stream.Opener) (_ *Catalog, err error) {
	declared := ""
	for _, e := range entries {
		if len(e.original) == 0 {
			declared = declaredCharset(e.translation)
		}
	}
	charset := opener.Encoding
	if charset == nil {
		if charset, err = inplace.Charset(declared); err != nil {
			return nil, err
		}
	}
	catalog := &Catalog{}
	for _, e := range entries {
		original, badOriginal := inplace.DecodeString(e.original, charset, opener)
		translation, bad := inplace.DecodeString(e.translation, charset, opener)
		if len(e.original) > 0 && max(badOriginal, bad) >= 0 { // a header may spell a name in any charset
			return nil, inplace.Misfit(declared)
		}
		m := Message{Translations: strings.Split(translation, "\x00")}
		context, id, hasContext := strings.Cut(original, "\x04")
		if hasContext {
			m.Context, original = context, id
		}
		m.ID, m.PluralID, m.HasPlural = strings.Cut(original, "\x00")
		catalog.add(m, hasContext)
	}
	return catalog, nil
}

// moFile reads within bounds. After a fault it is damaged, and gives zeros.
type moFile struct {
	data    []byte
	order   binary.ByteOrder
	budget  int64
	damaged bool
}

func (f *moFile) slice(offset, length int64) []byte {
	f.budget -= length
	if f.damaged = f.damaged || f.budget < 0 || offset+length > int64(len(f.data)); f.damaged {
		return nil
	}
	return f.data[offset : offset+length]
}

func (f *moFile) word(offset int64) int64 {
	if word := f.slice(offset, 4); word != nil {
		return int64(f.order.Uint32(word))
	}
	return 0
}

// text reads an entry of a table of lengths and offsets.
func (f *moFile) text(table, index int64) []byte {
	entry := f.word(table) + 8*index
	return f.slice(f.word(entry+4), f.word(entry))
}

func (f *moFile) entries() (entries []moEntry) {
	revision := f.word(revisionWord)
	f.damaged = f.damaged || revision>>16 > 1
	for i := int64(0); i < f.word(countWord); i++ {
		entries = append(entries, moEntry{f.text(originalTable, i), f.text(translationTable, i)})
	}
	for i := int64(0); revision&0xffff > 0 && i < f.word(dependentCount); i++ {
		entries = append(entries, moEntry{f.dependentText(dependentOriginal, i), f.dependentText(dependentResult, i)})
	}
	return entries
}

// dependentText joins a string whose formats depend on the system, and spells them
// as a PO file does: %<PRIu64>.
func (f *moFile) dependentText(table, index int64) (text []byte) {
	const lastSegment = 1<<32 - 1
	at := f.word(f.word(table) + 4*index)
	offset := f.word(at)
	for at += 4; !f.damaged; at += 8 {
		length, segment := f.word(at), f.word(at+4)
		text, offset = append(text, f.slice(offset, length)...), offset+length
		if segment == lastSegment {
			break
		}
		if name := strings.TrimSuffix(string(f.text(segmentTable, segment)), "\x00"); len(name) > 1 {
			text = append(text, "<"+name+">"...)
		} else {
			text = append(text, name...) // the flag I, for local digits
		}
	}
	return bytes.TrimSuffix(text, []byte{0})
}

// Package inplace changes parts of a translator's file and leaves every other
// byte as it was, whatever the file's encoding and line ends.
package inplace

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"phrasepipe/common/sys/stream"
)

// Document is a file in memory, with the edits that wait to be written.
type Document struct {
	Name string
	// Text is the whole file as UTF-8, with its own line ends and without a
	// byte-order mark. Offsets count its bytes.
	Text string

	mark, body []byte
	reads      encoding.Encoding // nil for UTF-8
	writes     encoding.Encoding
	edits      []edit
}

type edit struct {
	start, end int
	text       string
}

// wideEncodings are known by a byte-order mark, or else by a first character that
// is ASCII, as it is in PO and in XML.
var wideEncodings = []struct {
	mark, ascii string // ascii has x for any byte but zero
	encoding    encoding.Encoding
}{
	{"\xff\xfe\x00\x00", "x\x00\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "\x00\x00\x00x", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "x\x00x\x00", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "\x00x\x00x", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// Wide finds whether data is UTF-16 or UTF-32, and the length of its byte-order
// mark. The encoding is nil for anything else, and UTF-8 may have a mark too.
func Wide(data []byte) (_ encoding.Encoding, mark int) {
	if bytes.HasPrefix(data, []byte("\ufeff")) {
		return nil, len("\ufeff")
	}
	shape := bytes.Clone(data[:min(4, len(data))])
	for i, b := range shape {
		if b != 0 {
			shape[i] = 'x'
		}
	}
	for _, wide := range wideEncodings {
		if bytes.HasPrefix(data, []byte(wide.mark)) {
			return wide.encoding, len(wide.mark)
		}
		if string(shape) == wide.ascii {
			return wide.encoding, 0
		}
	}
	return nil, 0
}

// Charset finds the encoding that a file names in ASCII. It is nil for UTF-8, and
// also for UTF-16 and UTF-32, which a file that reads as ASCII cannot be.
func Charset(name string) (encoding.Encoding, error) {
	if strings.HasPrefix(strings.ToLower(name), "utf") {
		return nil, nil
	}
	if found, err := stream.LookupEncoding(name); err == nil {
		return found, nil
	}
	if found, _ := ianaindex.IANA.Encoding(name); found != nil {
		return found, nil
	}
	return nil, fmt.Errorf("the file declares the unknown encoding %s; convert it to UTF-8 with iconv, and declare that", stream.Quote(name))
}

// Decode reads data by its byte-order mark, or else by the opener's encoding, or
// else by the charset that it declares, which is empty for UTF-8.
func Decode(name string, data []byte, declared string, opener stream.Opener) (_ *Document, err error) {
	wide, mark := Wide(data)
	d := &Document{Name: name, mark: data[:mark], body: data[mark:], reads: wide, writes: wide}
	switch {
	case wide != nil || mark > 0:
	case opener.Encoding != nil:
		d.reads, d.writes = opener.Encoding, opener.Encoding
	default:
		if d.reads, err = Charset(declared); err != nil {
			return nil, stream.At(name, 0, err)
		}
		// Reading takes Latin-1 for its superset Windows-1252, as browsers do. Writing must not.
		if d.writes, _ = ianaindex.IANA.Encoding(declared); d.writes == nil || d.reads == nil {
			d.writes = d.reads
		}
	}
	var bad int
	if d.Text, bad = DecodeString(d.body, d.reads, opener); bad >= 0 {
		return nil, d.ErrorAt(bad, Misfit(declared))
	}
	return d, nil
}

// Misfit is the error for bytes that are not in the encoding that a file declares.
func Misfit(declared string) error {
	return fmt.Errorf("the bytes do not fit the encoding %s; correct the file's declaration, name the true one with --encoding, or pass --invalid replace",
		cmp.Or(declared, "UTF-8"))
}

// DecodeString gives data as UTF-8, and the offset there of the first byte that did
// not fit. That is -1 if all did, or if the opener replaces and counts them.
func DecodeString(data []byte, from encoding.Encoding, opener stream.Opener) (text string, bad int) {
	if from == nil && utf8.Valid(data) {
		return string(data), -1
	}
	if from == nil {
		from = unicode.UTF8
	}
	decoded, _ := from.NewDecoder().Bytes(data) // decoders do not fail: they write U+FFFD
	text = string(decoded)
	if again, err := from.NewEncoder().Bytes(decoded); err == nil && bytes.Equal(again, data) {
		return text, -1 // any U+FFFD is the file's own
	}
	if opener.Replaced != nil {
		opener.Replaced.Add(int64(strings.Count(text, "\ufffd")))
		return text, -1
	}
	return text, strings.Index(text, "\ufffd")
}

// Encoding is what the file was read as, or nil for UTF-8.
func (d *Document) Encoding() encoding.Encoding { return d.reads }

// Line is the number of the line that holds an offset.
func (d *Document) Line(offset int) int { return 1 + strings.Count(d.Text[:offset], "\n") }

// ErrorAt places err at the line that holds an offset.
func (d *Document) ErrorAt(offset int, err error) error {
	return stream.At(d.Name, d.Line(offset), err)
}

// LineEnd is the line end in use at an offset.
func (d *Document) LineEnd(offset int) string {
	i := strings.LastIndexByte(d.Text[:offset], '\n')
	if i < 0 {
		i = strings.IndexByte(d.Text, '\n')
	}
	if i > 0 && d.Text[i-1] == '\r' {
		return "\r\n"
	}
	return "\n"
}

// CanWrite reports whether the file's encoding has every character of text.
func (d *Document) CanWrite(text string) bool {
	_, err := d.encode(text)
	return err == nil
}

func (d *Document) encode(text string) (string, error) {
	if d.writes == nil {
		return text, nil
	}
	return d.writes.NewEncoder().String(text)
}

// Replace will put text in place of Text[start:end]. Edits must not overlap, and
// insertions at one place keep their order.
func (d *Document) Replace(start, end int, text string) {
	d.edits = append(d.edits, edit{start, end, text})
}

// Prepend will put text before everything else.
func (d *Document) Prepend(text string) { d.edits = slices.Insert(d.edits, 0, edit{text: text}) }

// Write writes the file with its edits. All else is copied and not encoded again,
// since some encodings have two spellings of a character.
func (d *Document) Write(out io.Writer) error {
	slices.SortStableFunc(d.edits, func(a, b edit) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	result, rest, offset := bytes.Clone(d.mark), d.body, 0
	var decoder *encoding.Decoder
	if d.reads != nil {
		decoder = d.reads.NewDecoder()
	}
	advance := func(to int) (passed []byte) {
		n := to - offset
		if decoder != nil {
			_, n, _ = decoder.Transform(make([]byte, n), rest, true) // it stops when the buffer is full
		}
		passed, rest, offset = rest[:n], rest[n:], to
		return passed
	}
	if d.reads == nil && !utf8.Valid(d.body) {
		rest = []byte(d.Text) // the user asked for invalid bytes to be replaced
	}
	for _, e := range d.edits {
		text, err := d.encode(e.text)
		if err != nil || e.start < offset {
			return d.ErrorAt(e.start, errors.New("the change cannot be written here; convert the file to UTF-8 and try again"))
		}
		result = append(append(result, advance(e.start)...), text...)
		advance(e.end)
	}
	_, err := out.Write(append(result, rest...))
	return err
}

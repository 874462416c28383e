package modelfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"time"
	"unsafe"

	"github.com/edsrzf/mmap-go"

	"phrasepipe/common/sys/stream"
)

// File is a loaded model. Its arrays are read-only and last as long as the
// process.
type File struct {
	Version  int
	name     string
	sections map[string][]byte
	mapping  []byte // nil if the file was read
	err      error
}

// Is reports whether in holds a binary model of any kind.
func Is(in *stream.Reader) bool { return in.HasPrefix(Magic) }

// Open loads the model at path.
func (f Format) Open(path string) (*File, error) {
	in, err := stream.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return f.Load(in)
}

// Load maps in, or reads it if it is compressed or a pipe. It refuses another
// kind of model, a newer version, and a truncated or damaged file.
func (f Format) Load(in *stream.Reader) (*File, error) {
	file := &File{name: in.Name()}
	if !Is(in) {
		if _, err := in.Raw().Read(make([]byte, 1)); err != nil && !errors.Is(err, io.EOF) {
			return nil, file.place(err)
		}
		return nil, file.place(fmt.Errorf("not a phrasepipe %s file; check the path", f.Kind))
	}
	data, err := file.contents(in)
	if err == nil {
		err = file.parse(data, f)
	}
	if err == nil {
		err = verify(data, in.PlainFile())
	}
	if err != nil {
		return nil, file.place(err)
	}
	return file, nil
}

func (f *File) contents(in *stream.Reader) ([]byte, error) {
	if plain := in.PlainFile(); plain != nil {
		if data, err := mmap.Map(plain, mmap.RDONLY, 0); err == nil {
			f.mapping = data
			return data, nil
		}
	}
	return io.ReadAll(in.Raw())
}

// ShedPages is for a huge model whose parts are each used briefly. Every lookup maps
// in its neighbourhood, so that the process would soon hold the whole file; this
// hands the pages back to the system's cache every few seconds.
func (f *File) ShedPages() {
	const huge, interval = 512 << 20, 2 * time.Second
	if len(f.mapping) < huge {
		return
	}
	go func() {
		for range time.Tick(interval) {
			shed(f.mapping)
		}
	}()
}

func damaged(how string) error {
	return fmt.Errorf("the model is truncated or damaged (%s); copy or build it again", how)
}

func (f *File) parse(data []byte, format Format) error {
	if len(data) < entrySize+checksumSize {
		return damaged("no header")
	}
	title, count := entry(data)
	var kind string
	if _, err := fmt.Sscanf(title[min(len(title), len(Magic)):], "%s %d\n", &kind, &f.Version); err != nil {
		return damaged("no kind and version")
	}
	if kind != format.Kind {
		return fmt.Errorf("this is a %s file, where a %s is needed", stream.Quote(kind), format.Kind)
	}
	if f.Version > format.Version {
		return fmt.Errorf("format version %d is newer than this program's %d; upgrade phrasepipe", f.Version, format.Version)
	}
	body := data[:len(data)-checksumSize]
	if count >= uint64(len(body)/entrySize) {
		return damaged("too many sections")
	}
	f.sections = make(map[string][]byte)
	offset := int(count+1) * entrySize
	for i := range int(count) {
		name, size := entry(body[(i+1)*entrySize:])
		if offset > len(body) || size > uint64(len(body)-offset) {
			return damaged("it ends early")
		}
		f.sections[name] = body[offset : offset+int(size)]
		offset += padded(int(size))
	}
	if offset != len(body) {
		return damaged("wrong length")
	}
	return nil
}

// verify checks the sum. The file, if not nil, is the one that data maps.
func verify(data []byte, file *os.File) error {
	size := len(data) - checksumSize
	want, from, mark := binary.LittleEndian.Uint32(data[size:]), io.ReaderAt(bytes.NewReader(data)), seal("")
	if file != nil {
		if from, mark = file, sealFor(file, want); mark.isOn(file) {
			return nil
		}
	}
	if sum, err := parallelChecksum(from, size); err != nil || sum != want {
		return damaged("wrong checksum")
	}
	mark.putOn(file)
	return nil
}

func entry(data []byte) (name string, value uint64) {
	return string(bytes.TrimRight(data[:nameSize], "\x00")), binary.LittleEndian.Uint64(data[nameSize:])
}

// Has reports whether the section exists.
func (f *File) Has(name string) bool {
	_, ok := f.sections[name]
	return ok
}

// Get views a section as an array. If it is missing or of a wrong size, Get
// returns nil and Err reports it.
func Get[T any](f *File, name string) []T {
	var zero T
	data, ok := f.sections[name]
	if size := int(unsafe.Sizeof(zero)); ok && len(data)%size == 0 {
		if len(data) == 0 {
			return nil
		}
		return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/size)
	}
	f.Check(false, "bad section "+name)
	return nil
}

// Check records that the model is damaged, unless ok. It returns whether the
// model is still sound.
func (f *File) Check(ok bool, how string) bool {
	if !ok && f.err == nil {
		f.err = f.place(damaged(how))
	}
	return f.err == nil
}

// Err is the first fault that Get or Check found.
func (f *File) Err() error { return f.err }

func (f *File) place(err error) error { return stream.At(f.name, 0, err) }

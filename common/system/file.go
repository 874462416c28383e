package system

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
)

// File is a file's name, relative to its directory, and what identifies its content.
type File struct {
	Name string
	Size int64
	Sum  uint64 // XXH64
	// ModelSum is the checksum that ends a binary model, and 0 for other files. A
	// model is checked against it as it loads, so opening a system need not read
	// gigabytes twice.
	ModelSum uint32
}

const fileLayout = "%s %d xxh64:%016x crc32c:%08x"

func (f File) String() string {
	return strings.TrimSuffix(fmt.Sprintf(fileLayout, f.Name, f.Size, f.Sum, f.ModelSum), " crc32c:00000000")
}

func parseFile(text string) (f File, err error) {
	_, _ = fmt.Sscanf(text, fileLayout, &f.Name, &f.Size, &f.Sum, &f.ModelSum) // the last may be missing
	if f.String() != text {
		return f, errors.New("needs a name, a size and a checksum; the manifest is damaged, so copy the system again")
	}
	return f, checkOwn(f.Name)
}

// checkOwn refuses a name that leads out of the system's directory.
func checkOwn(name string) error {
	if !filepath.IsLocal(name) || slices.Contains(strings.Split(filepath.ToSlash(name), "/"), "..") {
		return fmt.Errorf("names %s, which is outside the system's directory; a system uses only its own files, so copy it in", stream.Quote(name))
	}
	return nil
}

// Identify reads the file name of dir.
func Identify(dir, name string) (File, error) { return identify(dir, name, true) }

// identify leaves a binary model's Sum at 0, unless asked to be thorough.
func identify(dir, name string, thorough bool) (File, error) {
	path := pathIn(dir, name)
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		err = errors.New("not a regular file")
	}
	if err != nil {
		return File{}, stream.At(path, 0, err)
	}
	file, err := os.Open(path)
	if err != nil {
		return File{}, stream.At(path, 0, err)
	}
	defer func() { _ = file.Close() }()
	f := File{Name: name, Size: info.Size(), ModelSum: modelSum(file, info.Size())}
	if thorough || f.ModelSum == 0 {
		hash := xxhash.New()
		_, err = io.CopyBuffer(hash, struct{ io.Reader }{file}, make([]byte, 256<<10))
		f.Sum = hash.Sum64()
	}
	return f, stream.At(path, 0, err)
}

func modelSum(file io.ReaderAt, size int64) uint32 {
	head, tail := make([]byte, len(modelfile.Magic)), make([]byte, 4)
	if _, err := file.ReadAt(head, 0); err != nil || !bytes.Equal(head, []byte(modelfile.Magic)) {
		return 0
	}
	_, _ = file.ReadAt(tail, size-4)
	return binary.LittleEndian.Uint32(tail)
}

// pathIn is filepath.Join without its dropping of "dir/..", which is wrong where
// dir is a symbolic link.
func pathIn(dir, name string) string {
	if dir == "" || dir == "." {
		return name
	}
	return strings.TrimSuffix(dir, "/") + "/" + name
}

// Share gives the file at from a second name. Binary models and other large files
// are linked where the file system can; files that people edit are copied.
func Share(from, to string) error {
	const large = 1 << 20
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return stream.At(to, 0, err)
	}
	if info, err := os.Lstat(from); err == nil && info.Size() > large && info.Mode().IsRegular() &&
		filepath.Ext(from) != ".ini" && os.Link(from, to) == nil {
		return nil
	}
	source, err := os.Open(from)
	if err != nil {
		return stream.At(from, 0, err)
	}
	defer func() { _ = source.Close() }()
	return writeNew(to, source)
}

func writeNew(path string, content io.Reader) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		_, err = io.Copy(file, content)
		err = errors.Join(err, file.Close())
	}
	return stream.At(path, 0, err)
}

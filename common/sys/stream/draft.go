package stream

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
)

// A draft holds a file's new content until that is whole. It then takes the file's
// name. Where that would show, because the file has other hard links, or an owner
// that we cannot give, or lies in a closed directory, it is copied into the file.
type draft struct {
	file     *os.File
	final    string
	old      fs.FileInfo // nil if there was no such file
	mustCopy bool
}

// drafts holds the unfinished files of this process. Its lock keeps a signal from
// ending the process in the middle of a copy.
var drafts = struct {
	sync.Mutex
	open map[*draft]bool
}{open: map[*draft]bool{}}

// RemoveDrafts deletes every file not committed yet. Call it before exiting.
func RemoveDrafts() {
	drafts.Lock()
	defer drafts.Unlock()
	for d := range drafts.open {
		d.abandon()
		delete(drafts.open, d)
	}
}

func newDraft(final string) (*draft, error) {
	d := &draft{final: final}
	old, err := os.OpenFile(final, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return d, d.create(filepath.Dir(final), 0o666)
	} else if err != nil {
		return nil, err
	}
	defer old.Close() //nolint:errcheck // nothing was written
	if d.old, err = old.Stat(); err != nil {
		return nil, err
	}
	if d.old.Mode()&0o222 == 0 { // the superuser could open it
		return nil, errors.New("the file is read-only; choose another name, or chmod u+w it")
	}
	if err := d.create(filepath.Dir(final), 0o600); errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
		d.mustCopy = true
		return d, d.create(os.TempDir(), 0o600)
	} else if err != nil {
		return nil, err
	}
	d.mustCopy = !d.resemble(old)
	return d, nil
}

func (d *draft) create(dir string, mode fs.FileMode) (err error) {
	const mostKept = 100 // of the name, so that the draft's is legal too
	name := filepath.Base(d.final)
	name = strings.ToValidUTF8(name[:min(len(name), mostKept)], "")
	drafts.Lock()
	defer drafts.Unlock()
	d.file, err = os.OpenFile(filepath.Join(dir, fmt.Sprintf(".%s.%08x.partial", name, rand.Uint32())), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err == nil {
		drafts.open[d] = true
	}
	return err
}

func (d *draft) commit() error {
	defer d.discard()
	drafts.Lock()
	defer drafts.Unlock()
	if !drafts.open[d] {
		return fs.ErrClosed
	}
	if err := d.file.Close(); err != nil {
		return err
	}
	if !d.mustCopy {
		// A file that is mounted on its name cannot be renamed over, but can be written.
		if err := os.Rename(d.file.Name(), d.final); err == nil || d.old == nil {
			return errors.Unwrap(err) // without the draft's name
		}
	}
	return overwrite(d.final, d.file.Name())
}

// overwrite writes the part beyond the old end first, so that a full disk leaves
// the old content as it was.
func overwrite(path, draftPath string) error {
	from, err := os.Open(draftPath)
	if err != nil {
		return err
	}
	defer from.Close() //nolint:errcheck // only read
	to, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	size, sizeErr := from.Seek(0, io.SeekEnd)
	oldSize, oldErr := to.Seek(0, io.SeekEnd)
	copyPart := func(start, end int64) error {
		_, err := io.Copy(io.NewOffsetWriter(to, start), io.NewSectionReader(from, start, max(end-start, 0)))
		return err
	}
	if err = errors.Join(sizeErr, oldErr); err == nil {
		if err = copyPart(oldSize, size); err != nil {
			_ = to.Truncate(oldSize)
		} else if err = copyPart(0, min(oldSize, size)); err == nil {
			err = to.Truncate(size)
		}
	}
	if closeErr := to.Close(); err == nil {
		err = closeErr
	}
	return err
}

func (d *draft) discard() {
	drafts.Lock()
	defer drafts.Unlock()
	if drafts.open[d] {
		_ = d.file.Close()
		_ = os.Remove(d.file.Name())
		delete(drafts.open, d)
	}
}

package stream

import (
	"cmp"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

func shareDescriptor(string) (*os.File, error) { return nil, errors.ErrUnsupported }

// resemble leaves the draft with its folder's access list, which most files have.
func (d *draft) resemble(*os.File) bool { return true }

// abandon closes the draft first, since an open file cannot be removed.
func (d *draft) abandon() { _, _ = d.file.Close(), os.Remove(d.file.Name()) }

// IsClosedPipe reports whether a write failed because its reader has gone.
func IsClosedPipe(err error) bool {
	return errors.Is(err, windows.ERROR_NO_DATA) || errors.Is(err, windows.ERROR_BROKEN_PIPE) || errors.Is(err, windows.ERROR_PIPE_NOT_CONNECTED)
}

// CreateNameless makes a file that not even a kill leaves behind, in dir or else in the
// system's temporary directory.
func CreateNameless(dir string) (*os.File, error) {
	const flags = os.O_RDWR | os.O_CREATE | os.O_EXCL | windows.FILE_FLAG_DELETE_ON_CLOSE
	return os.OpenFile(filepath.Join(cmp.Or(dir, os.TempDir()), "phrasepipe-"+rand.Text()), flags, 0o600)
}

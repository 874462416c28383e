//go:build unix

package stream

import (
	"errors"
	"os"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// shareDescriptor writes where the caller's own writes would go. Opening the name
// again would start at the beginning of the file.
func shareDescriptor(number string) (*os.File, error) {
	fd, _ := strconv.Atoi(number)
	flags, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0)
	mode, _ := unix.FcntlInt(uintptr(fd), unix.F_GETFL, 0)
	inherited := err == nil && flags&unix.FD_CLOEXEC == 0
	if !inherited || mode&unix.O_ACCMODE == unix.O_RDONLY {
		return nil, errors.New("the descriptor is not open for writing")
	}
	if fd, err = unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0); err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), number), nil
}

// resemble gives the draft the old file's owner, mode and attributes, which hold
// its access list. It reports whether the draft can now pass for that file.
func (d *draft) resemble(old *os.File) bool {
	stat, ok := d.old.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink == 1 &&
		d.file.Chown(int(stat.Uid), int(stat.Gid)) == nil &&
		d.file.Chmod(d.old.Mode().Perm()) == nil &&
		copyAttributes(int(d.file.Fd()), int(old.Fd())) == nil
}

func copyAttributes(to, from int) error {
	const most = 64 << 10
	names, value := make([]byte, most), make([]byte, most)
	n, err := unix.Flistxattr(from, names)
	if err != nil {
		return nil //nolint:nilerr // the file system has none
	}
	for name := range strings.FieldsFuncSeq(string(names[:n]), func(r rune) bool { return r == 0 }) {
		n, err := unix.Fgetxattr(from, name, value)
		if err == nil {
			err = unix.Fsetxattr(to, name, value[:n], 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// abandon removes a draft that another goroutine may be writing to.
func (d *draft) abandon() { _ = os.Remove(d.file.Name()) }

// IsClosedPipe reports whether a write failed because its reader has gone.
func IsClosedPipe(err error) bool { return errors.Is(err, syscall.EPIPE) }

// CreateNameless makes a file that not even a kill leaves behind, in dir or else in the
// system's temporary directory.
func CreateNameless(dir string) (*os.File, error) {
	file, err := os.CreateTemp(dir, "phrasepipe-*")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

//go:build unix

package modelfile

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

func shed(mapping []byte) { _ = unix.Madvise(mapping, unix.MADV_DONTNEED) }

func fileNumber(info os.FileInfo) (uint64, bool) {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return 0, false
	}
	return stat.Ino, true
}

func (s seal) isOn(file *os.File) bool {
	found := make([]byte, len(s)+1)
	n, err := unix.Fgetxattr(int(file.Fd()), sealAttribute, found)
	return s != "" && err == nil && seal(found[:n]) == s
}

func (s seal) putOn(file *os.File) {
	if s != "" {
		_ = unix.Fsetxattr(int(file.Fd()), sealAttribute, []byte(s), 0)
	}
}

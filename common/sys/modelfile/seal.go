package modelfile

import (
	"fmt"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// Summing gigabytes would take longer than translating. So a large file that has
// passed the check gets a seal: an extended attribute that names the file, its
// length, time and sum. Any write, and any copy, breaks it. Where attributes
// cannot be written, every opening checks.
const (
	sealAttribute = "user.phrasepipe.checked"
	leastSealed   = 16 << 20
)

// seal is what the attribute must say; it is empty for a file not worth sealing.
type seal string

func sealFor(file *os.File, sum uint32) seal {
	info, err := file.Stat()
	if err != nil || info.Size() < leastSealed {
		return ""
	}
	// A write within the same tick of the file system's clock would go unseen.
	tick := 20 * time.Millisecond
	if info.ModTime().Nanosecond() == 0 {
		tick = 2 * time.Second
	}
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok || time.Since(info.ModTime()) < tick {
		return ""
	}
	return seal(fmt.Sprint(stat.Ino, info.Size(), info.ModTime().UnixNano(), sum))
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

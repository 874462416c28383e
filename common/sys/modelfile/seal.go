package modelfile

import (
	"fmt"
	"os"
	"time"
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
	number, ok := fileNumber(info)
	if !ok || time.Since(info.ModTime()) < tick {
		return ""
	}
	return seal(fmt.Sprint(number, info.Size(), info.ModTime().UnixNano(), sum))
}

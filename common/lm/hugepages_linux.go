package lm

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// makeTable allocates an array that is read at random, on huge pages if it is
// large: with small ones, nearly every lookup would also miss the TLB.
func makeTable[T node | bucket | float32](length int) []T {
	const large = 4 << 20
	values := make([]T, length)
	var value T
	if size := length * int(unsafe.Sizeof(value)); size >= large {
		data := unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size)
		toPage := int(-uintptr(unsafe.Pointer(&values[0])) % uintptr(os.Getpagesize()))
		_ = unix.Madvise(data[toPage:], unix.MADV_HUGEPAGE) // only advice
	}
	return values
}

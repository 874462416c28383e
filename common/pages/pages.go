// Package pages allocates large arrays on huge pages where the system has them.
// That saves a page fault for every 4 KiB, and most TLB misses of random access.
package pages

import (
	"os"
	"unsafe"
)

const hugePageSize = 2 << 20

// Make is make for an array that may be large and is used at random.
func Make[T any](length int) []T {
	values := make([]T, length)
	var value T
	if size := length * int(unsafe.Sizeof(value)); size >= hugePageSize {
		start := unsafe.Pointer(&values[0])
		toPage := int(-uintptr(start) % uintptr(os.Getpagesize()))
		AdviseHuge(unsafe.Slice((*byte)(start), size)[toPage:])
	}
	return values
}

// Package hugepages asks the system for huge pages where it gives them on request.
// That saves a page fault for every 4 KiB, and most TLB misses of random access.
package hugepages

import "unsafe"

const hugePageSize = 2 << 20

// Make is make for an array that may be large and is used at random.
func Make[T any](length int) []T {
	var value T
	each := int(unsafe.Sizeof(value))
	if length*each < hugePageSize/8 {
		return make([]T, length)
	}
	// Only whole, aligned pages can be huge. The slack around them is never touched.
	size := ((length+1)*each + hugePageSize - 1) &^ (hugePageSize - 1)
	values := make([]T, (size+hugePageSize)/each+1)
	start := unsafe.Pointer(&values[0])
	toPage := int(-uintptr(start) % hugePageSize)
	AdviseHuge(unsafe.Slice((*byte)(start), toPage+size)[toPage:])
	return values[(toPage+each-1)/each:][:length:length]
}

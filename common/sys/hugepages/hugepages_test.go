package hugepages

import (
	"slices"
	"testing"
	"unsafe"
)

func TestMakeStartsLargeArraysOnAHugePage(t *testing.T) {
	type odd [3]uint32
	for _, length := range []int{0, 5, 30_000, hugePageSize / 12, hugePageSize/12 + 1, 1 << 20} {
		values := Make[odd](length)
		if len(values) != length || cap(values) != length || slices.ContainsFunc(values, func(v odd) bool { return v != odd{} }) {
			t.Fatalf("length %d: got %d of %d, or not zeros", length, len(values), cap(values))
		}
		if length > 5 && uintptr(unsafe.Pointer(&values[0]))%hugePageSize >= unsafe.Sizeof(odd{}) {
			t.Errorf("length %d: starts at %p", length, &values[0])
		}
	}
}

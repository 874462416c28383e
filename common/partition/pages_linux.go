package partition

import "golang.org/x/sys/unix"

// adviseHugePages saves a page fault for every 4 KiB of records, and most of the
// TLB misses of writing to hundreds of bins at once.
func adviseHugePages(slab []byte) { _ = unix.Madvise(slab, unix.MADV_HUGEPAGE) }

package hugepages

import "golang.org/x/sys/unix"

// AdviseHuge asks for huge pages under data, which starts on a page.
func AdviseHuge(data []byte) { _ = unix.Madvise(data, unix.MADV_HUGEPAGE) } // only advice

//go:build !linux

package hugepages

// AdviseHuge asks for huge pages under data, which starts on a page.
func AdviseHuge([]byte) {}

//go:build !linux

package partition

func adviseHugePages([]byte) {}

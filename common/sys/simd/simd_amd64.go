package simd

import "golang.org/x/sys/cpu"

const blockSize = 32

// vectorized is how many of n values the assembly takes.
func vectorized(n int) int {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		return n &^ (blockSize - 1)
	}
	return 0
}

//go:noescape
func dotBlocks(a, b *float32, n int) float32

//go:noescape
func addScaledBlocks(dst, values *float32, n int, factor float32)

//go:noescape
func rectifyBlocks(values, gates *float32, n int)

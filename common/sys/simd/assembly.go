//go:build amd64 || arm64

package simd

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Vectorized tells whether the assembly is in use; every arm64 has NEON. Only tests change it.
var Vectorized = runtime.GOARCH == "arm64" || cpu.X86.HasAVX2 && cpu.X86.HasFMA

const blockSize = 32

// vectorized is how many of n values the assembly takes.
func vectorized(n int) int {
	if Vectorized {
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

//go:noescape
func scaleLanes(dst, values *float32, n int, factor float32)

//go:noescape
func multiplyLanes(dst, a, b *float32, n int, factor float32)

//go:noescape
func softmaxLanes(values *float32, n int, constants *[9]float32) (largest, sum float32)

//go:noescape
func multiplyTile(t *tile, c, a, b *float32)

//go:noescape
func transposeStrip(to, from *float32, stride, n int)

//go:noescape
func copyStrip(to, from *float32, stride, n int)

//go:noescape
func addPackedLanes(dst *float32, packed *byte, n, bits int, step, lowest float32)

//go:build !amd64 && !arm64

package simd

// Vectorized tells whether the assembly is in use.
var Vectorized = false

func vectorized(int) int { return 0 }

func dotBlocks(_, _ *float32, _ int) float32 { panic("unreachable") }

func addScaledBlocks(_, _ *float32, _ int, _ float32) { panic("unreachable") }

func rectifyBlocks(_, _ *float32, _ int) { panic("unreachable") }

func scaleLanes(_, _ *float32, _ int, _ float32) { panic("unreachable") }

func multiplyLanes(_, _, _ *float32, _ int, _ float32) { panic("unreachable") }

func softmaxLanes(*float32, int, *[9]float32) (_, _ float32) { panic("unreachable") }

func multiplyTile(_ *tile, _, _, _ *float32) { panic("unreachable") }

func transposeStrip(_, _ *float32, _, _ int) { panic("unreachable") }

func copyStrip(_, _ *float32, _, _ int) { panic("unreachable") }

func addPackedLanes(_ *float32, _ *byte, _, _ int, _, _ float32) { panic("unreachable") }

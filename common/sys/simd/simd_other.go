//go:build !amd64

package simd

func vectorized(int) int { return 0 }

func dotBlocks(_, _ *float32, _ int) float32 { panic("unreachable") }

func addScaledBlocks(_, _ *float32, _ int, _ float32) { panic("unreachable") }

func rectifyBlocks(_, _ *float32, _ int) { panic("unreachable") }

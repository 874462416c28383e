//go:build !linux

package lm

func makeTable[T node | bucket | float32](length int) []T { return make([]T, length) }

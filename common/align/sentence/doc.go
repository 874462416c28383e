// Package sentence finds which lines of two documents translate each other.
package sentence

// The sides of a pair. The opposite of a side is 1-side.
const (
	source = 0
	target = 1
)

package lm

import "phrasepipe/common/pages"

// Joiner is Concat with a memory. A decoder meets the same boundaries over and
// over, and this cache, unlike the model, fits in the processor's. Each
// goroutine needs its own.
type Joiner struct {
	model *Model
	joins *[1 << joinBits]join
}

const joinBits = 14

type join struct {
	a, b, ab   Fragment
	correction float32
	_          uint32 // so that none lies across two cache lines
}

// NewJoiner makes an empty cache.
func (m *Model) NewJoiner() *Joiner {
	return &Joiner{m, (*[1 << joinBits]join)(pages.Make[join](1 << joinBits))}
}

// Concat gives what the model's Concat does.
func (j *Joiner) Concat(a, b Fragment) (correction float32, ab Fragment) {
	if a.Left == 0 {
		return 0, b
	}
	if b.Left == 0 {
		return 0, a
	}
	// The far end of a closed fragment plays no part, and comes through unchanged.
	farLeft, farRight := a.Left&^closed&uint32(int32(a.Left)>>31), b.Right&State(int32(b.Left)>>31)
	a.Left, b.Right = a.Left^farLeft, b.Right^farRight
	known := &j.joins[(uint64(a.Right)<<32|uint64(b.Left))*0x9e3779b97f4a7c15>>(64-joinBits)]
	if known.a != a || known.b != b {
		known.a, known.b = a, b
		known.correction, known.ab = j.model.Concat(a, b)
	}
	return known.correction, Fragment{known.ab.Left | farLeft, known.ab.Right | farRight}
}

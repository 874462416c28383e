package ngram

import "phrasepipe/common/sys/hugepages"

// Joiner is Concat with a memory. A decoder meets the same boundaries over and
// over, and this cache, unlike the model, fits in the processor's. Each
// goroutine needs its own.
type Joiner struct {
	model  *Model
	joins  *[1 << joinBits]join
	misses int64
}

const joinBits = 14

// join holds no more than it must, since its size decides how fast it is found.
// The far end of a closed fragment plays no part, and comes through unchanged.
type join struct {
	boundary   uint64
	correction float32
	// end is the result's Right if b is open, and otherwise its Left if a is.
	end uint32
}

// NewJoiner makes an empty cache.
func (m *Model) NewJoiner() *Joiner {
	return &Joiner{model: m, joins: (*[1 << joinBits]join)(hugepages.Make[join](1 << joinBits))}
}

// isClosed has all bits set, or none.
func (f Fragment) isClosed() uint32 { return uint32(int32(f.Left) >> 31) }

// boundaryOf is all of a and b that plays a part. An open fragment is known by its Left.
func boundaryOf(a, b Fragment) uint64 {
	return uint64(a.Left&^a.isClosed()|(uint32(a.Right)|closed)&a.isClosed())<<32 | uint64(b.Left)
}

// Concat gives what the model's Concat does.
func (j *Joiner) Concat(a, b Fragment) (correction float32, ab Fragment) {
	if a.Left == 0 || b.Left == 0 {
		return 0, Fragment{a.Left | b.Left, a.Right | b.Right}
	}
	boundary := boundaryOf(a, b)
	known := &j.joins[boundary*0x9e3779b97f4a7c15>>(64-joinBits)]
	if known.boundary == boundary {
		return known.correction, Fragment{a.Left&a.isClosed() | known.end&^a.isClosed(), State(uint32(b.Right)&b.isClosed() | known.end&^b.isClosed())}
	}
	j.misses++
	correction, ab = j.model.Concat(a, b)
	if a.isClosed()|b.isClosed() != 0 { // or else both ends change, which is rare
		known.boundary, known.correction, known.end = boundary, correction, ab.Left&b.isClosed()|uint32(ab.Right)&^b.isClosed()
	}
	return correction, ab
}

package simd

import "math"

// PackedBlock is how many values fill eight bytes at one bit each. A packed vector is a
// whole number of such blocks.
const PackedBlock = 64

// Pack appends values at 1, 2, 4 or 8 bits each, as evenly spaced levels around zero that
// are step apart. Eight bytes hold a value for each lane, and then in their higher bits
// the next eight values.
func Pack(dst []byte, values []float32, bits int, step float32) []byte {
	top := float64(int(1)<<bits - 1)
	start := len(dst)
	dst = append(dst, make([]byte, len(values)*bits/8)...)
	for i, value := range values {
		level := byte(min(max(math.Round(float64(value/step)+top/2), 0), top))
		at, shift := packedPlace(i, bits)
		dst[start+at] |= level << shift
	}
	return dst
}

func packedPlace(i, bits int) (at, shift int) {
	bit := i / lanes * bits
	return bit/8*lanes + i%lanes, bit % 8
}

// AddPacked adds to dst a vector of its length from Pack, as if that had been given this step.
func AddPacked(dst []float32, step float32, packed []byte, bits int) {
	packed = packed[:len(dst)*bits/8]
	mask := byte(int(1)<<bits - 1)
	lowest := -step * float32(mask) / 2
	if Vectorized {
		addPackedLanes(&dst[0], &packed[0], len(packed), bits, step, lowest)
		return
	}
	for i := 0; i < len(dst); i += lanes {
		at, shift := packedPlace(i, bits)
		for lane, levels := range packed[at:][:lanes] {
			dst[i+lane] += lowest + step*float32(levels>>shift&mask)
		}
	}
}

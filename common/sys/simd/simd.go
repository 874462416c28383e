// Package simd has the inner loops of the neural models, in AVX2 or NEON where the
// processor has one and in plain Go elsewhere. They round differently.
package simd

// Dot is the inner product. b must be at least as long as a.
func Dot(a, b []float32) float32 {
	n := vectorized(len(a))
	sum := dotPortable(a[n:], b[n:len(a)])
	if n > 0 {
		sum += dotBlocks(&a[0], &b[0], n)
	}
	return sum
}

// AddScaled adds factor × values to dst.
func AddScaled(dst []float32, factor float32, values []float32) {
	n := vectorized(len(dst))
	addScaledPortable(dst[n:], factor, values[n:len(dst)])
	if n > 0 {
		addScaledBlocks(&dst[0], &values[0], n, factor)
	}
}

// Rectify zeroes each of values whose gate is not positive.
func Rectify(values, gates []float32) {
	n := vectorized(len(values))
	rectifyPortable(values[n:], gates[n:len(values)])
	if n > 0 {
		rectifyBlocks(&values[0], &gates[0], n)
	}
}

func dotPortable(a, b []float32) (sum float32) {
	for i, value := range a {
		sum += value * b[i]
	}
	return sum
}

func addScaledPortable(dst []float32, factor float32, values []float32) {
	for i, value := range values {
		dst[i] += factor * value
	}
}

func rectifyPortable(values, gates []float32) {
	for i, gate := range gates {
		if !(gate > 0) {
			values[i] = 0
		}
	}
}

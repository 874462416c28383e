package simd

import "math"

// lanes is how many values an AVX2 register holds, or two of NEON's.
const lanes = 8

// inLanes is how many of n values the assembly takes, a register at a time.
func inLanes(n int) int {
	if Vectorized {
		return n &^ (lanes - 1)
	}
	return 0
}

// Scale sets dst to factor × values.
func Scale(dst []float32, factor float32, values []float32) {
	n := inLanes(len(dst))
	for i, value := range values[n:len(dst)] {
		dst[n+i] = factor * value
	}
	if n > 0 {
		scaleLanes(&dst[0], &values[0], n, factor)
	}
}

// Multiply sets each of dst to factor × a × b.
func Multiply(dst []float32, factor float32, a, b []float32) {
	n := inLanes(len(dst))
	a, b = a[:len(dst)], b[:len(dst)]
	for i := n; i < len(dst); i++ {
		dst[i] = factor * a[i] * b[i]
	}
	if n > 0 {
		multiplyLanes(&dst[0], &a[0], &b[0], n, factor)
	}
}

// negligible is how far below the largest value Softmax starts to give zero. That
// keeps later products clear of subnormal numbers, which are slow.
const negligible = -40

// Softmax turns scores into probabilities. The log of what it divided their
// exponentials by is largest + ln(sum).
func Softmax(values []float32) (largest, sum float32) {
	if inLanes(len(values)) == len(values) {
		return softmaxLanes(&values[0], len(values), &expConstants)
	}
	largest = values[0]
	for _, value := range values {
		largest = max(largest, value)
	}
	for i, value := range values {
		if values[i] = 0; value-largest > negligible {
			values[i] = float32(math.Exp(float64(value - largest)))
			sum += values[i]
		}
	}
	Scale(values, 1/sum, values)
	return largest, sum
}

// The assembly takes e^x as 2^n × 2^f, with n whole and f within ±1/2. These are
// its cutoff, log2(e), and the Taylor series of 2^f from the sixth power down.
var expConstants = [9]float32{negligible, math.Log2E, 1.5403530e-4, 1.3333558e-3, 9.6181291e-3, 5.5504109e-2, 0.24022651, math.Ln2, 1}

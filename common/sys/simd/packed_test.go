package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestPackedValuesAreWithinHalfAStep(t *testing.T) {
	eachKernel(func(name string) {
		for _, bits := range []int{1, 2, 4, 8} {
			const step = 0.25
			random, values, sums := rand.New(rand.NewPCG(1, 1)), make([]float32, 3*PackedBlock), make([]float32, 3*PackedBlock)
			for i := range values {
				values[i], sums[i] = (random.Float32()-0.5)*step*float32(int(1)<<bits), float32(i)
			}
			AddPacked(sums, 2*step, Pack([]byte{7}, values, bits, step)[1:], bits)
			for i, sum := range sums {
				if got := (sum - float32(i)) / 2; math.Abs(float64(got-values[i])) > step/2+1e-4 {
					t.Fatalf("%s, %d bits: value %d is %g, want %g", name, bits, i, got, values[i])
				}
			}
		}
	})
}

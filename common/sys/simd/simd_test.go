package simd

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Small whole numbers are exact in any order of summation.
func TestAgreesWithPortableLoops(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	draw := func(n int) []float32 {
		values := make([]float32, n+1)
		for i := range values {
			values[i] = float32(random.IntN(21) - 10)
		}
		return values[1:] // unaligned
	}
	for n := range 140 {
		a, b := draw(n), draw(n)
		if got, want := Dot(a, b), dotPortable(a, b); got != want {
			t.Errorf("Dot of %d: %v, want %v", n, got, want)
		}
		want := slices.Clone(a)
		AddScaled(a, 3, b)
		if addScaledPortable(want, 3, b); !slices.Equal(a, want) {
			t.Errorf("AddScaled of %d: %v, want %v", n, a, want)
		}
		Rectify(a, b)
		if rectifyPortable(want, b); !slices.Equal(a, want) {
			t.Errorf("Rectify of %d: %v, want %v", n, a, want)
		}
	}
}

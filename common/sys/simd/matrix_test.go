package simd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// eachKernel runs f with the assembly, where there is any, and without it.
func eachKernel(f func(name string)) {
	defer func(was bool) { Vectorized = was }(Vectorized)
	if Vectorized {
		f("avx2")
	}
	Vectorized = false
	f("portable")
}

// wholeNumbers makes a matrix whose products are exact, with spare columns beside it.
func wholeNumbers(random *rand.Rand, rows, cols, spare int) Matrix {
	m := Shape(make([]float32, rows*(cols+spare)), rows, cols+spare)
	for i := range m.Data {
		m.Data[i] = float32(random.IntN(21) - 10)
	}
	return m.ColRange(spare, spare+cols)
}

func transpose(m Matrix) Matrix {
	t := Shape(make([]float32, m.Rows*m.Cols), m.Cols, m.Rows)
	for i := range m.Rows {
		for j, value := range m.Row(i) {
			t.Row(j)[i] = value
		}
	}
	return t
}

func TestProductAgainstItsDefinition(t *testing.T) {
	eachKernel(func(name string) {
		rapid.Check(t, func(t *rapid.T) {
			random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
			rows, depth, cols := 1+random.IntN(blockRows+9), 1+random.IntN(blockDepth+50), Panel*(1+random.IntN(3))
			mode, layout := Mode(random.IntN(4)), random.IntN(3)
			if layout == 2 {
				depth = Padded(depth)
			}
			a, b, c := wholeNumbers(random, rows, depth, 1), wholeNumbers(random, depth, cols, 2), wholeNumbers(random, rows, cols, 3)
			want := c
			want.Data = slices.Clone(c.Data)
			for i := range rows {
				if mode&Add == 0 {
					clear(want.Row(i))
				}
				for k, value := range a.Row(i) {
					addScaledPortable(want.Row(i), value, b.Row(k))
				}
			}
			factor := b.InPlace()
			switch room := make([]float32, depth*cols); layout {
			case 1:
				factor = b.Pack(room)
			case 2:
				factor = transpose(b).PackTransposed(room)
			}
			if mode&TransposeLeft != 0 {
				a = transpose(a)
			}
			if Product(c, a, factor, mode); !slices.Equal(c.Data, want.Data) {
				t.Fatalf("%s: wrong product of %d × %d × %d in mode %d, layout %d", name, rows, depth, cols, mode, layout)
			}
		})
	})
}

func TestElementwise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	eachKernel(func(name string) {
		for n := 1; n < 70; n++ {
			a, b := wholeNumbers(random, 1, n, 1).Row(0), wholeNumbers(random, 1, n, 1).Row(0)
			scaled, multiplied, scores := make([]float32, n), make([]float32, n), make([]float32, n)
			Scale(scaled, 3, a)
			Multiply(multiplied, 2, a, b)
			var total float64
			for i := range scores {
				if scores[i] = 500 + 30*random.Float32(); i%5 == 4 {
					scores[i] = -1e30
				}
				total += math.Exp(float64(scores[i]))
			}
			shares := slices.Clone(scores)
			largest, sum := Softmax(shares)
			if got := float64(largest) + math.Log(float64(sum)); math.Abs(got-math.Log(total)) > 1e-5 {
				t.Errorf("%s: the log of the sum of %d is %v, want %v", name, n, got, math.Log(total))
			}
			for i := range n {
				share := math.Exp(float64(scores[i])) / total
				if scaled[i] != 3*a[i] || multiplied[i] != 2*a[i]*b[i] || !(math.Abs(float64(shares[i])-share) <= 1e-5*share) {
					t.Fatalf("%s, %d of %d: %v and %v from %v and %v; share %v, want %v", name, i, n, scaled[i], multiplied[i], a[i], b[i], shares[i], share)
				}
			}
		}
	})
}

// The shapes are the attention model's: a layer, its output, and their gradients.
func BenchmarkProduct(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	eachKernel(func(name string) {
		for _, shape := range []struct {
			rows, depth, cols int
			mode              Mode
		}{{500, 128, 384, Set}, {500, 384, 128, Set}, {192, 128, 2400, Set}, {128, 500, 384, Add | TransposeLeft}, {2400, 192, 128, Add | TransposeLeft}} {
			left, c := wholeNumbers(random, shape.rows, shape.depth, 0), wholeNumbers(random, shape.rows, shape.cols, 0)
			if shape.mode&TransposeLeft != 0 {
				left = transpose(left)
			}
			right := wholeNumbers(random, shape.depth, shape.cols, 0).Pack(make([]float32, shape.depth*shape.cols))
			b.Run(fmt.Sprintf("%s/%dx%dx%d", name, shape.rows, shape.depth, shape.cols), func(b *testing.B) {
				for b.Loop() {
					Product(c, left, right, shape.mode)
				}
				b.ReportMetric(2*float64(b.N)*float64(shape.rows*shape.depth*shape.cols)/float64(b.Elapsed()), "GFLOPS")
			})
		}
	})
}

func BenchmarkSoftmax(b *testing.B) {
	values := make([]float32, 2400)
	eachKernel(func(name string) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Softmax(values)
			}
		})
	})
}

package number

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestAppendKeepsItsDigits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20000 {
		value, digits := random.NormFloat64()*math.Pow(10, float64(random.IntN(20)-10)), 1+random.IntN(12)
		text := string(Append(nil, value, digits))
		back, err := strconv.ParseFloat(text, 64)
		if err != nil || math.Abs(back-value) > 5.001*math.Pow(10, -float64(digits))*math.Abs(value) || strings.Contains(text, "+") {
			t.Fatalf("%v to %d digits is %s", value, digits, text)
		}
	}
	for value, want := range map[float64]string{0: "0", -0.5: "-0.5", 100: "100", 0.9999999: "1", 0.001234567: "0.00123457", 2e7: "20000000"} {
		if got := string(Append(nil, value, 6)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzFloatAgreesWithStrconv(f *testing.F) {
	for _, seed := range []string{"0", "-1.25", ".5", "5.", ".", "-", "", "1e-3", "NaN", "-Inf", "0.1234567890123", "1.2.3"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		want, wantErr := strconv.ParseFloat(text, 64)
		valid := wantErr == nil && !math.IsNaN(want) && !math.IsInf(want, 0)
		if got, err := Float([]byte(text)); (err == nil) != valid || valid && got != want {
			t.Fatalf("%q: got %v, %v; want %v, %v", text, got, err, want, wantErr)
		}
	})
}

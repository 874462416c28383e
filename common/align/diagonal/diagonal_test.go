package diagonal

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func answer(t *testing.T, m Model, table, line string) string {
	t.Helper()
	var err error
	m.Table, err = ReadTable(stream.FromString("table", table))
	testkit.Check(t, err)
	got, err := m.Lines()(nil, []byte(line), 0)
	testkit.Check(t, err)
	return string(got)
}

// With λ = 2 ln 3, the nearer of two positions is three times as likely as the other.
func TestWorkedExample(t *testing.T) {
	table := fmt.Sprintf("a\tx\t%v\nb\tx\t0\nb\ty\t%[1]v\n<eps>\ty\t0\n", math.Log(0.1))
	m := Model{Tension: 2 * math.Log(3), Null: 0.2, LengthRatio: 0.975}
	x, y, length := 0.8*(0.75*0.1+0.25*1), 0.2*1+0.8*0.75*0.1, 2*math.Exp(-2)
	if got, want := answer(t, m, table, "a b\tx y\tnote"), fmt.Sprintf("a b\tx y\t1-0\t%.6g\tnote", math.Log(x*y*length)); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	m.Reverse = true
	if got := answer(t, m, table, "x y\ta b"); !strings.HasPrefix(got, "x y\ta b\t0-1\t") {
		t.Errorf("in reverse: %q", got)
	}
}

func FuzzReadTable(f *testing.F) {
	f.Add("a\tx\t-0.5\n<eps>\ty\t-1e-3\n", "a b ||| x y")
	f.Fuzz(func(t *testing.T, text, line string) {
		table, err := ReadTable(stream.FromString("table", text))
		if err != nil {
			return
		}
		m := Model{Table: table, Tension: 4, Null: 0.08, LengthRatio: 1}
		if got, err := m.Lines()(nil, []byte(line), 0); err == nil {
			testkit.Check(t, new(corpus.AlignedPair).Parse(got))
		}
	})
}

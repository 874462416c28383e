package ngram

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"phrasepipe/common/sys/testkit"
)

func compacted(t testing.TB, m *Model) string {
	t.Helper()
	var out bytes.Buffer
	testkit.Check(t, m.WriteCompact(&out, 2))
	return out.String()
}

// The random models have so few different numbers that none is rounded.
func TestCompactScoresMatchTheDefinition(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 2))
		naive, text := randomModel(random)
		exact := mustLoad(t, naive.arpa(), 1)
		data := compacted(t, exact)
		m := mustLoad(t, data, 1)
		if compiled(t, m) != data {
			t.Fatal("compiling again changed the bytes")
		}
		for range 20 {
			words := randomSentence(random, text)
			want, _ := scoreInOrder(exact, exact.BeginState(), words)
			inOrder, _ := scoreInOrder(m, m.BeginState(), words)
			inside, fragment := bracket(m, random, words)
			correction, _ := m.Concat(m.Start(), fragment)
			if inOrder != want || inside+correction != want || scoreInBatch(m, words, 3) != want {
				t.Fatalf("seed %d: %v scores %g and %g, want %g", seed, words, inOrder, inside+correction, want)
			}
		}
	}
}

func TestCompactFormRoundsLittle(t *testing.T) {
	const words = 60
	random := rand.New(rand.NewPCG(1, 1))
	naive := naiveModel{order: 2, probs: map[string]float64{"<s>": -99, "</s>": -1}}
	for i := range words * words {
		naive.probs[fmt.Sprint("w", i/words)], naive.probs[fmt.Sprint("w", i/words, " w", i%words)] = -2, -5*random.Float64()
	}
	naive.probs["w0 w0"] = -99
	m := mustLoad(t, compacted(t, mustLoad(t, naive.arpa(), 1)), 1)
	for ngram, want := range naive.probs {
		if got, _ := scoreInOrder(m, 0, strings.Fields(ngram)); strings.Contains(ngram, " ") && math.Abs(float64(got)+2-want) > 0.03 {
			t.Fatalf("%s scores %g, want %g", ngram, got+2, want)
		}
	}
}

// A decoder's workers change over at moments of their own, so not one bit may differ.
func TestUnpackingChangesNoScore(t *testing.T) {
	text := strings.Fields(kenLMFile(t, "text"))
	m := mustLoad(t, compacted(t, mustLoad(t, kenLMFile(t, "model.arpa"), 1)), 1)
	joiner := m.NewJoiner()
	if joiner.IsOutdone() || m.Quickest() != m {
		t.Fatal("the model was unpacked before any work")
	}
	if joiner.misses = 1 << 20; !joiner.IsOutdone() || m.Quickest().store != nil || m.Quickest().NewJoiner().IsOutdone() {
		t.Fatal("the model was not unpacked, once and for all")
	}
	fragments := map[Fragment]Fragment{}
	for seed := range uint64(2000) {
		words := randomSentence(rand.New(rand.NewPCG(seed, 1)), text)
		want, packed := bracket(m, rand.New(rand.NewPCG(seed, 2)), words)
		got, unpacked := bracket(m.Quickest(), rand.New(rand.NewPCG(seed, 2)), words)
		if earlier, seen := fragments[packed]; got != want || seen && earlier != unpacked {
			t.Fatalf("%v scores %g and %g, or recombines differently", words, got, want)
		}
		fragments[packed] = unpacked
	}
}

func TestAZeroByteInAWordKeepsThePlainForm(t *testing.T) {
	naive := naiveModel{order: 2, probs: map[string]float64{"<s>": -9, "</s>": -1, "a\x00b": -2, "a\x00b </s>": -0.5}}
	if m := mustLoad(t, naive.arpa(), 1); compacted(t, m) != compiled(t, m) {
		t.Error("the forms differ")
	}
}

package ngram

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// naiveModel follows the definition of the ARPA format.
type naiveModel struct {
	order          int
	probs, backoff map[string]float64
}

func (n naiveModel) word(history []string, word string) float64 {
	history = history[max(0, len(history)-n.order+1):]
	if prob, ok := n.probs[strings.Join(append(slices.Clone(history), word), " ")]; ok {
		return prob
	}
	if len(history) == 0 {
		return missingUnknown
	}
	return n.backoff[strings.Join(history, " ")] + n.word(history[1:], word)
}

// total scores words[from:], each after all the words before it.
func (n naiveModel) total(words []string, from int) (sum float64) {
	words = slices.Clone(words)
	for i, word := range words {
		if _, ok := n.probs[word]; !ok && word != "<s>" {
			words[i] = "<unk>"
		}
		if i >= from {
			sum += n.word(words[:i], words[i])
		}
	}
	return sum
}

func (n naiveModel) arpa() string {
	var header, body strings.Builder
	for order := 1; order <= n.order; order++ {
		fmt.Fprintf(&body, "\n\\%d-grams:\n", order)
		count := 0
		for _, ngram := range slices.Sorted(maps.Keys(n.probs)) {
			if strings.Count(ngram, " ") == order-1 {
				count++
				fmt.Fprintf(&body, "%g\t%s", n.probs[ngram], ngram)
				if backoff, ok := n.backoff[ngram]; ok {
					fmt.Fprintf(&body, "\t%g", backoff)
				}
				body.WriteByte('\n')
			}
		}
		fmt.Fprintf(&header, "ngram %d=%d\n", order, count)
	}
	return "\\data\\\n" + header.String() + body.String() + "\n\\end\\\n"
}

// randomModel lists an arbitrary subset of the n-grams of a text, so contexts and
// suffixes go missing. Its numbers are multiples of 1/16, whose sums are exact.
func randomModel(random *rand.Rand) (naiveModel, []string) {
	n := naiveModel{order: 1 + random.IntN(9), probs: map[string]float64{}, backoff: map[string]float64{}}
	add := func(words ...string) {
		ngram := strings.Join(words, " ")
		n.probs[ngram] = -float64(1+random.IntN(60)) / 16
		if len(words) < n.order && random.IntN(3) > 0 {
			n.backoff[ngram] = float64(random.IntN(20)-16) / 16
		}
	}
	words := []string{"a", "b", "c", "d", "e", "<unk>"}[:1+random.IntN(6)]
	for _, word := range append([]string{"<s>", "</s>"}, words...) {
		add(word)
	}
	text := []string{"<s>"}
	for range 30 {
		text = append(text, words[random.IntN(len(words))])
	}
	text = append(text, "</s>")
	kept := []float64{0.05, 0.3, 0.8, 1}[random.IntN(4)]
	for start := range text {
		for end := start + 2; end <= min(len(text), start+n.order); end++ {
			if random.Float64() < kept {
				add(text[start:end]...)
			}
		}
	}
	return n, text[1 : len(text)-1]
}

// randomSentence mostly follows text, so that long n-grams match.
func randomSentence(random *rand.Rand, text []string) (words []string) {
	at := random.IntN(2) * random.IntN(len(text))
	for range random.IntN(16) {
		switch random.IntN(14) {
		case 0:
			words = append(words, "unseen")
		case 1:
			at = random.IntN(len(text))
		default:
			words, at = append(words, text[at]), (at+1)%len(text)
		}
	}
	return words
}

func mustLoad(t testing.TB, text string, threads int) *Model {
	t.Helper()
	m, err := Load(stream.FromString("model", text), threads)
	testkit.Check(t, err)
	return m
}

func compiled(t testing.TB, m *Model) string {
	t.Helper()
	var out bytes.Buffer
	testkit.Check(t, m.Write(&out))
	return out.String()
}

// bracket scores words in a random binary tree, some of whose leaves are empty.
func bracket(m *Model, random *rand.Rand, words []string) (float32, Fragment) {
	switch {
	case len(words) == 0:
		return 0, Fragment{}
	case len(words) == 1 && random.IntN(4) > 0:
		return m.Single(m.Lookup([]byte(words[0])))
	}
	split := random.IntN(len(words) + 1)
	left, a := bracket(m, random, words[:split])
	right, b := bracket(m, random, words[split:])
	correction, ab := m.Concat(a, b)
	return left + right + correction, ab
}

func scoreInOrder(m *Model, s State, words []string) (float32, State) {
	var sum, score float32
	for _, word := range words {
		score, s = m.Score(s, m.Lookup([]byte(word)))
		sum += score
	}
	return sum, s
}

// scoreInBatch scores words after their suffixes, which keep other lanes busy.
func scoreInBatch(m *Model, words []string, size int) (sum float32) {
	batch := make([][]Query, size)
	for i := range batch {
		for _, word := range words[(size-1-i)%(len(words)+1):] {
			batch[i] = append(batch[i], Query{Word: m.Lookup([]byte(word))})
		}
	}
	m.ScoreAll(m.BeginState(), batch)
	for _, q := range batch[size-1] {
		sum += q.Log10
	}
	return sum
}

func TestScoresMatchTheDefinition(t *testing.T) {
	for seed := range uint64(600) {
		random := rand.New(rand.NewPCG(seed, 1))
		naive, text := randomModel(random)
		m := mustLoad(t, naive.arpa(), 2)
		if seed%2 == 0 {
			m = mustLoad(t, compiled(t, m), 1)
		}
		for range 20 {
			words := append(randomSentence(random, text), "</s>")
			words = words[:len(words)-random.IntN(2)]
			check := func(what string, got float32, want float64) {
				if float64(got) != want {
					t.Fatalf("seed %d: %s of %v is %g, want %g\n%s", seed, what, words, got, want, naive.arpa())
				}
			}
			alone, inSentence := naive.total(words, 0), naive.total(append([]string{"<s>"}, words...), 1)
			inOrder, state := scoreInOrder(m, m.BeginState(), words)
			check("Score", inOrder, inSentence)
			check("ScoreAll", scoreInBatch(m, words, 1+random.IntN(40)), inSentence)

			inside, fragment := bracket(m, random, words)
			check("Concat", inside, alone)
			correction, whole := m.Concat(m.Start(), fragment)
			check("Concat with <s>", inside+correction, inSentence)
			if _, other := bracket(m, random, words); other != fragment || whole.Right != state {
				t.Fatalf("seed %d: the states of %v depend on the bracketing", seed, words)
			}
		}
	}
}

const small = `\data\
ngram 1=7
ngram 2=3
ngram 3=1

\1-grams:
-2	<unk>
0	<s>	-0.5
-1	</s>
-1	a	-0.25
-1	b	0
-1	c
-3	\<s>

\2-grams:
-0.5	<s> a	-0.125
-0.5	a b
-0.5	c b

\3-grams:
-0.25	<s> a b

\end\
`

func TestStatesAreMinimal(t *testing.T) {
	m := mustLoad(t, small, 1)
	random := rand.New(rand.NewPCG(1, 1))
	fragment := func(text string) Fragment {
		_, f := bracket(m, random, strings.Fields(text))
		return f
	}
	if _, s := scoreInOrder(m, m.BeginState(), []string{"a", "b"}); s != 0 {
		t.Errorf("nothing follows b, yet its state is %d", s)
	}
	if a, b := fragment("c b a"), fragment("c c a"); a != b {
		t.Errorf("nothing precedes c, yet the fragments differ: %v, %v", a, b)
	}
	if a, b := fragment("a b a"), fragment("a c a"); a == b {
		t.Error(`"a b" ends a trigram, yet its fragment is that of "a c"`)
	}
}

func TestMarkersInTextAreWords(t *testing.T) {
	m := mustLoad(t, small, 1)
	if score, _ := m.Single(m.Word([]byte("<s>"))); score != -3 {
		t.Errorf("<s> in text scores %g, want the escaped word's -3", score)
	}
	for _, word := range []string{"</s>", `\<s>`} {
		if m.Word([]byte(word)) != m.Unknown() {
			t.Errorf("%s in text should be unknown", word)
		}
	}
}

func TestCompiledFormIgnoresThreads(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	naive := naiveModel{order: 3, probs: map[string]float64{"</s>": -1}}
	for word := range 50 {
		naive.probs[fmt.Sprint(word)] = -2
	}
	for range 6000 {
		naive.probs[fmt.Sprint(random.IntN(50), random.IntN(50), random.IntN(50))] = -random.Float64()
	}
	text := naive.arpa()
	m := mustLoad(t, text, 1)
	for _, threads := range []int{2, 8} {
		if compiled(t, mustLoad(t, text, threads)) != compiled(t, m) {
			t.Errorf("%d threads give other bytes", threads)
		}
	}
	for ngram := range naive.probs {
		words := strings.Fields(ngram)
		if got, _ := scoreInOrder(m, 0, words); math.Abs(float64(got)-naive.total(words, 0)) > 1e-5 {
			t.Fatalf("%s scores %g, want %g", ngram, got, naive.total(words, 0))
		}
	}
}

package featurize

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/align/model1"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func run(t *testing.T, lists string, steps ...Step) []*kbest.List {
	t.Helper()
	var out bytes.Buffer
	testkit.Check(t, Job{Steps: steps, Threads: 2}.Run(stream.FromString("lists", lists), &out))
	result, err := kbest.ReadAll(stream.FromString("output", out.String()))
	testkit.Check(t, err)
	return result
}

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) < 1e-4 })
}

// sentence repeats no word, so that the best link is never a tie between places.
func sentence(random *rand.Rand, prefix string, length, words int) string {
	var text []string
	for _, word := range random.Perm(words)[:length] {
		text = append(text, fmt.Sprint(prefix, word))
	}
	return strings.Join(text, " ")
}

func TestModel1AgreesWithTheModel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var pairs, lists []byte
	for range 200 {
		pairs = fmt.Appendf(pairs, "%s\t%s\n", sentence(random, "f", 4, 20), sentence(random, "e", 5, 20))
	}
	model, err := model1.Train(stream.FromString("pairs", string(pairs)), model1.Options{})
	testkit.Check(t, err)
	for _, length := range []int{0, 1, 7, 40, model1.MaxLength + 1} {
		words := max(length, 24)
		list := kbest.List{Source: sentence(random, "f", length, words)}
		for i := range 10 {
			list.Hyps = append(list.Hyps, kbest.Hyp{Text: sentence(random, "e", i, 24)})
			if i%3 == 1 { // as in a list merged from a lattice's paths
				list.Hyps[i].Extra.SetString(sparse.SourceField, "f1 f2")
			}
		}
		lists = append(list.AppendJSON(lists), '\n')
	}
	for _, list := range run(t, string(lists), Model1(model, true)) {
		for _, h := range list.Hyps {
			var forward, backward model1.Alignment
			source, target := model.SourceIDs(nil, []byte(sparse.SourceOf(list, &h))), model.TargetIDs(nil, []byte(h.Text))
			model.Forward(&forward, source, target)
			model.Backward(&backward, source, target)
			if !near(h.Feature("Model1"), []float64{forward.LogProb, backward.LogProb}) ||
				!near(h.Feature("Model1Viterbi"), []float64{forward.ViterbiLogProb, backward.ViterbiLogProb}) ||
				sparse.Text(h.Extra, sparse.ForwardField) != string(corpus.AppendLinks(nil, forward.Links)) ||
				sparse.Text(h.Extra, sparse.BackwardField) != string(corpus.AppendLinks(nil, backward.Links)) {
				t.Errorf("got %+v, want %+v and %+v", h, forward, backward)
			}
		}
	}
}

func TestPosterior(t *testing.T) {
	// The scores are two standard deviations apart, so the odds are 3 to 1.
	list := run(t, `{"hyps":[{"text":"a b","score":-1},{"text":"a c a","score":-5}]}`, Posterior(math.Log(3)/2))[0]
	for i, want := range [][]float64{{(1 + 0.75) / 2, 0.75, 0, 0}, {(1 + 0.25) / 3, 0.25, 0.25, 0}} {
		if got := list.Hyps[i].Feature("Posterior"); !near(got, want) {
			t.Errorf("hypothesis %d: %v, want %v", i, got, want)
		}
	}
}

package rerank

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
)

// planted makes lists whose quality is a known linear function, plus noise, of
// the decoder's score, a dense feature in large units, and sparse features.
type planted struct {
	sparse []float64
	// missing is how many words the references have that no hypothesis does.
	missing int
}

const plantedDense = 0.005

func (p planted) make(seed uint64, sentences int) (lists []*kbest.List, references [][]string) {
	const words = 24
	random, reference := rand.New(rand.NewPCG(seed, 0)), make([]string, words+p.missing)
	for i := range reference {
		reference[i] = "e" + strconv.Itoa(i)
	}
	for id := range sentences {
		list := &kbest.List{ID: id}
		for range 15 {
			h, dense := kbest.Hyp{Score: random.NormFloat64()}, 100*random.NormFloat64()
			h.SetFeature("Dense", dense)
			quality := h.Score + plantedDense*dense + 0.7*random.NormFloat64()
			for _, f := range random.Perm(len(p.sparse))[:2] {
				h.Sparse = append(h.Sparse, kbest.Sparse{Name: "S_" + strconv.Itoa(f), Value: 1})
				quality += p.sparse[f]
			}
			right := min(words-3, max(4, int(12+2*quality)))
			h.Text = strings.Join(reference[:right], " ") + strings.Repeat(" x", words-right+random.IntN(7)-3)
			list.Hyps = append(list.Hyps, h)
		}
		list.Sort()
		lists, references = append(lists, list), append(references, []string{strings.Join(reference, " ")})
	}
	return lists, references
}

func newPlanted() (p planted) {
	for f := range 20 {
		p.sparse = append(p.sparse, float64(f%5-2)/3)
	}
	return p
}

// check compares a model's weights, relative to that of the decoder's score.
func (p planted) check(t *testing.T, learner Learner, model *Model) {
	t.Helper()
	weights := map[string]float64{}
	for feature := range model.keys.Len() {
		weights[model.name(feature)] = model.meanWeight(feature)
	}
	found := make([]float64, len(p.sparse))
	for f := range found {
		found[f] = weights["S_"+strconv.Itoa(f)] / weights["(score)"]
	}
	_, slope := stat.LinearRegression(p.sparse, found, nil, false)
	correlation, dense := stat.Correlation(p.sparse, found, nil), weights["Dense"]/weights["(score)"]/plantedDense
	if !(correlation > 0.9 && math.Abs(slope-1) < 0.35 && math.Abs(dense-1) < 0.35) {
		t.Errorf("%s: the sparse weights correlate %.2f and are %.2f of the planted size, the dense one %.2f; %s", learner, correlation, slope, dense, model.Report.Summary())
	}
}

func plantedOptions(t *testing.T, learner Learner) Options {
	options := testOptions(t, "bleu", learner)
	given, _ := sparse.Parse([]string{"given"})
	options.Templates, options.WERConstraint = &given, false
	return options
}

func TestLearnersRecoverPlantedWeights(t *testing.T) {
	p := newPlanted()
	for learner := range learners {
		model, _ := train(t, plantedOptions(t, learner), source(p.make(1, 400)))
		p.check(t, learner, model)
	}
}

// Where a recognizer drops words, the corpus's translations are all too short. Every
// added word then raises approximated BLEU, whether it is right or not.
func TestAShortCorpusDoesNotTeachPadding(t *testing.T) {
	p, short := newPlanted(), newPlanted()
	short.missing = 8
	for _, learner := range []Learner{Perceptron, SVM} {
		options := plantedOptions(t, learner)
		options.Regularizations, options.Confidence = []float64{10}, 0
		model, _ := train(t, options, source(p.make(2, 60)), source(short.make(3, 400)))
		p.check(t, learner, model)
	}
}

func TestListsMeetTheReferencesOfTheirIDs(t *testing.T) {
	options, warning := testOptions(t, "bleu", SVM), ""
	options.Warn = func(message string) { warning = message }
	lists, references := world{denseClue: true}.make(1, 40)
	slices.Reverse(lists)
	if model, _ := train(t, options, source(lists, references)); model.Report.Reranked < 90 || !strings.Contains(warning, "out of order") {
		t.Errorf("%s; warning %q", model.Report.Summary(), warning)
	}
}

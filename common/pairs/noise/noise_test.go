package noise

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func readPairs(t *testing.T, sourcePath, targetPath string) (pairs []pair) {
	targets := testkit.Lines(t, targetPath)
	marks := strings.NewReplacer(".", " .", "?", " ?", ",", " ,")
	for i, source := range testkit.Lines(t, sourcePath) {
		pairs = append(pairs, pair{[]byte(marks.Replace(source)), []byte(marks.Replace(targets[i]))})
	}
	return pairs
}

func demoPairs(t *testing.T) []pair {
	return readPairs(t, testkit.Fixture("demo/train.de"), testkit.Fixture("demo/train.en"))
}

func corpusOf(t *testing.T, pairs []pair) *Corpus {
	var text strings.Builder
	for _, p := range pairs {
		text.WriteString(string(p.source) + "\t" + string(p.target) + "\n")
	}
	c, err := ReadCorpus(stream.FromString("test", text.String()), "", Options{Sample: 100000, Seed: 1, Threads: 2})
	testkit.Check(t, err)
	t.Cleanup(c.Close)
	return c
}

func TestFeaturesByHand(t *testing.T) {
	// Each word is alone with its translation, so t is 1; the empty word's is 1/3.
	words, err := trainLexicon([]pair{{[]byte("a"), []byte("x")}, {[]byte("b"), []byte("y")}, {[]byte("c"), []byte("z")}}, 1)
	testkit.Check(t, err)
	got, _ := (&extractor{lexicon: words}).extract([]byte("A b c Köln 7 7"), []byte("y x z köln 7"))
	const frequency = (1.0 + 1) / (3 + 4)
	forward, backward := (1+1.0/3)/7, (1+1.0/3)/6
	evidence := func(p float64) float64 { return 3 * math.Log(0.2+0.8*p/frequency) }
	want := features{
		longerOverShorter: 1.2, sourceOverTarget: 1.2, sourceLonger: 1,
		targetLogProb: 3*math.Log(forward) + 2*math.Log(1e-5), sourceLogProb: 3*math.Log(backward) + 3*math.Log(1e-5),
		linked: 3, linkedRatio: 3.0 / 5, monotonic: 2, monotonicRatio: 2.0 / 3, meanGap: (1 + 2 + 1) / 3.0,
		sameWord1: 1, sameWord4OrMore: 1,
		targetEvidence: evidence(forward), sourceEvidence: evidence(backward),
		meanTargetEvidence: evidence(forward) / 5, meanSourceEvidence: evidence(backward) / 6, unknownRatio: 5.0 / 11,
	}
	for k := range want {
		if math.Abs(got[k]-want[k]) > 1e-3 {
			t.Errorf("feature %d is %v, want %v", k, got[k], want[k])
		}
	}
}

func TestSVMFindsTheWidestMargin(t *testing.T) {
	var examples []example
	for i := range 400 { // the classes end at 4 and begin at 6; the second feature is noise
		step := float64(i % 4)
		examples = append(examples, example{features{4 - step, float64(i % 7)}, -1}, example{features{6 + step, float64(i % 7)}, +1})
	}
	m := trainSVM(examples, rand.New(rand.NewPCG(1, 1)))
	for x, want := range map[float64]float64{4: -1, 5: 0, 6: 1, 9: 4, 1000: 4} {
		if got := m.score(&features{x, 2}); math.Abs(got-want) > 0.1 {
			t.Errorf("%v scores %v, want %v", x, got, want)
		}
	}
}

func TestSwapsAreLabelled(t *testing.T) {
	var pairs []pair
	for i := range 10000 {
		pairs = append(pairs, pair{[]byte{byte(i)}, []byte{byte(i)}})
	}
	negatives := 0
	for _, p := range swapNeighbours(pairs, rand.New(rand.NewPCG(1, 1))) {
		if (p.source[0] == p.target[0]) != (p.label > 0) {
			t.Fatalf("%v has the wrong label", p)
		}
		if p.label < 0 {
			negatives++
		}
	}
	if want := 2 * swapRate / (1 + swapRate); math.Abs(float64(negatives)/10000-want) > 0.02 {
		t.Errorf("%d of 10000 are negative, want a share of %.2f", negatives, want)
	}
}

func TestNoisyCorpusCleansItself(t *testing.T) {
	for _, swappedOfTen := range []int{0, 3, 5} {
		pairs := demoPairs(t)
		wrong := func(index int) bool { return index/2%10 < swappedOfTen }
		for i := 0; i+1 < len(pairs); i += 2 {
			if wrong(i) {
				pairs[i].target, pairs[i+1].target = pairs[i+1].target, pairs[i].target
			}
		}
		newScorer, err := corpusOf(t, pairs).SelfTrain()
		testkit.Check(t, err)
		var o Outcome
		score := newScorer()
		for i, p := range pairs {
			o.add(!wrong(i), score(p.source, p.target, i) >= 0)
		}
		if 100*o.Kept < 90*o.Translations || 100*o.Dropped < 90*o.Swapped {
			t.Errorf("with %d of ten swapped: %+v", swappedOfTen, o)
		}
	}
}

// If a lexicon had seen the pairs that it is tested on, it would know these too.
func TestCrossValidationIsAtChanceOnUnrelatedText(t *testing.T) {
	pairs := demoPairs(t)[:1200]
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(pairs), func(i, j int) { pairs[i].target, pairs[j].target = pairs[j].target, pairs[i].target })
	o, err := corpusOf(t, pairs).CrossValidate(4)
	testkit.Check(t, err)
	if right := o.Kept + o.Dropped; o.Translations+o.Swapped != len(pairs) || right > len(pairs)*6/10 {
		t.Errorf("got %+v", o)
	}
}

func TestSavedModel(t *testing.T) {
	m, err := Open(testkit.Fixture("formats/pair-classifier-v1.bin.xz"))
	testkit.Check(t, err)
	score := m.NewScorer()
	var got []float64
	for _, target := range []string{"Where is the hotel ?", "We would like to pay .", ""} {
		got = append(got, math.Round(100*score([]byte("Wo ist das Hotel ?"), []byte(target), 0))/100)
	}
	if want := []float64{2.58, -2.76, EmptyScore}; !slices.Equal(got, want) {
		t.Errorf("the scores are %v, want %v", got, want)
	}
}

func TestAccuracyOnMulti30k(t *testing.T) {
	pairs := readPairs(t, testkit.Data(t, "corpora/multi30k/train.de"), testkit.Data(t, "corpora/multi30k/train.en"))
	o, err := corpusOf(t, pairs).CrossValidate(PaperFolds)
	testkit.Check(t, err)
	if 100*(o.Kept+o.Dropped) < 98*len(pairs) {
		t.Errorf("got %+v, want 98%% right", o)
	}
}

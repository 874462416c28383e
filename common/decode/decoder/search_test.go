package decoder

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/testkit"
)

var searches = []string{"chart", "stack", "cube", "left-to-right"}

const tolerance = 2e-4

// eachToyModel runs check on random models, each with a worker that lives
// through several sentences, so that its caches are tested too.
func eachToyModel(t *testing.T, settings string, check func(t *testing.T, search string, random *rand.Rand, e *enumerator, model *Model)) {
	t.Helper()
	for _, search := range searches {
		for seed := range uint64(25) {
			t.Run(fmt.Sprint(search, "/", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, 1))
				e := &enumerator{toyModel: newToyModel(random, search), distortionLimit: 99}
				settings := settings
				if phraseBased := search == "stack" || search == "cube"; phraseBased && settings == "" {
					e.distortionLimit, e.itg = []int{0, 2, 3, 99}[seed%4], seed%3 == 0
					settings = fmt.Sprintf("[distortion-limit]\n%d\n[itg-constraint]\n%v", e.distortionLimit, e.itg)
				}
				check(t, search, random, e, e.load(t, random, search, settings))
			})
		}
	}
}

func (e *enumerator) drawSentence(random *rand.Rand) []byte {
	e.input = randomWords(random, []string{"a", "b", "c", "a", "b", "c", "new"}, 1, 4)
	e.rules = e.rulesFor(e.input)
	return []byte(strings.Join(e.input, " "))
}

// bestByText is each translation's best score.
func (e *enumerator) bestByText(search string, into map[string]float64, bonus float64) map[string]float64 {
	for _, d := range e.all(search) {
		text, score := strings.Join(d.words, " "), e.score(d)+bonus
		if known, seen := into[text]; !seen || score > known {
			into[text] = score
		}
	}
	return into
}

func translate(t *testing.T, worker *Worker, line []byte, reference string) []kbest.Hyp {
	t.Helper()
	list, err := worker.Translate(0, line, []byte(reference))
	testkit.Check(t, err)
	return list.Hyps
}

func checkScores(t *testing.T, hyps []kbest.Hyp, all []float64, k int) {
	t.Helper()
	slices.Sort(all)
	slices.Reverse(all)
	if len(hyps) != min(k, len(all)) {
		t.Fatalf("%d hypotheses, want %d", len(hyps), min(k, len(all)))
	}
	for i, hyp := range hyps {
		if math.Abs(hyp.Score-all[i]) > tolerance {
			t.Fatalf("rank %d: %q scores %v, want %v", i, hyp.Text, hyp.Score, all[i])
		}
	}
}

func (m *toyModel) checkDotProduct(t *testing.T, hyp kbest.Hyp) {
	t.Helper()
	sum := 0.0
	for _, f := range hyp.Features {
		for i, value := range f.Values {
			sum += value * m.weights[fmt.Sprint(f.Name, "/", i)]
		}
	}
	for _, f := range hyp.Sparse {
		sum += f.Value * m.weights[f.Name]
	}
	if math.Abs(sum-hyp.Score) > tolerance {
		t.Fatalf("%q: score %v, but weights · features = %v", hyp.Text, hyp.Score, sum)
	}
}

// Each link must join a pair of words that a WordPair feature also names.
func checkLinks(t *testing.T, hyp kbest.Hyp, source []string) {
	t.Helper()
	links, err := corpus.ParseLinks(nil, []byte(hyp.Links))
	testkit.Check(t, err)
	linked, fired := map[string]float64{}, map[string]float64{}
	for _, link := range links {
		linked["WP_"+source[link.Source]+"~"+strings.Fields(hyp.Text)[link.Target]]++
	}
	for _, f := range hyp.Sparse {
		if strings.HasPrefix(f.Name, "WP_") {
			fired[f.Name] = f.Value
		}
	}
	if !maps.Equal(linked, fired) {
		t.Fatalf("%q from %q has links %s, but word pairs %v", hyp.Text, source, hyp.Links, fired)
	}
}

func (e *enumerator) allScores(search string) []float64 {
	var scores []float64
	for _, d := range e.all(search) {
		scores = append(scores, e.score(d))
	}
	return scores
}

func TestKBestMatchesBruteForce(t *testing.T) {
	const k = 60
	eachToyModel(t, "", func(t *testing.T, search string, random *rand.Rand, e *enumerator, model *Model) {
		distinct, repeats := model.NewWorker(Request{K: k}), model.NewWorker(Request{K: k, Repeats: true})
		single := model.NewWorker(Request{K: 1})
		for range 3 {
			line := e.drawSentence(random)
			scores := e.allScores(search)
			checkScores(t, translate(t, repeats, line, ""), scores, k)
			checkScores(t, translate(t, single, line, ""), scores, 1)

			best, hyps := e.bestByText(search, map[string]float64{}, 0), translate(t, distinct, line, "")
			checkScores(t, hyps, slices.Collect(maps.Values(best)), k)
			for _, hyp := range hyps {
				if want, ok := best[hyp.Text]; !ok || math.Abs(want-hyp.Score) > tolerance {
					t.Fatalf("%q scores %v, want %v", hyp.Text, hyp.Score, want)
				}
				delete(best, hyp.Text)
				e.checkDotProduct(t, hyp)
				checkLinks(t, hyp, e.input)
			}
		}
	})
}

func TestForcedDecodingFindsTheBestDerivationOfAReference(t *testing.T) {
	eachToyModel(t, "", func(t *testing.T, search string, random *rand.Rand, e *enumerator, model *Model) {
		worker := model.NewWorker(Request{K: 5, Forced: true})
		line := e.drawSentence(random)
		best := e.bestByText(search, map[string]float64{}, 0)
		texts := slices.Sorted(maps.Keys(best))
		for _, reference := range []string{texts[random.IntN(len(texts))], strings.Join(randomWords(random, toyTarget, 0, 4), " ")} {
			var want []float64
			if score, reachable := best[reference]; reachable {
				want = append(want, score)
			}
			hyps := translate(t, worker, line, reference)
			if checkScores(t, hyps, want, 5); len(hyps) > 0 && hyps[0].Text != reference {
				t.Fatalf("forced %q, got %q", reference, hyps[0].Text)
			}
		}
	})
}

// On a confusion network, whose paths all have the same positions, the lattice's
// translations are those of its paths.
func TestLatticeMatchesDecodingEachPath(t *testing.T) {
	eachToyModel(t, "[inputtype]\n2", func(t *testing.T, search string, random *rand.Rand, e *enumerator, model *Model) {
		// Insertion features see all of a lattice's words, so give them no weight.
		for name := range e.weights {
			if strings.HasPrefix(name, "Ins_") {
				e.weights[name] = 0
				model.SetSparse(name, 0)
			}
		}
		type path struct {
			words []string
			score float64
		}
		paths, plf := []path{{}}, "("
		for range 3 {
			var longer []path
			plf += "("
			for _, word := range randomWords(random, toySource, 1, 2) {
				score := -random.Float64()
				plf += fmt.Sprintf("('%s', %v, 1),", word, score)
				for _, p := range paths {
					longer = append(longer, path{append(slices.Clone(p.words), word), p.score + score})
				}
			}
			paths, plf = longer, plf+"),"
		}
		best := map[string]float64{}
		for _, p := range paths {
			e.input, e.rules = p.words, e.rulesFor(p.words)
			e.bestByText(search, best, p.score*e.weights["Input/0"])
		}
		hyps := translate(t, model.NewWorker(Request{K: 30}), []byte(plf+")"), "")
		checkScores(t, hyps, slices.Collect(maps.Values(best)), 30)
		for _, hyp := range hyps {
			source, _ := hyp.Extra.GetString("source")
			checkLinks(t, hyp, strings.Fields(source))
		}
	})
}

func TestPrunedSearchKeepsTheDotProductAndIgnoresHistory(t *testing.T) {
	eachToyModel(t, "", func(t *testing.T, _ string, random *rand.Rand, e *enumerator, model *Model) {
		model.search.StackSize, model.search.PopLimit, model.search.Beam = 3, 6, 4
		veteran := model.NewWorker(Request{K: 10})
		for range 4 {
			source := randomWords(random, toySource, 0, 12)
			line := []byte(strings.Join(source, " "))
			got, want := translate(t, veteran, line, ""), translate(t, model.NewWorker(Request{K: 10}), line, "")
			if len(got) == 0 || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("%q: a used worker gives %v, a new one %v", line, got, want)
			}
			for _, hyp := range got {
				e.checkDotProduct(t, hyp)
				checkLinks(t, hyp, source)
			}
		}
	})
}

func TestLongLineIsTranslatedInPieces(t *testing.T) {
	for _, search := range searches {
		random := rand.New(rand.NewPCG(1, 2))
		toy := newToyModel(random, search)
		model := toy.load(t, random, search, "[distortion-limit]\n4")
		model.search.StackSize, model.search.PopLimit = 3, 6
		source := randomWords(random, []string{"a", "b", "c", "a", "b", "c", ","}, 5000, 5000)
		hyps := translate(t, model.NewWorker(Request{K: 10}), []byte(strings.Join(source, " ")), "")
		if len(hyps) != 1 || strings.Count(hyps[0].Text, ",") != strings.Count(strings.Join(source, " "), ",") {
			t.Fatalf("%s: %d hypotheses, or commas were lost", search, len(hyps))
		}
		checkLinks(t, hyps[0], source)
	}
}

func TestLongConfusionNetworkKeepsItsBestPath(t *testing.T) {
	for _, search := range searches {
		rules := "a\tx\t0.5\t0-0\na a a\ty\t0.5\t0-0\n"
		if search == "chart" || search == "left-to-right" {
			rules += "a [X,1] a [X,2]\tz [X,2] [X,1]\t0.01\t0-0\n"
		}
		model := loadFiles(t, map[string]string{"rules": rules, "moses.ini": "[search-algorithm]\n" + search + "\n[inputtype]\n2\n[distortion-limit]\n4\n" +
			"[feature]\nPhraseDictionaryMemory name=TM path=rules\nInputFeature name=In\n[weight]\nTM= 1\nIn= 1\n"})
		worker := model.NewWorker(Request{K: 1})
		for _, slots := range []int{30, 90, 600} {
			// Long runs of unlikely words must be skipped, and every likely word kept.
			block := strings.Repeat("(('a',-0.1,1),('*EPS*',-2.3,1),),", 3) + strings.Repeat("(('a',-5,1),('*EPS*',0,1),),", 7)
			hyps := translate(t, worker, []byte("("+strings.Repeat(block, slots/10)+")"), "")
			if want := strings.TrimSpace(strings.Repeat("y ", slots/10)); hyps[0].Text != want {
				t.Errorf("%s, %d slots: got %q", search, slots, hyps[0].Text)
			}
		}
	}
}

func TestPiecesKeepTheirFields(t *testing.T) {
	model := loadFiles(t, map[string]string{
		"rules":     "a\tx y\t1\t0-1\n",
		"moses.ini": "[distortion-limit]\n0\n[feature]\nPhraseDictionaryMemory name=TM path=rules\n[weight]\nTM= 1\n",
	})
	worker := model.NewWorker(Request{K: 1, Rules: true, Segmentation: true, Unknown: true})
	hyp := translate(t, worker, []byte(strings.Repeat("a ", 299)+"new"), "")[0]
	rules, _ := hyp.Extra.Get(RulesField)
	spans, _ := hyp.Extra.GetString(kbest.SegmentationField)
	if rules != "["+strings.Repeat(`"a ||| x y",`, 299)+`"new ||| new"]` || !strings.HasSuffix(spans, " 298=596-597 299=598") ||
		!strings.HasSuffix(hyp.Links, " 298-597 299-598") || !slices.Equal(Unknown(&hyp), []int{299}) {
		t.Errorf("got %v", hyp)
	}
	if hyp := translate(t, worker, []byte("new"), "")[0]; hyp.Links != "0-0" {
		t.Errorf("the next line has the links %s", hyp.Links)
	}
}

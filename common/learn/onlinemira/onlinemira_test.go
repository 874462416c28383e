package onlinemira

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// The table prefers the right word for a and the wrong one for b, so no dense
// weights get both; a word-pair feature can.
func TestSparseWeightsLearnWhatDenseOnesCannot(t *testing.T) {
	table := testkit.WriteFile(t, "table", "a\tx\t0.6\t0-0\na\tp\t0.4\t0-0\nb\ty\t0.4\t0-0\nb\tq\t0.6\t0-0\n")
	ini := fmt.Sprintf("[distortion-limit]\n0\n[feature]\nUnknownWordPenalty\nPhraseDictionaryMemory name=TM path=%q\nWordPair name=WP\n"+
		"[weight]\nUnknownWordPenalty0= 1\nTM= 1\n", table)
	config, err := mosesini.Read(stream.FromString("ini", ini))
	testkit.Check(t, err)
	var references [][]string
	for range 20 {
		references = append(references, []string{"x y x y"}, []string{"y x x new y"})
	}
	data, err := ReadData(stream.FromString("source", strings.Repeat("a b a b\nb a a new b\n", 20)), references, "references")
	testkit.Check(t, err)
	bleu, err := metric.New("bleu", metric.Options{})
	testkit.Check(t, err)

	options := Options{Epochs: 3, K: 10, Oracles: 2, C: 0.1, Seed: 1}
	weights, err := Train(config, data, bleu, options, 1)
	testkit.Check(t, err)
	again, err := Train(config, data, bleu, options, 4)
	if testkit.Check(t, err); fmt.Sprint(weights) != fmt.Sprint(again) {
		t.Errorf("1 thread gives %v, 4 give %v", weights, again)
	}
	if fixed := weights[0].Values[0]; math.Abs(fixed-1) > 1e-9 {
		t.Errorf("the untuneable weight moved to %v", fixed)
	}

	config.SetWeights(weights)
	model, err := decoder.Load(config, 1)
	testkit.Check(t, err)
	list, err := model.NewWorker(decoder.Request{K: 1}).Translate(0, []byte("b b a"), nil)
	if testkit.Check(t, err); list.Best() != "y y x" {
		t.Errorf("got %q under %v", list.Best(), weights)
	}
}

// plantedSystem has source words with two translations each. The table ranks them at
// random, and the references always take the first.
func plantedSystem(t *testing.T, words, sentences int) (*mosesini.Config, Data) {
	random, table := rand.New(rand.NewPCG(1, 0)), ""
	for word := range words {
		p := 0.3 + 0.4*random.Float64()
		table += fmt.Sprintf("f%d\tgood%d\t%g\t0-0\nf%d\tbad%d\t%g\t0-0\n", word, word, p, word, word, 1-p)
	}
	// The weight is small beside the loss, as tuned weights are.
	ini := fmt.Sprintf("[distortion-limit]\n0\n[feature]\nPhraseDictionaryMemory name=TM path=%q\nWordPair name=WP\n[weight]\nTM= 0.01\n",
		testkit.WriteFile(t, "table", table))
	config, err := mosesini.Read(stream.FromString("ini", ini))
	testkit.Check(t, err)
	var data Data
	for range sentences {
		var source []string
		for _, word := range random.Perm(words)[:5] {
			source = append(source, fmt.Sprint("f", word))
		}
		line := strings.Join(source, " ")
		data.Source, data.References = append(data.Source, []byte(line)), append(data.References, []string{strings.ReplaceAll(line, "f", "good")})
	}
	return config, data
}

func TestPlantedPreferencesAreRecoveredAndTrainingStops(t *testing.T) {
	const words = 30
	config, data := plantedSystem(t, words, 200)
	bleu, err := metric.New("bleu", metric.Options{})
	testkit.Check(t, err)
	var scores []float64
	options := Options{Epochs: 50, HeldOut: 0.15, K: 10, Oracles: 1, C: 0.003, Progress: func(_ int, score float64) { scores = append(scores, score) }}
	weights, err := Train(config, data, bleu, options, 1)
	testkit.Check(t, err)
	found := map[string]float64{}
	for _, weight := range weights {
		found[weight.Name] = weight.Values[0]
	}
	for word := range words {
		if lead := found[fmt.Sprintf("WP_f%d~good%d", word, word)] - found[fmt.Sprintf("WP_f%d~bad%d", word, word)]; !(lead > 0 && lead < 0.1) {
			t.Errorf("word %d: its right translation leads by %v, where the table's scores differ by under 0.01", word, lead)
		}
	}
	if len(scores) > 30 || scores[0] > 50 || slices.Max(scores) < 95 {
		t.Errorf("held-out scores %v", scores)
	}
}

func TestHeldOutSentencesAreLearntInTheEnd(t *testing.T) {
	config, data := plantedSystem(t, 30, 200)
	// The first run of sentences is held out, and now no other has the word f0.
	for i := runLength; i < len(data.Source); i++ {
		if slices.Contains(strings.Fields(string(data.Source[i])), "f0") {
			data.Source[i], data.References[i] = []byte("f1 f2 f3 f4"), []string{"good1 good2 good3 good4"}
		}
	}
	data.Source[0], data.References[0] = []byte("f0 f1 f2 f3"), []string{"good0 good1 good2 good3"}
	bleu, err := metric.New("bleu", metric.Options{})
	testkit.Check(t, err)
	weights, err := Train(config, data, bleu, Options{Epochs: 3, HeldOut: 0.15, K: 32, Oracles: 1, C: 0.003}, 1)
	testkit.Check(t, err)
	if !slices.ContainsFunc(weights, func(w mosesini.Weight) bool { return w.Name == "WP_f0~good0" && w.Values[0] > 0 }) {
		t.Errorf("nothing was learnt of f0: %v", weights)
	}
}

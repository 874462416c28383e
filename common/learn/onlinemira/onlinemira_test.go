package onlinemira

import (
	"fmt"
	"math"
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

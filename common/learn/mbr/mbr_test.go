package mbr

import (
	"bytes"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/testkit"
)

func drawList(t *rapid.T) *kbest.List {
	list := &kbest.List{Hyps: make([]kbest.Hyp, rapid.IntRange(1, 5).Draw(t, "hyps"))}
	for i := range list.Hyps {
		words := rapid.SliceOfN(rapid.SampledFrom([]string{"a", "bb", "家"}), 1, 9).Draw(t, "words")
		list.Hyps[i] = kbest.Hyp{Text: strings.Join(words, " "), Score: rapid.Float64Range(-3, 0).Draw(t, "score")}
	}
	return list
}

// expectations compares text with each hypothesis through package metric, for
// the expected score and the expected statistics.
func expectations(m metric.Metric, text string, list *kbest.List, scale float64) (score float64, stats metric.Stats) {
	stats, one, sum := make(metric.Stats, m.Size()), make(metric.Stats, m.Size()), 0.0
	for _, h := range list.Hyps {
		sum += math.Exp(scale * h.Score)
	}
	for _, h := range list.Hyps {
		p := math.Exp(scale*h.Score) / sum
		m.Prepare([][]string{{h.Text}}).Stats(one, 0, text)
		score += p * m.Score(one)
		for i := range one {
			stats[i] += p * one[i]
		}
	}
	return score, stats
}

func TestGainsMatchTheMetrics(t *testing.T) {
	for _, settings := range []Settings{{Gain: BLEU}, {Gain: BLEU, Exact: true}, {Gain: ChrF, Exact: true}} {
		m, err := metric.New(string(settings.Gain), metric.Options{Smooth: "add-k"})
		testkit.Check(t, err)
		settings.KeepOrder, settings.Systems = -1, []System{{Scale: 2, Weight: 3}}
		decoder := NewDecoder(settings)
		rapid.Check(t, func(t *rapid.T) {
			list := drawList(t)
			for _, h := range decoder.Rerank([]*kbest.List{list}).Hyps {
				want, stats := expectations(m, h.Text, list, 2)
				if !settings.Exact {
					want = m.Score(stats)
				}
				if math.Abs(100*h.Score-want) > 1e-6 {
					t.Fatalf("%+v: %q gains %v, want %v", settings, h.Text, 100*h.Score, want)
				}
			}
		})
	}
}

func listOf(texts ...string) *kbest.List {
	list := &kbest.List{}
	for i, text := range texts {
		list.Hyps = append(list.Hyps, kbest.Hyp{Text: text, Score: -0.1 * float64(i)})
	}
	return list
}

func outlierFirst() *kbest.List {
	return listOf("x y z w", "the red house is here", "the red house is there", "a red house is here")
}

func train(t *testing.T, reference string, lists ...*kbest.List) Trained {
	t.Helper()
	m, err := metric.New("bleu", metric.Options{})
	testkit.Check(t, err)
	settings := Settings{Gain: BLEU, Systems: make([]System, len(lists))}
	trained, err := Train(settings, [][]*kbest.List{lists}, m, [][]string{{reference}}, 2)
	testkit.Check(t, err)
	return trained
}

func TestTrainUsesConsensusOnlyWhereItHelps(t *testing.T) {
	for reference, keepOrder := range map[string]int{"the red house is here": -1, "x y z w": 0} {
		trained := train(t, reference, outlierFirst())
		got := NewDecoder(trained.Settings).Rerank([]*kbest.List{outlierFirst()}).Best()
		if got != reference || trained.KeepOrder != keepOrder {
			t.Errorf("for %q: %+v chooses %q", reference, trained, got)
		}
	}
	if trained := train(t, "p q r s", outlierFirst(), listOf("p q r s")); trained.KeepOrder != 1 {
		t.Errorf("the better system was not kept: %+v", trained)
	}
}

func TestRepeatedWordsOnALongLine(t *testing.T) {
	long := strings.Repeat("a ", 50_000)
	settings := Settings{Gain: BLEU, KeepOrder: -1, Systems: []System{{Weight: 1}}}
	if NewDecoder(settings).Rerank([]*kbest.List{listOf("", long, long+"b", long+"c")}).Best() != long {
		t.Error("the consensus was not chosen")
	}
}

func TestModelFormatVersion1(t *testing.T) {
	path := testkit.Fixture("formats/mbr-v1.bin")
	settings, err := Load(path)
	testkit.Check(t, err)
	if got := NewDecoder(settings).Rerank([]*kbest.List{outlierFirst()}).Best(); got != "the red house is here" {
		t.Errorf("%+v chooses %q", settings, got)
	}
	var written bytes.Buffer
	testkit.Check(t, settings.Write(&written))
	again, err := Load(testkit.WriteFile(t, "mbr.bin", written.String()))
	if err != nil || !reflect.DeepEqual(again, settings) {
		t.Errorf("read back as %+v, %v", again, err)
	}
	data, err := os.ReadFile(path)
	testkit.Check(t, err)
	if _, err := Load(testkit.WriteFile(t, "cut.bin", string(data[:len(data)-9]))); err == nil {
		t.Error("a truncated model loaded")
	}
}

func TestAnOutlyingScoreDoesNotFlattenTheRest(t *testing.T) {
	list := listOf("a", "b", "c", "d", "e", "f", "g", "h", "i")
	want := probabilities(list.Hyps, 0)[0]
	list.Hyps[8].Score = -100 // an unknown word
	if got := probabilities(list.Hyps, 0)[0]; math.Abs(got-want) > 0.03 {
		t.Errorf("the best has probability %v, and %v without the outlier", got, want)
	}
}

package lengthguard

import (
	"testing"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/sys/testkit"
)

func TestLongWordsDoNotBuyChrF(t *testing.T) {
	for name, wantExcess := range map[string]bool{"chrf": true, "bleu": false} {
		plain, err := metric.New(name, metric.Options{})
		testkit.Check(t, err)
		m := Metric{plain}
		scorer, stats := m.Prepare([][]string{{"the cat sat down"}}), make(metric.Stats, m.Size())
		if scorer.Stats(stats, 0, "the cow sat down"); m.Excess(stats) != 0 {
			t.Errorf("%s: the right length has an excess of %v", name, m.Excess(stats))
		}
		if scorer.Stats(stats, 0, "the caterpillar sat down"); (m.Score(stats) < m.PlainScore(stats)) != wantExcess {
			t.Errorf("%s: a long word scores %v, and %v without the guard", name, m.Score(stats), m.PlainScore(stats))
		}
	}
}

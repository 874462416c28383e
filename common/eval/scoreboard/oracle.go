package scoreboard

import (
	"slices"
	"strings"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/stream"
)

// maxOracleSweeps bounds a search that usually settles in three sweeps.
const maxOracleSweeps = 20

// candidates are the hypotheses of one list that the oracle may choose.
type candidates struct {
	texts []string
	stats []metric.Stats
}

// Oracle chooses from each k-best list the hypothesis that gives the best corpus
// score by the first metric. Starting from the first hypotheses, it replaces one
// sentence at a time until none helps.
func (t *TestSet) Oracle(in *stream.Reader) (System, error) {
	lists := make([]candidates, len(t.references))
	oracle, err := t.readLists(kbest.NewReader(in), func(sentence int, list *kbest.List) error {
		lists[sentence] = t.scoreCandidates(list, sentence)
		return nil
	})
	if err != nil {
		return System{}, err
	}
	var present []int
	bed, choices := metric.NewBed(t.Metrics[0], len(lists)), make([]int, len(lists))
	for s, list := range lists {
		if oracle.has[s] {
			present = append(present, s)
			bed.Set(s, list.stats[0])
		}
	}
	for sweep, changed := 0, true; changed && sweep < maxOracleSweeps; sweep++ {
		changed = false
		for _, s := range present {
			list := lists[s]
			best := bed.Gain(s, list.stats[choices[s]])
			for i, stats := range list.stats {
				if gain := bed.Gain(s, stats); gain > best {
					best, choices[s], changed = gain, i, true
				}
			}
			bed.Set(s, list.stats[choices[s]])
		}
	}
	for _, s := range present {
		oracle.Lines[s] = lists[s].texts[choices[s]]
	}
	return oracle, nil
}

// scoreCandidates leaves out empty hypotheses, unless there is nothing else:
// saying nothing can raise a corpus's precision.
func (t *TestSet) scoreCandidates(list *kbest.List, sentence int) (c candidates) {
	list.Hyps = slices.DeleteFunc(list.Hyps, func(h kbest.Hyp) bool { return strings.TrimSpace(h.Text) == "" })
	if len(list.Hyps) == 0 {
		list.Hyps = []kbest.Hyp{{}}
	}
	c.stats = metric.NewTable(t.Metrics[0], len(list.Hyps))
	for i, h := range list.Hyps {
		c.texts = append(c.texts, h.Text)
		t.scorers[0].Stats(c.stats[i], sentence, h.Text)
	}
	return c
}

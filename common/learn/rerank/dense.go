package rerank

import (
	"fmt"
	"slices"
	"strconv"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/vocab"
)

// Every hypothesis has two dense features that need no name in a list: the
// decoder's score, which also stands for its sparse features (2007, section 3.1),
// and the number of words.
const (
	scoreFeature = iota
	wordsFeature
)

var builtInNames = []string{scoreFeature: "(score)", wordsFeature: "(words)"}

func denseKey(name string) uint64 { return vocab.Mix(vocab.Hash([]byte(name)), 1) }

func keepFeatures(hyps []kbest.Hyp, names []string) {
	for i := range hyps {
		hyps[i].Features = slices.DeleteFunc(hyps[i].Features, func(f kbest.Feature) bool { return !slices.Contains(names, f.Name) })
	}
}

// checkDense refuses a wanted feature that no list has, which is likely misspelt.
func (d *data) checkDense() error {
	for _, name := range d.Dense {
		_, single := d.keys.Find(denseKey(name))
		if _, several := d.keys.Find(denseKey(name + "[0]")); !single && !several && d.nonEmpty > 0 {
			return fmt.Errorf("no list has the dense feature %s; give --dense the names that the lists use", name)
		}
	}
	return nil
}

// denseTable is the dense features of one list, a column for each value.
type denseTable struct {
	names   []string // LM0, or TranslationModel0[2] for one of several values
	present []int    // how many hypotheses have each column; the others count as 0
	values  []float32

	starts map[denseShape]int
	recent []denseColumn // by position among a hypothesis's features
	first  []float64
}

type denseShape struct {
	name string
	size int
}

type denseColumn struct {
	denseShape
	start int
}

// fill tabulates each hypothesis's difference from the first.
func (t *denseTable) fill(hyps []kbest.Hyp) {
	t.names, t.starts, t.recent = append(t.names[:0], builtInNames...), map[denseShape]int{}, t.recent[:0]
	for i := range hyps {
		for position, feature := range hyps[i].Features {
			t.start(position, feature)
		}
	}
	width := len(t.names)
	t.values, t.present = t.values[:0], append(t.present[:0], make([]int, width)...)
	current := make([]float64, width)
	for i := range hyps {
		t.read(current, &hyps[i])
		if i == 0 {
			t.first = append(t.first[:0], current...)
		}
		for c, value := range current {
			t.values = append(t.values, float32(min(max(value-t.first[c], -sparse.MaxValue), sparse.MaxValue)))
		}
	}
}

func (t *denseTable) read(dst []float64, h *kbest.Hyp) {
	clear(dst)
	dst[scoreFeature], dst[wordsFeature] = h.Score, float64(corpus.CountTokens(sparse.Bytes(h.Text)))
	for position, feature := range h.Features {
		start := t.start(position, feature)
		for k, value := range feature.Values {
			dst[start+k] = value
			t.present[start+k]++
		}
	}
}

// start is a feature's first column. Hypotheses nearly always list their features
// in the same order, which saves the lookup.
func (t *denseTable) start(position int, feature kbest.Feature) int {
	shape := denseShape{feature.Name, len(feature.Values)}
	if position < len(t.recent) && t.recent[position].denseShape == shape {
		return t.recent[position].start
	}
	start, ok := t.starts[shape]
	if !ok {
		start, t.starts[shape] = len(t.names), len(t.names)
		for k := range feature.Values {
			name := feature.Name
			if shape.size > 1 {
				name += "[" + strconv.Itoa(k) + "]"
			}
			t.names = append(t.names, name)
		}
	}
	t.recent = append(t.recent[:position], denseColumn{shape, start})
	return start
}

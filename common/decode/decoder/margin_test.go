package decoder

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// eachOutlinedChart runs check on random charts whose pop limit turns the span margin on.
func eachOutlinedChart(t *testing.T, check func(random *rand.Rand, e *enumerator, model *Model)) {
	t.Helper()
	for seed := range uint64(25) {
		random := rand.New(rand.NewPCG(seed, 3))
		e := &enumerator{toyModel: newToyModel(random, "chart"), distortionLimit: 99}
		model := e.load(t, random, "chart", "")
		model.search.PopLimit = 200
		check(random, e, model)
	}
}

func TestHighPopLimitIsExactWhateverTheSpanMargin(t *testing.T) {
	eachOutlinedChart(t, func(random *rand.Rand, e *enumerator, model *Model) {
		model.search.PopLimit, model.search.SpanMargin = 1_000_000, 0.001
		line := e.drawSentence(random)
		checkScores(t, translate(t, model.NewWorker(Request{K: 1}), line, ""), e.allScores("chart"), 1)
	})
}

func TestSpanMarginSavesWorkAndIgnoresHistory(t *testing.T) {
	var narrowNodes, fullNodes int
	eachOutlinedChart(t, func(random *rand.Rand, e *enumerator, model *Model) {
		model.search.SpanMargin = 0
		full := model.NewWorker(Request{K: 1})
		model.search.SpanMargin = 1
		narrow := model.NewWorker(Request{K: 1})
		for range 4 {
			line := []byte(strings.Join(randomWords(random, toySource, 0, 12), " "))
			got, want := translate(t, narrow, line, ""), translate(t, model.NewWorker(Request{K: 1}), line, "")
			if len(got) != 1 || fmt.Sprint(got) != fmt.Sprint(want) {
				t.Fatalf("%q: a used worker gives %v, a new one %v", line, got, want)
			}
			e.checkDotProduct(t, got[0])
			translate(t, full, line, "")
			narrowNodes += len(narrow.searcher.Graph.Best)
			fullNodes += len(full.searcher.Graph.Best)
		}
	})
	if narrowNodes >= fullNodes {
		t.Errorf("%d nodes with a margin, %d without", narrowNodes, fullNodes)
	}
}

func TestSpanMarginLeavesListsAlone(t *testing.T) {
	eachOutlinedChart(t, func(random *rand.Rand, _ *enumerator, model *Model) {
		line := []byte(strings.Join(randomWords(random, toySource, 8, 12), " "))
		list := func(margin float32) string {
			model.search.SpanMargin = margin
			return fmt.Sprint(translate(t, model.NewWorker(Request{K: 20}), line, ""))
		}
		if narrow, full := list(0.001), list(0); narrow != full {
			t.Fatalf("%q: %s with a margin, %s without", line, narrow, full)
		}
	})
}

func TestListMarginSavesWorkAndKeepsAList(t *testing.T) {
	var narrowNodes, fullNodes int
	eachOutlinedChart(t, func(random *rand.Rand, e *enumerator, model *Model) {
		line := []byte(strings.Join(randomWords(random, toySource, 8, 12), " "))
		search := func(margin float32, nodes *int) {
			model.search.ListMargin = margin
			worker := model.NewWorker(Request{K: 20})
			list := translate(t, worker, line, "")
			if *nodes += len(worker.searcher.Graph.Best); len(list) == 0 {
				t.Fatalf("%q has no translation", line)
			}
			e.checkDotProduct(t, list[len(list)-1])
		}
		search(0.001, &narrowNodes)
		search(0, &fullNodes)
	})
	if narrowNodes >= fullNodes {
		t.Errorf("%d nodes with a margin, %d without", narrowNodes, fullNodes)
	}
}

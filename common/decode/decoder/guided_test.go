package decoder

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// draftReward is feature.Drafts by its definition, in rewards.
func draftReward(text string, drafts [][]string) (reward float64) {
	words := strings.Fields("<s> " + text + " </s>")
	for start := range words {
		for end := start + 1; end <= min(start+3, len(words)); end++ {
			ngram := " " + strings.Join(words[start:end], " ") + " "
			for _, draft := range drafts {
				if ngram != " <s> " && ngram != " </s> " && strings.Contains(" "+strings.Join(slices.Concat([]string{"<s>"}, draft, []string{"</s>"}), " ")+" ", ngram) {
					reward += 1 / float64(len(drafts))
				}
			}
		}
	}
	return reward - float64(len(words)-2)
}

func TestGuideAddsTheTranslationThatTheDraftsFavour(t *testing.T) {
	added := 0
	eachToyModel(t, "", func(t *testing.T, search string, random *rand.Rand, e *enumerator, model *Model) {
		var drafts [][]string
		plain := model.NewWorker(Request{K: 1})
		guided := model.NewWorker(Request{K: 1, Guide: func() Drafter { return func([]string) [][]string { return drafts } }})
		for range 2 {
			line := e.drawSentence(random)
			scores := e.bestByText(search, map[string]float64{}, 0)
			texts := slices.Sorted(maps.Keys(scores))
			drafts = [][]string{strings.Fields(texts[random.IntN(len(texts))]), randomWords(random, toyTarget, 0, 4)}
			hyps := translate(t, guided, line, "")
			withReward := func(text string) float64 {
				return scores[text] + 3*float64(guided.searcher.NgramWeight)*draftReward(text, drafts)
			}
			want, got := math.Inf(-1), math.Inf(-1)
			for _, text := range texts {
				want = max(want, withReward(text))
			}
			for _, hyp := range hyps {
				if got = max(got, withReward(hyp.Text)); math.Abs(hyp.Score-scores[hyp.Text]) > tolerance {
					t.Errorf("%q scores %v, but %v without the drafts", hyp.Text, hyp.Score, scores[hyp.Text])
				}
			}
			if first := translate(t, plain, line, "")[0]; got < want-tolerance || math.Abs(hyps[0].Score-first.Score) > tolerance {
				t.Errorf("with the drafts %q, %v lacks the best with their reward, or %q", drafts, hyps, first.Text)
			}
			added += len(hyps) - 1
		}
	})
	if added < 20 {
		t.Errorf("only %d lists grew", added)
	}
}

package rerank

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"text/tabwriter"

	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/number"
)

const (
	explainedFeatures = 10
	shownDigits       = 4
)

// explain compares the winner with the decoder's choice, or with the runner-up if
// they are the same, by the features that add most to the margin or take most from it.
func (r *Reranker) explain(list *kbest.List) string {
	winner, loser := r.order[0], 0
	if winner == 0 {
		loser = r.order[1]
	}
	parts := map[int]float64{}
	r.addContributions(parts, winner, 1)
	r.addContributions(parts, loser, -1)
	maps.DeleteFunc(parts, func(_ int, part float64) bool { return part == 0 })
	features := slices.Sorted(maps.Keys(parts))
	margin := 0.0
	for _, feature := range features {
		margin += parts[feature]
	}
	text := strconv.AppendInt([]byte(`{"decoder_rank":`), int64(winner+1), 10)
	text = kbest.AppendString(append(text, `,"over":`...), list.Hyps[loser].Text)
	text = append(number.Append(append(text, `,"margin":`...), margin, shownDigits), `,"because":{`...)
	for i, feature := range strongest(features, explainedFeatures, func(feature int) float64 { return parts[feature] }) {
		if i > 0 {
			text = append(text, ',')
		}
		text = number.Append(append(kbest.AppendString(text, r.model.name(feature)), ':'), parts[feature], shownDigits)
	}
	return string(text) + "}}"
}

func (r *Reranker) addContributions(parts map[int]float64, hyp int, sign float64) {
	e := &r.example
	add := func(local uint32, value float32) {
		if local > 0 {
			feature := int(r.known[local-1])
			parts[feature] += sign * float64(value) * r.model.meanWeight(feature)
		}
	}
	for c, value := range row(e.dense, len(e.columns), hyp) {
		add(e.columns[c], value)
	}
	for _, hit := range sparse.Part(e.hits, e.hitEnds, hyp) {
		for _, local := range sparse.Part(e.features, e.featureEnds, int(hit.Group)) {
			add(local, hit.Value)
		}
	}
}

func strongest(features []int, count int, effect func(feature int) float64) []int {
	slices.SortStableFunc(features, func(a, b int) int { return cmp.Compare(math.Abs(effect(b)), math.Abs(effect(a))) })
	return features[:min(len(features), count)]
}

// Show writes how the model was chosen, and its count strongest features. Their
// effect is the weight times the usual difference between two hypotheses.
func (m *Model) Show(w io.Writer, count int) error {
	report := m.Report
	text := fmt.Appendf(nil, "%s\n\nsetting\theld-out %s\tconfidence\ndecoder's order\t%.2f\t-\n", report.Summary(), report.Metric, cmp.Or(report.Baseline, report.Decoder))
	for _, trial := range report.Trials {
		text = fmt.Appendf(text, "%s\t%.2f\t%.2f  %s\n", trial.Setting, trial.Score, trial.Confidence, trial.Details)
	}
	features := make([]int, m.keys.Len())
	for feature := range features {
		features[feature] = feature
	}
	if len(features) > 0 && count > 0 {
		text = fmt.Appendf(text, "\neffect\tweight\tfeature (of %d)\n", len(features))
	}
	effect := func(feature int) float64 { return m.meanWeight(feature) * float64(m.properties[feature].Unit) }
	for _, feature := range strongest(features, count, effect) {
		text = fmt.Appendf(text, "%+.4f\t%+.4f\t%s\n", effect(feature), m.meanWeight(feature), m.name(feature))
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := table.Write(text); err != nil {
		return err
	}
	return table.Flush()
}

// Summary is the outcome of training in a line.
func (r Report) Summary() string {
	if r.Chosen == nil {
		return "the model keeps the decoder's order: " + r.Reason
	}
	return fmt.Sprintf("%s on %d dev sentences: decoder %.2f, held out in %d folds %.2f, reranked %.2f (%s)",
		r.Metric, r.Sentences, r.Decoder, r.Folds, r.Decoder+r.Chosen.Score-cmp.Or(r.Baseline, r.Decoder), r.Reranked, r.Chosen.Setting)
}

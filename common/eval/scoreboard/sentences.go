package scoreboard

import (
	"phrasepipe/common/eval/metric"
	"phrasepipe/common/sys/stream"
)

// Sentences answers each line of in with its own scores, as soon as it arrives.
func (t *TestSet) Sentences(in *stream.Reader, out *stream.Writer, layout Layout) (TokenizationCheck, error) {
	var check TokenizationCheck
	type sentence struct {
		text  string
		index int
	}
	const batchSize = 64
	next := func() (batch []sentence, ok bool, err error) {
		for len(batch) < batchSize && (len(batch) == 0 || in.Buffered()) && in.Next() {
			if in.Number() <= len(t.references) { // further lines are only counted
				batch = append(batch, sentence{string(in.Line()), in.Number() - 1})
				check.add(batch[len(batch)-1].text)
			}
		}
		if len(batch) == 0 {
			return nil, false, in.Err()
		}
		return batch, true, nil
	}
	err := stream.MapRecords(next, out, t.Threads, func() stream.RecordFunc[[]sentence] {
		results := make([]Result, len(t.Metrics))
		return func(dst []byte, batch []sentence) ([]byte, error) {
			for _, s := range batch {
				for i, m := range t.Metrics {
					stats := make(metric.Stats, m.Size())
					t.scorers[i].Stats(stats, s.index, s.text)
					results[i] = newResult(m, stats)
				}
				dst = layout.appendSentence(dst, s.index, results)
			}
			return dst, nil
		}
	})
	if err != nil {
		return TokenizationCheck{}, err
	}
	return check, t.CheckCount(in.Name(), in.Number())
}

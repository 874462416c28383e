package scoreboard

import (
	"slices"
	"strings"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/stream"
)

// sentence is a translation, and the line of the references that it answers, from 0.
type sentence struct {
	text  string
	index int
}

// Sentences answers each line or k-best list of in with its own scores, as soon as it
// arrives. It returns warnings about the input.
func (t *TestSet) Sentences(in *stream.Reader, out *stream.Writer, layout Layout) ([]string, error) {
	reader := kbest.NewReader(in)
	matcher := t.newMatcher(reader)
	for reader.Count() < len(t.references) && reader.NextIsEmpty() { // it is too early to tell text from lists
		record, _, err := matcher.NextRecord()
		if err != nil {
			return nil, err
		}
		_, _ = out.Write(t.appendSentence(nil, sentence{"", record.Sentence}, layout)) // the error sticks
		if err := out.Flush(); err != nil {
			return nil, err
		}
	}
	if !t.holdsLists(reader) {
		return t.textSentences(reader, out, layout)
	}
	firsts := System{Name: in.Name(), Lines: make([]string, len(t.references))}
	err := matcher.Map(out, t.Threads, func() kbest.ListFunc {
		return func(dst []byte, list *kbest.List, index int) ([]byte, error) {
			firsts.Lines[index] = strings.Clone(list.Best())
			return t.appendSentence(dst, sentence{list.Best(), index}, layout), nil
		}
	})
	if err != nil {
		return nil, err
	}
	firsts.Lines, firsts.Warnings = slices.DeleteFunc(firsts.Lines, func(line string) bool { return line == "" }), nonEmpty(matcher.Warning())
	return t.Doubts(firsts), nil
}

func (t *TestSet) textSentences(reader *kbest.Reader, out *stream.Writer, layout Layout) ([]string, error) {
	const batchSize = 64
	var check textCheck
	count := reader.Count()
	next := func() (batch []sentence, ok bool, err error) {
		for len(batch) < batchSize && (len(batch) == 0 || reader.Buffered()) {
			line, index, ok, err := reader.NextLine()
			if !ok && len(batch) == 0 {
				return nil, false, err
			} else if !ok {
				break
			}
			if count++; index < len(t.references) { // further lines are only counted
				batch = append(batch, sentence{string(line), index})
				check.add(batch[len(batch)-1].text)
			}
		}
		return batch, true, nil
	}
	err := stream.MapRecords(next, out, t.Threads, func() stream.RecordFunc[[]sentence] {
		return func(dst []byte, batch []sentence) ([]byte, error) {
			for _, s := range batch {
				dst = t.appendSentence(dst, s, layout)
			}
			return dst, nil
		}
	})
	if err != nil {
		return nil, err
	}
	return t.doubts(reader.Name(), check), t.CheckCount(reader.Name(), count)
}

func (t *TestSet) appendSentence(dst []byte, s sentence, layout Layout) []byte {
	results := make([]Result, len(t.Metrics))
	for i, m := range t.Metrics {
		stats := make(metric.Stats, m.Size())
		t.scorers[i].Stats(stats, s.index, s.text)
		results[i] = newResult(m, stats)
	}
	return layout.appendSentence(dst, s.index, results)
}

package scoring

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Filter says which lines of a table to keep. The zero value keeps all.
type Filter struct {
	// Text, if not nil, must have a sentence that the rule's source matches.
	Text *bitext.Side
	// MinCount is for every rule, and MinGapCount for those with gaps.
	MinCount, MinGapCount float64
	// Top, if not 0, is how many rules of a source to keep: those with the
	// greatest score in column By, counted from 1.
	Top, By int
}

// Run copies the lines that pass, as they are and in their order.
func (f Filter) Run(in *stream.Reader, out io.Writer, threads int) error {
	var text *concordance
	if f.Text != nil {
		text = newConcordance(f.Text)
	}
	var together func(a, b []byte) bool
	if f.Top > 0 {
		together = func(a, b []byte) bool { return bytes.Equal(sourceColumn(a), sourceColumn(b)) }
	}
	return stream.MapRecords(rule.Batches(in, 128<<10, together), out, threads, func() stream.RecordFunc[rule.Batch] {
		w := &filterWorker{Filter: f, matcher: matcher{text: text}}
		return func(dst []byte, batch rule.Batch) ([]byte, error) {
			w.out = dst
			err := batch.Each(w.add)
			w.endSource()
			return w.out, err
		}
	})
}

func sourceColumn(line []byte) []byte {
	source, _, found := cutTab(line)
	if !found {
		source, _, _ = corpus.CutBars(line)
	}
	return source
}

type filterWorker struct {
	Filter
	matcher matcher
	rule    rule.Rule
	out     []byte

	source  []byte // of the previous line
	matches bool
	kept    []keptLine // of this source
}

type keptLine struct {
	line  []byte
	score float64
}

func (w *filterWorker) add(line []byte) error {
	if err := w.rule.Parse(line); err != nil {
		if corpus.CountTokens(line) == 0 || errors.Is(err, rule.ErrEmptySource) { // no text can use it
			return nil
		}
		return err
	}
	if source := sourceColumn(line); !bytes.Equal(source, w.source) {
		w.endSource()
		w.source, w.matches = source, w.Text == nil || w.matcher.matches(&w.rule)
	}
	kept := keptLine{line: line}
	if w.Top > 0 {
		if w.By > len(w.rule.Scores) {
			return fmt.Errorf("the rule has no score number %d to rank it by; choose another with --by", w.By)
		}
		kept.score = w.rule.Scores[w.By-1]
	}
	frequent, err := w.frequentEnough()
	if w.matches && frequent {
		w.kept = append(w.kept, kept)
	}
	return err
}

func (w *filterWorker) frequentEnough() (bool, error) {
	least := w.MinCount
	if w.rule.Gaps > 0 {
		least = max(least, w.MinGapCount)
	}
	if least == 0 {
		return true, nil
	}
	seen, err := w.rule.JointCount()
	return reaches(seen, least), err
}

func (w *filterWorker) endSource() {
	for _, kept := range keepTop(w.kept, w.Top, func(k *keptLine) float64 { return k.score }) {
		w.out = append(append(w.out, kept.line...), '\n')
	}
	w.kept = w.kept[:0]
}

// matcher looks for a rule's source in a text. A gap stands for one word or
// more, without limit, so that no rule that a decoder could use is lost.
type matcher struct {
	text     *concordance
	words    []vocab.ID
	segments []segment
}

// segment is a run of words between gaps.
type segment struct {
	cursor
	gapsBefore int32
}

func (m *matcher) matches(r *rule.Rule) bool {
	m.words, m.segments = m.words[:0], m.segments[:0]
	start, gaps := 0, int32(0)
	for i, symbol := range r.Source {
		switch {
		case symbol.Gap > 0:
			gaps++
			continue
		case r.Labelled && (string(symbol.Word) == "<s>" || string(symbol.Word) == "</s>"):
			return true // a glue rule
		}
		id, known := m.text.Words.Find(symbol.Word)
		if !known {
			return false
		}
		if m.words = append(m.words, id); i+1 == len(r.Source) || r.Source[i+1].Gap > 0 {
			next := segment{m.text.search(m.words[start:]), gaps}
			if len(next.clues) == 0 {
				return false
			}
			m.segments, start, gaps = append(m.segments, next), len(m.words), 0
		}
	}
	return len(m.segments) == 0 || m.inSomeSentence(gaps)
}

// inSomeSentence places each segment as early as it can go. A segment found only
// in a later sentence makes the search leap there.
func (m *matcher) inSomeSentence(gapsAfter int32) bool {
sentences:
	for n := int32(0); int(n) < m.text.Len(); {
		position, end := m.text.bounds(n)
		for i := range m.segments {
			s := &m.segments[i]
			start, found := s.seek(min(position+s.gapsBefore, end))
			if !found {
				return false
			}
			if start >= end {
				n = m.text.sentenceAt[start]
				continue sentences
			}
			position = start + int32(len(s.phrase))
		}
		if position+gapsAfter <= end {
			return true
		}
		n++
	}
	return false
}

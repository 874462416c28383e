// Package selection picks from a large corpus the part that resembles a task:
// by n-gram precision (the 2007 paper, section 4.2), or by cross-entropy
// difference (Moore and Lewis 2010).
package selection

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/pairs/rawtext"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

// Side gives the part of a corpus's line that is compared with the task.
type Side func(line []byte) []byte

// Whole is the Side of a corpus in one language.
func Whole(line []byte) []byte { return line }

// FirstColumn is the Side of text that has further columns.
func FirstColumn(line []byte) []byte {
	text, _, _ := bytes.Cut(line, []byte("\t"))
	return text
}

// Source is the first Side of a pair.
func Source(line []byte) []byte {
	pair, _ := corpus.SplitPair(line)
	return pair.Source
}

// Target is the second Side of a pair.
func Target(line []byte) []byte {
	pair, _ := corpus.SplitPair(line)
	return pair.Target
}

// Task is a sample of the text that is to be translated, and the side of the
// corpus that is in its language.
type Task struct {
	Sentences [][]byte
	Side      Side
}

// ReadTask reads a sentence a line, and passes over empty lines.
func ReadTask(in *stream.Reader, side Side) (Task, error) {
	task := Task{Side: side}
	err := in.Each(func(line []byte) error {
		if corpus.CountTokens(line) > 0 {
			task.Sentences = append(task.Sentences, line)
		}
		return nil
	})
	if err == nil && len(task.Sentences) == 0 {
		err = stream.At(in.Name(), 0, errors.New("no words; give a sample of the text to be translated"))
	}
	return task, err
}

// OfRawText is the same task, for text that is not tokenized.
func (t Task) OfRawText() Task {
	raw := Task{Side: func(line []byte) []byte { return rawtext.AppendTokenized(nil, t.Side(line)) }}
	for _, sentence := range t.Sentences {
		raw.Sentences = append(raw.Sentences, rawtext.AppendTokenized(nil, sentence))
	}
	return raw
}

// Picks is how many times each line of a corpus was chosen.
type Picks []uint32

// Once makes each chosen line count once.
func (p Picks) Once() Picks {
	for i, times := range p {
		p[i] = min(times, 1)
	}
	return p
}

// Lines is the number of lines that were chosen at all.
func (p Picks) Lines() (count int) {
	for _, times := range p {
		count += int(min(times, 1))
	}
	return count
}

// Write writes each line as often as it was chosen, in the corpus's order.
func (p Picks) Write(out io.Writer, lines *spill.Lines) error {
	var buffer []byte
	return lines.Each(func(line []byte, index int) (err error) {
		for n := p[index]; n > 0 && err == nil; n-- {
			buffer = append(append(buffer[:0], line...), '\n')
			_, err = out.Write(buffer)
		}
		return err
	})
}

// Scores has a number for each line of a corpus. Lower is better.
type Scores []float32

// Below picks the lines that score less than limit.
func (s Scores) Below(limit float32) Picks {
	picks := make(Picks, len(s))
	for i, score := range s {
		if score < limit {
			picks[i] = 1
		}
	}
	return picks
}

// Lowest picks count lines, the earlier ones among equals.
func (s Scores) Lowest(count int) Picks {
	if count = min(count, len(s)); count == 0 {
		return make(Picks, len(s))
	}
	sorted := slices.Clone(s)
	slices.Sort(sorted)
	limit := sorted[count-1]
	picks := s.Below(limit)
	for i, missing := 0, count-picks.Lines(); missing > 0; i++ {
		if s[i] == limit {
			picks[i] = 1
			missing--
		}
	}
	return picks
}

// Write writes every line with its score as a last column. Pairs that were
// separated by ||| get tabs, or the score would be read as their target.
func (s Scores) Write(out io.Writer, lines *spill.Lines, arePairs bool) error {
	var buffer []byte
	return lines.Each(func(line []byte, index int) error {
		buffer = append(buffer[:0], line...)
		if pair, err := corpus.SplitPair(line); arePairs && err == nil {
			buffer = pair.Append(buffer[:0])
		}
		buffer = append(number.Append(append(buffer, '\t'), float64(s[index]), 6), '\n')
		_, err := out.Write(buffer)
		return err
	})
}

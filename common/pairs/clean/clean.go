// Package clean drops the sentence pairs that are unfit to train on, and says why.
package clean

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"
	"sync/atomic"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/pairs/rawtext"
	"phrasepipe/common/pairs/strict"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Cleaner drops the pairs that are outside its limits.
type Cleaner struct {
	Limits
	// Strict also drops what package strict finds, and repeats but for case and punctuation.
	Strict bool
	// Allowed names the strict faults that are let pass, as the rejects name them.
	Allowed []string
	Threads int
	// Memory bounds the search for duplicates, which continues in Spill.
	Memory int64
	Spill  spill.Dir
	// KeptNumbers, if not nil, gets the line number of each pair kept.
	KeptNumbers *stream.Writer
	// Rejects, if not nil, gets each pair dropped, with the reason as a last column.
	Rejects *stream.Writer

	out       *stream.Writer
	unique    *deduplicator
	excluded  vocab.KeySet
	counts    [verdicts]int
	keepsBars bool
	unlearned bool
}

// Exclude reads a test set, as text or as pairs. A pair goes if either side is one of
// its sentences, but for case, punctuation and spacing.
func (c *Cleaner) Exclude(in *stream.Reader) error {
	return in.Each(func(line []byte) error {
		sentences := bytes.Split(line, []byte("\t"))
		if pair, err := corpus.SplitPair(line); err == nil {
			sentences = append(sentences, pair.Source, pair.Target)
		}
		for _, sentence := range sentences {
			if key := rawtext.Key(sentence); key != 0 {
				c.excluded.Add(key)
			}
		}
		return nil
	})
}

// Clean copies the fit pairs in order. Unless Raw is set, it leaves one space between tokens.
func (c *Cleaner) Clean(in *stream.Reader, out *stream.Writer) (err error) {
	memory := c.Memory
	if c.Strict {
		memory = max(memory-strict.Memory, memory/8)
	}
	c.out, c.unique = out, newDeduplicator(memory, c.Spill, c.keep, func(line []byte) error { return c.drop(duplicate, line) })
	defer c.unique.close()
	if c.Strict {
		err = c.cleanStrictly(in)
	} else {
		err = c.cleanByRules(in)
	}
	if err != nil {
		return err
	}
	return c.unique.finish()
}

func (c *Cleaner) cleanByRules(in *stream.Reader) error {
	e := examiner{Cleaner: c}
	return in.Each(func(line []byte) error {
		c.keepsBars = c.keepsBars || in.Number() == 1 && bytes.IndexByte(line, '|') >= 0
		f, err := e.examine(line)
		if err == nil {
			err = c.settle(f, in.Number())
		}
		if err == nil && !in.Buffered() {
			err = c.out.Flush()
		}
		return err
	})
}

// cleanStrictly must see the whole corpus before it can judge a pair.
func (c *Cleaner) cleanStrictly(in *stream.Reader) error {
	var size atomic.Int64
	lines, err := spill.ReadLines(in, c.Spill, c.Threads, func(line []byte) error {
		size.Add(int64(len(line)))
		_, err := corpus.SplitPair(line)
		return err
	})
	if err != nil {
		return err
	}
	defer lines.Close()
	model, err := strict.Learn(lines, size.Load(), c.Threads)
	if err != nil {
		return err
	}
	for fault, v := range verdictOf {
		model.Allowed[fault] = slices.Contains(c.Allowed, reasons[v].name) || v == nearCopy && c.KeepCopies
	}
	c.unlearned = !model.IsComplete() && lines.Len() > 0
	return lines.Expand(&settler{Cleaner: c}, c.Threads, func() stream.LineFunc {
		e := examiner{Cleaner: c, judge: model.NewJudge()}
		return func(dst, line []byte, _ int) ([]byte, error) {
			f, err := e.examine(line)
			return f.append(dst), err
		}
	})
}

// finding is all that can be said of a pair without seeing the others.
type finding struct {
	verdict
	hash uint64 // the same for duplicates
	line []byte // with its end
}

// A finding goes from a worker to the settler as its verdict, its hash and its line.
const findingHead = 1 + 8

func (f finding) append(dst []byte) []byte {
	return append(binary.LittleEndian.AppendUint64(append(dst, byte(f.verdict)), f.hash), f.line...)
}

// settler takes the findings in the corpus's order. Each write has whole ones.
type settler struct {
	*Cleaner
	number int
}

// Write settles findings.
func (s *settler) Write(findings []byte) (int, error) {
	for rest := findings; len(rest) > 0; {
		end := findingHead + bytes.IndexByte(rest[findingHead:], '\n') + 1
		s.number++
		if err := s.settle(finding{verdict(rest[0]), binary.LittleEndian.Uint64(rest[1:]), rest[findingHead:end]}, s.number); err != nil {
			return 0, err
		}
		rest = rest[end:]
	}
	return len(findings), nil
}

func (c *Cleaner) settle(f finding, number int) error {
	switch {
	case f.verdict != kept:
		return c.drop(f.verdict, f.line)
	case c.KeepDuplicates:
		return c.keep(number, f.line)
	}
	return c.unique.add(f.hash, number, f.line)
}

func (c *Cleaner) keep(number int, line []byte) error {
	c.counts[kept]++
	if c.KeptNumbers != nil {
		_, _ = c.KeptNumbers.Write(append(strconv.AppendInt(c.KeptNumbers.AvailableBuffer(), int64(number), 10), '\n'))
	}
	_, err := c.out.Write(line)
	return err
}

func (c *Cleaner) drop(v verdict, line []byte) error {
	if c.counts[v]++; c.Rejects == nil {
		return nil
	}
	pair, _ := corpus.SplitPair(line[:len(line)-1])
	_, err := c.Rejects.Write(append(pair.Append(c.Rejects.AvailableBuffer()), "\t"+reasons[v].name+"\n"...))
	return err
}

// examiner judges pairs one by one, for one goroutine.
type examiner struct {
	*Cleaner
	judge  *strict.Judge // nil unless Strict
	tidied []byte
}

// examine's finding holds until the next call.
func (e *examiner) examine(line []byte) (f finding, err error) {
	pair, err := corpus.SplitPair(line)
	if err != nil {
		return f, err
	}
	e.tidied = e.appendSide(e.tidied[:0], pair.Source)
	tab := len(e.tidied)
	e.tidied = e.appendSide(append(e.tidied, '\t'), pair.Target)
	source, target := e.tidied[:tab], e.tidied[tab+1:]
	f.verdict, f.hash = e.checkLimits(source, target), vocab.Mix(vocab.Hash(source), vocab.Hash(target))

	var keys [2]uint64
	if f.verdict == kept && e.judge != nil {
		var fault strict.Fault
		if fault, keys = e.judge.Judge(source, target); keys[0] != 0 && keys[1] != 0 {
			f.hash = vocab.Mix(keys[0], keys[1])
		}
		f.verdict = verdictOf[fault]
	} else if f.verdict == kept && e.excluded.Len() > 0 {
		keys = [2]uint64{rawtext.Key(source), rawtext.Key(target)}
	}
	for _, key := range keys {
		if _, found := e.excluded.Find(key); found {
			f.verdict = excluded
		}
	}

	if e.Raw {
		e.tidied = append(e.tidied[:0], line...)
	} else if pair.HasRest {
		e.tidied = append(append(e.tidied, '\t'), pair.Rest...)
	}
	e.tidied = append(e.tidied, '\n')
	f.line = e.tidied
	return f, nil
}

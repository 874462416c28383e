// Package clean drops the sentence pairs that rules can tell are unfit to train on.
package clean

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Limits say which pairs are fit to train on. A maximum of 0 means none.
type Limits struct {
	MinLength, MaxLength int     // of each side, in tokens
	MaxRatio             float64 // of the longer side's length to the shorter's
	MaxWordLength        int     // in characters
	KeepCopies           bool    // pairs whose sides are the same
	KeepDuplicates       bool
	// IgnoreTags leaves <tags> out of the lengths.
	IgnoreTags bool
	// Moses tidies text as clean-corpus-n.perl does: any Unicode space separates
	// tokens, and | is deleted unless the first pair has one.
	Moses bool
}

// verdict is the first reason to drop a pair.
type verdict int

const (
	kept verdict = iota
	emptySide
	tooShort
	tooLong
	badRatio
	longWord
	copied
	duplicate
	verdicts
)

// Cleaner drops the pairs that are outside its limits.
type Cleaner struct {
	Limits
	// Memory bounds the search for duplicates, which continues in Spill.
	Memory int64
	Spill  spill.Dir
	// KeptNumbers, if not nil, gets the line number of each pair kept.
	KeptNumbers *stream.Writer

	counts    [verdicts]int
	keepsBars bool
	tidied    []byte
}

// Clean copies the fit pairs in order, with one space between tokens.
func (c *Cleaner) Clean(in *stream.Reader, out *stream.Writer) error {
	written := 0
	keep := func(number int, line []byte) error {
		written++
		if c.KeptNumbers != nil {
			_, _ = c.KeptNumbers.Write(append(strconv.AppendInt(c.KeptNumbers.AvailableBuffer(), int64(number), 10), '\n'))
		}
		_, err := out.Write(line)
		return err
	}
	unique := newDeduplicator(c.Memory, c.Spill, keep)
	defer unique.close()
	err := in.Each(func(line []byte) error {
		c.keepsBars = c.keepsBars || in.Number() == 1 && bytes.IndexByte(line, '|') >= 0
		source, target, err := c.tidy(line)
		if err != nil {
			return err
		}
		v := c.judge(source, target)
		if c.counts[v]++; v == kept && c.KeepDuplicates {
			err = keep(in.Number(), c.tidied)
		} else if v == kept {
			err = unique.add(vocab.Mix(vocab.Hash(source), vocab.Hash(target)), in.Number(), c.tidied)
		}
		if err == nil && !in.Buffered() {
			err = out.Flush()
		}
		return err
	})
	if err == nil {
		err = unique.finish()
	}
	c.counts[kept], c.counts[duplicate] = written, c.counts[kept]-written
	return err
}

// tidy rewrites the line into c.tidied, and returns its two sides.
func (c *Cleaner) tidy(line []byte) (source, target []byte, err error) {
	pair, err := corpus.SplitPair(line)
	if err != nil {
		return nil, nil, err
	}
	c.tidied = c.appendSide(c.tidied[:0], pair.Source)
	tab := len(c.tidied)
	c.tidied = c.appendSide(append(c.tidied, '\t'), pair.Target)
	end := len(c.tidied)
	if pair.HasRest {
		c.tidied = append(append(c.tidied, '\t'), pair.Rest...)
	}
	c.tidied = append(c.tidied, '\n')
	return c.tidied[:tab], c.tidied[tab+1 : end], nil
}

func (c *Cleaner) appendSide(dst, side []byte) []byte {
	if c.Moses {
		if !c.keepsBars {
			side = bytes.ReplaceAll(side, []byte("|"), nil)
		}
		return corpus.AppendJoined(dst, bytes.Fields(side))
	}
	if side = bytes.Trim(side, " "); bytes.Contains(side, []byte("  ")) {
		return corpus.AppendJoined(dst, corpus.AppendTokens(nil, side))
	}
	return append(dst, side...)
}

func (c *Cleaner) judge(source, target []byte) verdict {
	sourceLength, targetLength := c.length(source), c.length(target)
	shorter, longer := min(sourceLength, targetLength), max(sourceLength, targetLength)
	switch {
	case len(source) == 0 || len(target) == 0:
		return emptySide
	case shorter < c.MinLength:
		return tooShort
	case c.MaxLength > 0 && longer > c.MaxLength:
		return tooLong
	case c.MaxRatio > 0 && float64(longer)/float64(shorter) > c.MaxRatio:
		return badRatio
	case c.hasLongWord(source) || c.hasLongWord(target):
		return longWord
	case !c.KeepCopies && bytes.Equal(source, target):
		return copied
	}
	return kept
}

var (
	anyTag = regexp.MustCompile(`<\S[^>]*>`)
	// Moses takes a tag of one letter, such as <b>, for a word.
	mosesTag = regexp.MustCompile(`<\S[^>]*\S>`)
)

// length counts the tokens of a tidied side.
func (c *Cleaner) length(side []byte) int {
	switch {
	case c.IgnoreTags && c.Moses:
		return corpus.CountTokens(mosesTag.ReplaceAll(side, []byte(" ")))
	case c.IgnoreTags:
		return corpus.CountTokens(anyTag.ReplaceAll(side, []byte(" ")))
	}
	return bytes.Count(side, []byte(" ")) + 1
}

func (c *Cleaner) hasLongWord(side []byte) bool {
	if c.MaxWordLength == 0 || len(side) <= c.MaxWordLength {
		return false
	}
	for word := range bytes.FieldsFuncSeq(side, func(r rune) bool { return r == ' ' || r == '|' && c.Moses }) {
		if utf8.RuneCount(word) > c.MaxWordLength {
			return true
		}
	}
	return false
}

// Summary says how many pairs went for which reason. It is empty if none did.
func (c *Cleaner) Summary() string {
	reasons := [verdicts]string{
		emptySide: "with an empty side",
		tooShort:  fmt.Sprintf("too short (--min-length %d)", c.MinLength),
		tooLong:   fmt.Sprintf("too long (--max-length %d)", c.MaxLength),
		badRatio:  fmt.Sprintf("unequal in length (--max-ratio %g)", c.MaxRatio),
		longWord:  fmt.Sprintf("with a long word (--max-word-length %d)", c.MaxWordLength),
		copied:    "copied from source to target",
		duplicate: "duplicated",
	}
	var parts []string
	dropped := 0
	for v := kept + 1; v < verdicts; v++ {
		if c.counts[v] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", c.counts[v], reasons[v]))
			dropped += c.counts[v]
		}
	}
	if dropped == 0 {
		return ""
	}
	return fmt.Sprintf("dropped %d of %d pairs: %s", dropped, dropped+c.counts[kept], strings.Join(parts, ", "))
}

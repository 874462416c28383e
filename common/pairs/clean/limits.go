package clean

import (
	"bytes"
	"regexp"
	"unicode/utf8"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/pairs/rawtext"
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
	// Raw allows for scripts without spaces in the lengths, and leaves each line as it came.
	Raw bool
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

func (c *Cleaner) checkLimits(source, target []byte) verdict {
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

func (c *Cleaner) length(side []byte) int {
	if c.Raw {
		return c.countTokens(side) + rawtext.HiddenWords(side)
	}
	return c.countTokens(side)
}

// countTokens takes a tidied side.
func (c *Cleaner) countTokens(side []byte) int {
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

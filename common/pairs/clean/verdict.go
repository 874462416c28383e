package clean

import (
	"fmt"
	"strings"

	"phrasepipe/common/pairs/strict"
)

// verdict is the first reason to drop a pair.
type verdict uint8

const (
	kept verdict = iota
	emptySide
	tooShort
	tooLong
	badRatio
	longWord
	copied
	excluded
	mojibake
	nearCopy
	reversed
	wrongLanguage
	differentNumbers
	cutShort
	duplicate
	verdicts
)

var verdictOf = [...]verdict{
	strict.None: kept, strict.Mojibake: mojibake, strict.NearCopy: nearCopy, strict.Reversed: reversed,
	strict.WrongLanguage: wrongLanguage, strict.DifferentNumbers: differentNumbers, strict.CutShort: cutShort,
}

// reasons has each verdict's name among the rejects, and its words in the summary.
var reasons = [verdicts]struct{ name, words string }{
	emptySide:        {"empty", "with an empty side"},
	tooShort:         {"too-short", "too short"},
	tooLong:          {"too-long", "too long"},
	badRatio:         {"ratio", "unequal in length"},
	longWord:         {"long-word", "with a long word"},
	copied:           {"copy", "copied from source to target"},
	excluded:         {"excluded", "excluded"},
	mojibake:         {"mojibake", "with mojibake"},
	nearCopy:         {"near-copy", "nearly copied"},
	reversed:         {"reversed", "reversed"},
	wrongLanguage:    {"language", "in the wrong language"},
	differentNumbers: {"numbers", "with different numbers"},
	cutShort:         {"cut-short", "cut short"},
	duplicate:        {"duplicate", "duplicated"},
}

// Summary says how many pairs went for which reason. It is empty if none did.
func (c *Cleaner) Summary() string {
	limits := [verdicts]string{
		tooShort: fmt.Sprintf(" (--min-length %d)", c.MinLength),
		tooLong:  fmt.Sprintf(" (--max-length %d)", c.MaxLength),
		badRatio: fmt.Sprintf(" (--max-ratio %g)", c.MaxRatio),
		longWord: fmt.Sprintf(" (--max-word-length %d)", c.MaxWordLength),
	}
	var parts []string
	dropped := 0
	for v := kept + 1; v < verdicts; v++ {
		if c.counts[v] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s%s", c.counts[v], reasons[v].words, limits[v]))
			dropped += c.counts[v]
		}
	}
	if dropped == 0 {
		return ""
	}
	return fmt.Sprintf("dropped %d of %d pairs: %s", dropped, dropped+c.counts[kept], strings.Join(parts, ", "))
}

// Caveat says which strict checks could not be made, if any.
func (c *Cleaner) Caveat() string {
	if !c.unlearned {
		return ""
	}
	return fmt.Sprintf("fewer than %d different good pairs to learn from, so wrong languages, reversed pairs and cut sides may remain", strict.LeastPairs)
}

package prepare

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"phrasepipe/common/system/protect"
)

// ruleSide is what one side of a rule has that a translation must keep.
type ruleSide struct {
	standIns, numbers []string
	// withoutUnit has the numbers that no word follows.
	withoutUnit []string
}

func readRuleSide(text []byte) (side ruleSide) {
	words := fields(string(text))
	isWord := func(i int) bool { return i < len(words) && startsWith(words[i], unicode.IsLetter) }
	for i, word := range words {
		if standIn := standInOf(word); standIn != "" {
			side.standIns = append(side.standIns, standIn)
		} else if word[0] != '[' { // a gap, since a bracket of the text is escaped
			side.numbers = protect.AppendNumbers(side.numbers, Spell(word))
			if !isWord(i + 1) {
				side.withoutUnit = protect.AppendNumbers(side.withoutUnit, Spell(word))
			}
		}
	}
	slices.Sort(side.standIns)
	slices.Sort(side.numbers)
	return side
}

// mayMatter is quick, and false for most rules: those with no stand-in, and no digit but
// in a gap such as [X,1].
func mayMatter(text []byte) bool {
	for i, r := range string(text) {
		if r == '⟦' || unicode.IsDigit(r) && !bytes.HasSuffix(text[:i], []byte("[X,")) {
			return true
		}
	}
	return false
}

// IsFaithful reports whether a rule keeps protected pieces and numbers. A number may
// change only together with the word after it, as 7 pm becomes 19 Uhr, and may appear
// only for a Chinese numeral. Without this, 7 alone would also become 19.
func IsFaithful(source, target []byte) bool {
	if !mayMatter(source) && !mayMatter(target) {
		return true
	}
	from, to := readRuleSide(source), readRuleSide(target)
	switch {
	case !slices.Equal(from.standIns, to.standIns):
		return false
	case slices.Equal(from.numbers, to.numbers):
		return true
	case len(from.numbers) == 0:
		return strings.ContainsAny(string(source), "〇零一二两三四五六七八九十百千万")
	}
	return len(from.numbers) == len(to.numbers) &&
		!slices.ContainsFunc(from.withoutUnit, func(number string) bool { return !slices.Contains(to.numbers, number) })
}

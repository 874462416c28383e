package strict

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
)

// numberFinding is how the numbers of a pair compare.
type numberFinding int

const (
	numbersAgree numberFinding = iota
	// numberAlone is a number on one side only, that nobody would write in words.
	numberAlone
	numbersConflict
)

// compareNumbers lets pass a small or round number on one side only, since the
// other side may spell it out, or name a month.
func compareNumbers(p *pair) numberFinding {
	if len(p[0].numbers)+len(p[1].numbers) == 0 {
		return numbersAgree
	}
	left := unmatched(p[0].numbers, p[1].numbers, sameValue)
	// Separators cut 1,000 and 1000 into different runs of the same digits.
	if bytes.Equal(bytes.Join(left[0], nil), bytes.Join(left[1], nil)) {
		return numbersAgree
	}
	for side := range p {
		if bytes.ContainsAny(p[side].text, "十百千万萬億亿兆만억") { // 3万 is 30,000, and 十五 has no digits
			return numbersAgree
		}
		left[side] = slices.DeleteFunc(left[side], func(digits []byte) bool { return len(digits) > 1 && value(digits) == 0 }) // 5.00, 9:00
	}
	if len(left[0]) > 0 && len(left[1]) > 0 && (clock.Match(p[0].text) || clock.Match(p[1].text)) {
		left = unmatched(left[0], left[1], sameHour)
	}
	switch {
	case len(left[0]) > 0 && len(left[1]) > 0:
		return numbersConflict
	case slices.ContainsFunc(left[0], isNeverSpelt) || slices.ContainsFunc(left[1], isNeverSpelt):
		return numberAlone
	}
	return numbersAgree
}

// unmatched gives the numbers of each side that are left when each has matched at most one.
func unmatched(source, target [][]byte, match func(a, b []byte) bool) (left [2][][]byte) {
	left[1] = slices.Clone(target)
	for _, a := range source {
		if i := slices.IndexFunc(left[1], func(b []byte) bool { return match(a, b) }); i >= 0 {
			left[1] = slices.Delete(left[1], i, i+1)
		} else {
			left[0] = append(left[0], a)
		}
	}
	return left
}

func sameValue(a, b []byte) bool { return bytes.Equal(bytes.TrimLeft(a, "0"), bytes.TrimLeft(b, "0")) }

func value(digits []byte) int {
	n, _ := strconv.Atoi(string(digits))
	return n
}

func sameHour(a, b []byte) bool {
	return max(value(a), value(b)) <= 24 && value(a)%12 == value(b)%12
}

// clock finds a time of day, which one side may give by 12 hours and the other by 24.
var clock = regexp.MustCompile(`(?i)\d ?[:h] ?\d\d|\d ?p\.? ?m\b|午`)

func isNeverSpelt(digits []byte) bool {
	const largestDay = 31
	return value(digits) > largestDay && len(bytes.Trim(digits, "0")) > 1
}

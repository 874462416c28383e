package protect

import (
	"strings"
	"unicode"
)

// AppendNumbers appends the numbers of a text, each as its digits alone, so that
// 1,000.5 and 1.000,5 and the same in another script's digits are equal.
func AppendNumbers(numbers []string, text string) []string {
	var digits []byte
	pending := false // after a sign that may stand inside a number
	for _, r := range text + " " {
		switch {
		case unicode.IsDigit(r):
			digits, pending = append(digits, '0'+digitValue(r)), false
		case len(digits) == 0:
		case !pending && strings.ContainsRune(".,'٫٬", r):
			pending = true
		default:
			numbers, digits, pending = append(numbers, string(digits)), digits[:0], false
		}
	}
	return numbers
}

// digitValue counts back to the zero: Unicode keeps each script's ten digits in a row.
func digitValue(r rune) byte {
	zero := r
	for unicode.IsDigit(zero - 1) {
		zero--
	}
	return byte((r - zero) % 10)
}

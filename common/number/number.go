// Package number reads and writes the numbers of text formats, quickly and the
// same way in every locale.
package number

import (
	"fmt"
	"math"
	"strconv"
	"unsafe"

	"phrasepipe/common/stream"
)

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// Float reads a finite number. NaN and infinity are errors.
func Float(text []byte) (float64, error) {
	if value, ok := plainDecimal(text); ok {
		return value, nil
	}
	value, err := strconv.ParseFloat(unsafe.String(unsafe.SliceData(text), len(text)), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%s is not a finite number", stream.Quote(text))
	}
	return value, nil
}

// plainDecimal is exact for up to 15 digits: both operands of its one division
// are then held exactly (Clinger 1990).
func plainDecimal(text []byte) (float64, bool) {
	negative := len(text) > 0 && text[0] == '-'
	if negative {
		text = text[1:]
	}
	if len(text) == 0 || len(text) > 15 {
		return 0, false
	}
	var mantissa int64
	point := -1
	for i, c := range text {
		switch {
		case c-'0' <= 9:
			mantissa = mantissa*10 + int64(c-'0')
		case c == '.' && point < 0 && len(text) > 1:
			point = i
		default:
			return 0, false
		}
	}
	value := float64(mantissa)
	if point >= 0 {
		value /= powersOfTen[len(text)-1-point]
	}
	if negative {
		value = -value
	}
	return value, true
}

// Index reads a whole number from 0 to 999,999,999.
func Index(text []byte) (value int, ok bool) {
	for _, c := range text {
		if c-'0' > 9 {
			return 0, false
		}
		value = value*10 + int(c-'0')
	}
	return value, len(text) > 0 && len(text) <= 9
}

// Append writes a finite value to the given number of significant digits (at
// most 15), without trailing zeros. Tiny values get an exponent; large ones never do, since
// mert-moses.pl cannot read "e+06".
func Append(dst []byte, value float64, digits int) []byte {
	size := math.Abs(value)
	switch {
	case size == 0:
		return append(dst, '0')
	case size < 1e-4:
		return strconv.AppendFloat(dst, value, 'g', digits, 64)
	case !(size < powersOfTen[digits]):
		return strconv.AppendFloat(dst, value, 'f', 0, 64)
	}
	decimals := digits + 3
	for _, bound := range [...]float64{1e-3, 1e-2, 1e-1} {
		if size >= bound {
			decimals--
		}
	}
	for i := 0; size >= powersOfTen[i]; i++ {
		decimals--
	}
	if value < 0 {
		dst = append(dst, '-')
	}
	return appendScaled(dst, uint64(size*powersOfTen[decimals]+0.5), decimals)
}

// appendScaled writes mantissa / 10^decimals.
func appendScaled(dst []byte, mantissa uint64, decimals int) []byte {
	for decimals > 0 && mantissa%10 == 0 {
		mantissa /= 10
		decimals--
	}
	var buffer [32]byte
	i := len(buffer)
	for written := 0; mantissa > 0 || written <= decimals; written++ {
		if written == decimals && decimals > 0 {
			i--
			buffer[i] = '.'
		}
		i--
		buffer[i] = '0' + byte(mantissa%10)
		mantissa /= 10
	}
	return append(dst, buffer[i:]...)
}

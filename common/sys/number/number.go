// Package number reads and writes the numbers of text formats, quickly and the
// same way in every locale.
package number

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"unsafe"

	"phrasepipe/common/sys/stream"
)

var powersOfTen = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// Float reads a finite number. NaN and infinity are errors.
func Float(text []byte) (float64, error) {
	if value, length := Decimal(text); length == len(text) && length > 0 {
		return value, nil
	}
	value, err := strconv.ParseFloat(unsafe.String(unsafe.SliceData(text), len(text)), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf("%s is not a finite number", stream.Quote(text))
	}
	return value, nil
}

// Decimal reads the digits, with any minus sign and point, that text starts with. The
// length is 0 if there are none, or over 15: up to there it is exact, since both
// operands of its one division are held exactly (Clinger 1990).
func Decimal(text []byte) (value float64, length int) {
	sign, mantissa, decimals := 1.0, int64(0), 0
	if len(text) > 0 && text[0] == '-' {
		sign, length = -1, 1
	}
	digits := -length
	for ; length < len(text) && text[length]-'0' <= 9; length++ {
		mantissa = mantissa*10 + int64(text[length]-'0')
	}
	if digits += length; length < len(text) && text[length] == '.' {
		for length++; length < len(text) && text[length]-'0' <= 9; length++ {
			mantissa = mantissa*10 + int64(text[length]-'0')
			decimals++
		}
	}
	if digits += decimals; digits == 0 || digits > 15 {
		return 0, 0
	}
	return sign * float64(mantissa) / powersOfTen[decimals], length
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
	case size < 10 && value == math.Trunc(value):
		return strconv.AppendInt(dst, int64(value), 10)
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
	const zeros = 0x3030303030303030
	var buffer [24]byte
	binary.LittleEndian.PutUint64(buffer[:], zeros)
	binary.LittleEndian.PutUint64(buffer[8:], zeros)
	if mantissa >= 1e8 {
		binary.LittleEndian.PutUint64(buffer[8:], zeros|eightDigits(mantissa/1e8))
	}
	binary.LittleEndian.PutUint64(buffer[16:], zeros|eightDigits(mantissa%1e8))
	point, end := len(buffer)-decimals, len(buffer)
	start := point - 1
	for start > 0 && float64(mantissa) >= powersOfTen[len(buffer)-start] {
		start--
	}
	for end > point && buffer[end-1] == '0' {
		end--
	}
	if dst = append(dst, buffer[start:point]...); end > point {
		dst = append(append(dst, '.'), buffer[point:end]...)
	}
	return dst
}

// eightDigits spreads a number below 10^8 over eight bytes, the first digit lowest,
// by dividing all halves, then all quarters, at once.
func eightDigits(n uint64) uint64 {
	halves := n/10000 | n%10000<<32
	hundreds := halves * 10486 >> 20 & 0x7f0000007f
	quarters := hundreds | (halves-100*hundreds)<<16
	tens := quarters * 103 >> 10 & 0x000f000f000f000f
	return tens | (quarters-10*tens)<<8
}

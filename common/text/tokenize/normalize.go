package tokenize

import "unicode/utf8"

// appendNormalized writes line with typographic punctuation in its ASCII form,
// and without the invisible characters that would cut words in two.
func appendNormalized(dst, line []byte) []byte {
	for len(line) > 0 {
		r, size := utf8.DecodeRune(line)
		if (r == '`' || r == '\'' || r == '´') && firstRune(line[size:]) == r {
			r, size = '"', 2*size
		}
		switch r {
		case '„', '“', '”', '‟', '«', '»', '″':
			dst = append(dst, '"')
		case '‚', '‘', '’', '‛', '‹', '›', '′', '´', '`':
			dst = append(dst, '\'')
		case '‐', '‑', '‒', '–', '−':
			dst = append(dst, '-')
		case '—', '―':
			dst = append(dst, " - "...)
		case '…':
			dst = append(dst, "..."...)
		case '\u00ad', '\u200b', '\u200e', '\u200f', '\u2060', '\ufeff': // soft hyphen, zero-width spaces, direction marks
		default:
			dst = utf8.AppendRune(dst, r)
		}
		line = line[size:]
	}
	return dst
}

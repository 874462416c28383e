package strict

import (
	"bytes"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Mojibake is text that was decoded in the wrong encoding: Größe as GrÃ¶ÃŸe.
var (
	// These signs survive tokenizing and lowercasing, and are found in a text that is partly right.
	mojibakeSigns = regexp.MustCompile(`[\x{fffd}\x{80}-\x{9f}]|[Ãã] ?[¢-ª¬¯±-¶¸-º¼-¾Ÿÿƒœ]|Ã[¡«\x{ad}®°·»¿–„‰‡]|Â[\x{a0}-¿]|[Ââ] ?€`)
	// lostLetter is what a program writes for a letter that its encoding lacks.
	lostLetter  = regexp.MustCompile(`(?:^|\s)\pL+\?+\p{Ll}+(?:$|[\s.,])`)
	misreadings = []*charmap.Charmap{charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Macintosh}
)

func hasMojibake(text, otherSide []byte) bool {
	if bytes.IndexByte(text, '?') >= 0 && bytes.IndexByte(otherSide, '?') < 0 && lostLetter.Match(text) {
		return true
	}
	suspect, ascii := false, true
	for _, r := range string(text) {
		if r >= utf8.RuneSelf {
			ascii, suspect = false, suspect || r < 0xa0 || r|0x20 == 'â' || r|0x20 == 'ã' || r == utf8.RuneError
		}
	}
	if ascii || suspect && mojibakeSigns.Match(text) {
		return !ascii
	}
	for _, page := range misreadings {
		if isMisreadUTF8(text, page) {
			return true
		}
	}
	return false
}

// isMisreadUTF8 reports whether text, written in a code page, would be UTF-8. One or
// two characters can be so by chance, as ß“ is, so they must then be common ones.
func isMisreadUTF8(text []byte, page *charmap.Charmap) bool {
	const noChance = 3
	var room [utf8.UTFMax]byte
	pending, characters, common := room[:0], 0, true
	for _, r := range string(text) {
		if r < utf8.RuneSelf && len(pending) == 0 {
			continue
		}
		b, ok := page.EncodeRune(r)
		if !ok {
			return false
		}
		if pending = append(pending, b); utf8.FullRune(pending) {
			meant, size := utf8.DecodeRune(pending)
			if size == 1 {
				return false
			}
			pending, characters, common = room[:0], characters+1, common && (meant < 0x180 || meant >= 0x2010 && meant <= 0x2122)
		}
	}
	return len(pending) == 0 && (common || characters >= noChance)
}

func (p *pair) hasMojibake() bool {
	return hasMojibake(p[0].text, p[1].text) || hasMojibake(p[1].text, p[0].text)
}

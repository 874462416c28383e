package xmltext

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"
)

// source feeds encoding/xml one byte at a time, and so can mend or refuse each
// reference just before it is read.
type source struct {
	next     func() ([]byte, error) // whole lines, so that no reference is cut
	rest     []byte
	mended   []byte // goes out before rest
	mends    bool
	dropped  int
	read     int
	literal  string // what ends the CDATA section or comment that we are in
	entities entities
}

// Read makes an io.Reader, though encoding/xml calls only ReadByte.
func (s *source) Read(p []byte) (n int, err error) {
	if p[0], err = s.ReadByte(); err != nil {
		return 0, err
	}
	return 1, nil
}

// ReadByte gives the next byte of the mended document.
func (s *source) ReadByte() (b byte, err error) {
	for len(s.mended) == 0 {
		if len(s.rest) == 0 {
			s.rest, err = s.next()
		} else if b = s.rest[0]; b > '>' && b != ']' && b != 0xef || b == ' ' {
			s.rest = s.rest[1:]
			s.read++
			return b, nil
		} else {
			err = s.inspect()
		}
		if err != nil {
			return 0, err
		}
	}
	b, s.mended = s.mended[0], s.mended[1:]
	s.read++
	return b, nil
}

var (
	numericReference = regexp.MustCompile(`\A&#(x[0-9a-fA-F]{1,8}|[0-9]{1,9});`)
	newerVersion     = regexp.MustCompile(`\A<\?xml\s+version\s*=\s*["']1\.1`)
)

// inspect moves the next piece of the input to mended, or drops it.
func (s *source) inspect() error {
	starts := func(prefix string) bool { return bytes.HasPrefix(s.rest, []byte(prefix)) }
	r, size := utf8.DecodeRune(s.rest)
	switch {
	case !Allowed(r) && s.mends:
		s.drop(r, size)
		return nil
	case s.literal != "":
		if starts(s.literal) {
			s.literal = ""
		}
	case starts("<![CDATA["):
		s.literal = "]]>"
	case starts("<!--"):
		s.literal = "-->"
	case starts("<?xml"):
		// XML 1.1 differs only in allowing more characters, and encoding/xml refuses it.
		if version := newerVersion.Find(s.rest); version != nil {
			version[len(version)-1] = '0'
		}
	case starts("&#") && s.mends:
		if r, size := referenceAt(s.rest); size > 0 && !Allowed(r) {
			s.mendReference(r, size)
			return nil
		}
	case r == '&':
		if err := s.entities.use(s.rest, s.read); err != nil {
			return err
		}
	}
	s.mended, s.rest = s.rest[:size], s.rest[size:]
	return nil
}

func referenceAt(text []byte) (r rune, size int) {
	match := numericReference.FindSubmatch(text)
	if match == nil {
		return 0, 0
	}
	digits, base := match[1], 10
	if digits[0] == 'x' {
		digits, base = digits[1:], 16
	}
	value, _ := strconv.ParseInt(string(digits), base, 32)
	return rune(value), len(match[0])
}

// mendReference joins the halves of a UTF-16 pair, which Java tools write as two references.
func (s *source) mendReference(r rune, size int) {
	low, lowSize := referenceAt(s.rest[size:])
	if joined := utf16.DecodeRune(r, low); joined != utf8.RuneError {
		s.mended, s.rest = fmt.Appendf(nil, "&#%d;", joined), s.rest[size+lowSize:]
	} else {
		s.drop(r, size)
	}
}

func (s *source) drop(r rune, size int) {
	s.rest = s.rest[size:]
	s.dropped++
	if r == '\v' || r == '\f' { // a word processor's line and page breaks
		s.mended = []byte(" ")
	}
}

// Allowed reports whether XML 1.0 can hold a character.
func Allowed(r rune) bool {
	return r == '\t' || r == '\n' || r == '\r' || r >= ' ' && r != 0xfffe && r != 0xffff && utf8.ValidRune(r)
}

package stream

import (
	"bytes"
	"io"
	"unicode/utf8"
)

// A shield keeps text from being misread by the next Reader, which drops one
// byte-order mark at the start of each line and knows a compressed file by its first
// bytes. It writes such a mark before a line that starts with U+FEFF as part of a
// word, and before a first word that looks like a compressed file.
type shield struct {
	sink             io.Writer
	off              bool // for binary data
	started, midLine bool
	held             []byte // the start of a line, which may yet become U+FEFF
}

// Shielded is text as a Writer would put it in a file.
func Shielded(text []byte) []byte {
	var file bytes.Buffer
	s := shield{sink: &file}
	_, _ = s.Write(text) // a Buffer takes all
	_ = s.release()
	return file.Bytes()
}

func (s *shield) Write(p []byte) (int, error) {
	text := p
	if !s.started && !s.off {
		s.started, s.off = true, isBinary(p)
		if !s.off && startsWithMagic(p) {
			text, s.midLine = append([]byte(byteOrderMark), p...), true
		}
	}
	if !s.off {
		text = s.mark(text)
	}
	if _, err := s.sink.Write(text); err != nil {
		return 0, err
	}
	return len(p), nil
}

func (s *shield) mark(text []byte) []byte {
	if len(s.held) > 0 {
		text, s.held = append(s.held, text...), nil
	}
	startsLine := !s.midLine
	last := bytes.LastIndexByte(text, '\n') + 1
	if s.midLine = true; last > 0 || startsLine {
		if tail := text[last:]; len(tail) < len(byteOrderMark) && string(tail) == byteOrderMark[:len(tail)] {
			text, s.held, s.midLine = text[:last], bytes.Clone(tail), false
		}
	}
	text = replace(text, byteOrderMark, "\n"+byteOrderMark, "\n"+byteOrderMark+byteOrderMark)
	if startsLine && bytes.HasPrefix(text, []byte(byteOrderMark)) {
		text = append([]byte(byteOrderMark), text...)
	}
	return text
}

// release writes what was held back, at the end of the output.
func (s *shield) release() (err error) {
	if len(s.held) > 0 {
		_, err = s.sink.Write(s.held)
		s.held = nil
	}
	return err
}

// isBinary judges by the first bytes of a file.
func isBinary(head []byte) bool {
	const enough = 64
	for i := 0; i < enough && utf8.FullRune(head[i:]); {
		r, size := utf8.DecodeRune(head[i:])
		if r == 0 || r == utf8.RuneError && size == 1 {
			return true
		}
		i += size
	}
	return false
}

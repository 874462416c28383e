package arpa

import (
	"io"

	"phrasepipe/common/sys/stream"
)

// ByteText gives the lines of a text as KenLM takes them: a word is any bytes, in any
// encoding, and only ASCII's white space parts words. Nothing may have been read yet.
func ByteText(in *stream.Reader) *stream.Reader {
	in.Keep = stream.KeepOddBytes
	text := stream.Replay(in.Name(), &plainSpaces{in: in})
	text.Keep = stream.KeepAll
	return text
}

// plainSpaces reads lines with a space for each CR, vertical tab and form feed.
type plainSpaces struct {
	in    *stream.Reader
	lines []byte
}

func (s *plainSpaces) Read(p []byte) (int, error) {
	if len(s.lines) == 0 {
		lines, ok, err := s.in.NextBlock()
		if err != nil {
			return 0, err
		}
		if s.lines = lines; !ok {
			return 0, io.EOF
		}
	}
	n := copy(p, s.lines)
	s.lines = s.lines[n:]
	for i, c := range p[:n] {
		if '\v' <= c && c <= '\r' {
			p[i] = ' '
		}
	}
	return n, nil
}

package kbest

import (
	"bytes"

	"phrasepipe/common/sys/number"
)

// sweep reads a line from left to right. After a surprise, it reads nothing more.
type sweep struct {
	rest      []byte
	surprised bool
}

// parseQuickly reads a line in one sweep if it is spelt as the decoder and featurize
// usually spell it: no spaces, no escapes, and no fields but the dense ones. It
// leaves any other line, and every error, to the general parser.
func (p *Parser) parseQuickly(line []byte) (*List, bool) {
	if bytes.IndexByte(line, '\\') >= 0 {
		return nil, false
	}
	s, list := sweep{rest: line}, new(List)
	s.expect(`{"id":`)
	id := s.number()
	s.expect(`,"source":"`)
	list.ID, list.Source = int(id), p.text(s.text())
	s.expect(`,"hyps":[`)
	list.Hyps = make([]Hyp, 0, p.lastLength)
	for more := true; more && !s.surprised; more = s.take(",") {
		s.expect(`{"text":"`)
		h := Hyp{Text: p.text(s.text())}
		s.expect(`,"score":`)
		h.Score = s.number()
		s.expect(`,"features":{`)
		if h.Features = p.sweepFeatures(&s); s.take(`,"links":"`) {
			h.Links = p.text(s.text())
		}
		s.expect("}")
		list.Hyps = append(list.Hyps, h)
	}
	s.expect("]}")
	p.lastLength = len(list.Hyps)
	return list, !s.surprised && len(s.rest) == 0 && id >= 0 && float64(list.ID) == id
}

func (p *Parser) sweepFeatures(s *sweep) []Feature {
	for more := true; more && !s.surprised; more = s.take(",") {
		s.expect(`"`)
		name := s.text()
		s.expect(":")
		several := s.take("[")
		for p.values.push(s.number()); several && s.take(","); {
			p.values.push(s.number())
		}
		if several {
			s.expect("]")
		}
		p.addFeature(name)
	}
	s.expect("}")
	return p.features.take()
}

func (s *sweep) take(literal string) bool {
	if len(s.rest) < len(literal) || string(s.rest[:len(literal)]) != literal {
		return false
	}
	s.rest = s.rest[len(literal):]
	return true
}

func (s *sweep) expect(literal string) {
	if !s.take(literal) {
		s.rest, s.surprised = nil, true
	}
}

// text reads up to and past a closing quote.
func (s *sweep) text() []byte {
	end := bytes.IndexByte(s.rest, '"')
	if end < 0 {
		s.rest, s.surprised = nil, true
		return nil
	}
	text := s.rest[:end]
	s.rest = s.rest[end+1:]
	return text
}

func (s *sweep) number() float64 {
	value, length := number.Decimal(s.rest)
	if length == 0 || length < len(s.rest) && s.rest[length] == 'e' { // long, or with an exponent
		length = max(0, bytes.IndexAny(s.rest, ",]}"))
		var err error
		if value, err = number.Float(s.rest[:length]); err != nil || len(bytes.Trim(s.rest[:length], "0123456789.e-")) > 0 {
			s.rest, s.surprised, length = nil, true, 0
		}
	}
	s.rest = s.rest[length:]
	return value
}

package stream

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
)

// Keep says what a Reader leaves in its lines that it would otherwise drop or refuse.
type Keep int

const (
	// KeepOddSpaces keeps false line ends, and U+FEFF except at the very start.
	KeepOddSpaces Keep = iota + 1
	// KeepOddBytes keeps false line ends, and bytes that are not UTF-8.
	KeepOddBytes
	// KeepAll keeps every byte but the LF.
	KeepAll
)

// Inspect, if not nil, is shown the first lines of each input, before the input rules
// are applied, and may refuse it. Set it before anything is read.
var Inspect func(name string, head []byte) error

// inspect shows the whole lines of buffer, which end at end, or else all of it.
func (r *Reader) inspect(buffer []byte, end int) error {
	if Inspect == nil || len(r.columns) > 0 || r.Keep == KeepAll {
		return nil
	}
	return At(r.name, 0, Inspect(r.name, bytes.TrimPrefix(buffer[:cmp.Or(end, len(buffer))], []byte(byteOrderMark))))
}

// clean applies the input rules to whole lines.
func (r *Reader) clean(block []byte) []byte {
	switch r.Keep {
	case KeepAll:
	case KeepOddBytes:
		block = trimCarriageReturns(r.trimMarks(block))
	case KeepOddSpaces:
		if block = replace(r.validate(block), "\r", "\r\n", "\n"); r.lineCount == 0 {
			block = bytes.TrimPrefix(block, []byte(byteOrderMark))
		}
	default:
		block = r.columns.blankFalseLineEnds(trimCarriageReturns(r.trimMarks(r.validate(block))))
	}
	if r.arrange != nil {
		return r.arranged(block)
	}
	return block
}

// trimMarks drops a byte-order mark from the start of each line, since cat leaves
// them in mid-file. But after a model's first line, a mark that stands alone is a
// word, as in a list of word classes from mkcls.
func (r *Reader) trimMarks(block []byte) []byte {
	if !bytes.Contains(block, []byte(byteOrderMark)) {
		return block
	}
	trimmed, first := block[:0], r.lineCount == 0
	for line := range bytes.Lines(block) {
		rest, marked := bytes.CutPrefix(line, []byte(byteOrderMark))
		if marked && r.opener.Model && !first && (rest[0] == ' ' || rest[0] == '\t') {
			rest = line
		}
		trimmed, first = append(trimmed, rest...), false
	}
	return trimmed
}

// validate returns the lines before the first invalid byte and records the
// error, or replaces the invalid bytes if that was asked for.
func (r *Reader) validate(block []byte) []byte {
	bad := firstInvalid(block)
	if r.legacy {
		bad = bytes.Index(block, []byte("\ufffd"))
	}
	if bad < 0 {
		return block
	}
	if r.opener.Replaced != nil {
		valid, count := replaceInvalid(block)
		if r.legacy {
			count = bytes.Count(block, []byte("\ufffd"))
		}
		r.opener.Replaced.Add(int64(count))
		return valid
	}
	cause := fmt.Errorf("byte 0x%02x is not UTF-8; name the encoding with --encoding (latin1, shift_jis, gbk, …) or pass --invalid replace", block[bad])
	if r.legacy {
		cause = errors.New("the bytes do not fit the encoding given; correct --encoding or pass --invalid replace")
	} else if r.opener.Model {
		cause = fmt.Errorf("byte 0x%02x is not UTF-8; --encoding and --invalid apply to text, not to models, so convert this file with iconv", block[bad])
	}
	good := block[:bytes.LastIndexByte(block[:bad], '\n')+1]
	r.err = At(r.name, r.lineCount+bytes.Count(good, []byte("\n"))+1, cause)
	return good
}

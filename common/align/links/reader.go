package links

import (
	"bytes"
	"errors"
	"fmt"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// Record is one direction's alignment of one pair.
type Record struct {
	// HasText is false for a line of links alone.
	HasText        bool
	Source, Target [][]byte
	Links          []corpus.Link
}

// Append writes an aligned pair or, without text, the links alone.
func (r *Record) Append(dst []byte) []byte {
	if r.HasText {
		dst = append(corpus.AppendJoined(dst, r.Source), '\t')
		dst = append(corpus.AppendJoined(dst, r.Target), '\t')
	}
	return corpus.AppendLinks(dst, r.Links)
}

// Invert swaps the source and the target.
func (r *Record) Invert() {
	r.Source, r.Target = r.Target, r.Source
	Invert(r.Links)
}

// Reader gives the alignments of one direction in corpus order. It tells by
// content a GIZA++ A3 file, or mgiza's parts of one, from lines of Pharaoh links
// and from aligned pairs.
type Reader struct {
	Record
	// LastField takes a line's links from after its last |||, as atools does.
	LastField bool

	parts   []*stream.Reader
	current *stream.Reader
	isA3    bool
	reverse bool
	count   int
	pair    corpus.AlignedPair
	tokens  [][]byte
}

// NewReader reads one file or all the parts of one. reverse says that the second
// line of an A3 record is the source.
func NewReader(parts []*stream.Reader, reverse bool) (*Reader, error) {
	r := &Reader{parts: parts, current: parts[0], reverse: reverse}
	for _, part := range parts {
		line, ok := part.Peek()
		switch {
		case bytes.HasPrefix(line, []byte(a3Header)):
			r.isA3 = true
		case ok && len(parts) > 1:
			return nil, stream.At(part.Name(), 1, errors.New("not an A3 file; only mgiza's parts can be given as several files"))
		}
	}
	return r, nil
}

// Next moves to the next pair, and returns false at the end.
func (r *Reader) Next() (ok bool, err error) {
	if r.isA3 {
		ok, err = r.nextA3()
	} else if ok = r.current.Next(); ok {
		err = r.current.Wrap(r.parseLine(r.current.Line()))
	} else {
		err = r.current.Err()
	}
	if ok {
		r.count++
	}
	return ok && err == nil, err
}

func (r *Reader) parseLine(line []byte) (err error) {
	if r.LastField {
		line = lastField(line)
	}
	if r.HasText = hasText(line); r.HasText {
		err = r.pair.Parse(line)
		r.Source, r.Target, r.Links = r.pair.Source, r.pair.Target, r.pair.Links
		return err
	}
	if r.Links, err = corpus.ParseLinks(r.Links[:0], line); err != nil {
		return err
	}
	for _, link := range r.Links {
		if max(link.Source, link.Target) > stream.MaxTextLine {
			return fmt.Errorf("link %d-%d lies beyond the longest line, of %d bytes", link.Source, link.Target, stream.MaxTextLine)
		}
	}
	return nil
}

// hasText tells an aligned pair from links alone.
func hasText(line []byte) bool {
	return bytes.Count(line, []byte("\t")) >= 2 || bytes.Count(line, []byte("|||")) >= 2
}

// lastField leaves a line with tabs alone, since ||| is a word there.
func lastField(line []byte) []byte {
	if bars := bytes.LastIndex(line, []byte("|||")); bars >= 0 && bytes.IndexByte(line, '\t') < 0 {
		return line[bars+len("|||"):]
	}
	return line
}

// drain counts the pairs to the end.
func (r *Reader) drain() (int, error) {
	for {
		if ok, err := r.Next(); !ok {
			return r.count, err
		}
	}
}

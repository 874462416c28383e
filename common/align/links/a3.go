package links

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// a3Header starts each record of an A3 file:
//
//	# Sentence pair (1) source length 2 target length 3 alignment score : 0.002
//	la casa ya
//	NULL ({ 3 }) the ({ 1 }) house ({ 2 })
const a3Header = "# Sentence pair ("

// Parts is the path itself or, if there is no such file, the parts that mgiza
// wrote in its place.
func Parts(path string) (parts []string) {
	if _, err := os.Stat(path); err != nil && path != "-" {
		entries, _ := os.ReadDir(filepath.Dir(path)) // opening path will report the fault
		for _, entry := range entries {
			if strings.HasPrefix(entry.Name(), filepath.Base(path)+".part") {
				parts = append(parts, filepath.Join(filepath.Dir(path), entry.Name()))
			}
		}
	}
	if parts == nil {
		return []string{path}
	}
	return parts
}

func (r *Reader) nextA3() (bool, error) {
	part, id, err := r.earliestPart()
	if part == nil {
		return false, err
	}
	r.current = part
	part.Next()
	switch {
	case id <= r.count:
		return false, part.Errorf("sentence pair %d comes twice or out of order; give each part once, all from the same run", id)
	case id > r.count+1:
		return false, part.Errorf("sentence pair %d is missing before pair %d; give all of mgiza's parts", r.count+1, id)
	}
	var lines [2][]byte
	for i := range lines {
		if !part.Next() {
			if part.Err() != nil {
				return false, part.Err()
			}
			return false, part.Errorf("the file ends inside sentence pair %d; did the aligner finish?", id)
		}
		lines[i] = part.Line()
	}
	return true, part.Wrap(r.parseA3(lines[0], lines[1]))
}

// earliestPart finds the part whose next record has the lowest number.
func (r *Reader) earliestPart() (earliest *stream.Reader, lowest int, err error) {
	for _, part := range r.parts {
		line, ok := part.Peek()
		for ok && corpus.CountTokens(line) == 0 {
			part.Next()
			line, ok = part.Peek()
		}
		if !ok {
			if part.Err() != nil {
				return nil, 0, part.Err()
			}
			continue
		}
		rest, isHeader := bytes.CutPrefix(line, []byte(a3Header))
		digits, _, _ := bytes.Cut(rest, []byte(")"))
		id, isNumber := number.Index(digits)
		if !isHeader || !isNumber {
			part.Next()
			return nil, 0, part.Errorf(`expected "%sN) …", the first of the three lines of an A3 record`, a3Header)
		}
		if earliest == nil || id < lowest {
			earliest, lowest = part, id
		}
	}
	return earliest, lowest, nil
}

var errA3Links = errors.New(`not the links of an A3 record; expected "NULL ({ 3 }) the ({ 1 }) house ({ 2 })"`)

// parseA3 goes by position alone, so NULL, ({ and }) may be words.
func (r *Reader) parseA3(predicted, given []byte) error {
	r.Record = Record{true, r.Source[:0], corpus.AppendTokens(r.Target[:0], predicted), r.Links[:0]}
	r.tokens = corpus.AppendTokens(r.tokens[:0], given)
	if len(r.tokens) == 0 {
		return errA3Links
	}
	for word, rest := -1, r.tokens; len(rest) > 0; word, rest = word+1, rest[1:] {
		if len(rest) < 3 || string(rest[1]) != "({" {
			return errA3Links
		}
		if word >= 0 {
			r.Source = append(r.Source, rest[0])
		}
		for rest = rest[2:]; string(rest[0]) != "})"; rest = rest[1:] {
			position, ok := number.Index(rest[0])
			switch {
			case !ok || len(rest) == 1:
				return errA3Links
			case position < 1 || position > len(r.Target):
				return fmt.Errorf("position %d is out of range for the %d words of the line above", position, len(r.Target))
			case word >= 0:
				r.Links = append(r.Links, corpus.Link{Source: int32(word), Target: int32(position - 1)})
			}
		}
	}
	if r.reverse {
		r.Invert()
	}
	return nil
}

package kbest

import (
	"bytes"
	"fmt"
	"io"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// maxMissing bounds the empty lists made for the ids that Moses's form skips.
const maxMissing = 1_000_000

// Record is the unparsed text of one list, for a worker to parse.
type Record struct {
	Index int // the list's position in its input, from 0
	file  string
	line  int // of its first line
	id    int
	json  []byte
	moses [][]byte
}

// Wrap places err at the record's first line.
func (r Record) Wrap(err error) error { return stream.At(r.file, r.line, err) }

// Parse reads a record in either form.
func (p *Parser) Parse(record Record) (*List, error) {
	if record.json != nil {
		list, err := p.ParseJSON(record.json, record.id)
		return list, record.Wrap(err)
	}
	p.dropPending()
	list := &List{ID: record.id, NoSource: true, Hyps: make([]Hyp, len(record.moses))}
	for i, line := range record.moses {
		if err := p.mosesHyp(&list.Hyps[i], line); err != nil {
			return nil, stream.At(record.file, record.line+i, err)
		}
	}
	return list, nil
}

// Reader cuts a stream into lists. A blank line among JSON lines is an empty
// list, and so is each id that Moses's form skips: list N answers sentence N.
type Reader struct {
	in       *stream.Reader
	count    int
	nextID   int
	sawMoses bool
	parser   Parser
	last     Record
}

// NewReader reads lists from in, which must not have been read from.
func NewReader(in *stream.Reader) *Reader {
	in.MaxLine = stream.MaxKBestLine
	return &Reader{in: in}
}

// Count is the number of lists handed out.
func (r *Reader) Count() int { return r.count }

// Wrap places err at the list handed out last.
func (r *Reader) Wrap(err error) error { return r.last.Wrap(err) }

// Read returns the next list, or false at the end or on an error.
func (r *Reader) Read() (*List, bool, error) {
	record, ok, err := r.NextRecord()
	if !ok {
		return nil, false, err
	}
	list, err := r.parser.Parse(record)
	return list, err == nil, err
}

// NextRecord is Read without the parsing, in the shape that stream.MapRecords takes.
func (r *Reader) NextRecord() (Record, bool, error) {
	line, ok := r.in.Peek()
	for ; ok && r.sawMoses && len(trim(line)) == 0; line, ok = r.in.Peek() {
		r.in.Next()
	}
	if !ok {
		return Record{}, false, r.in.Err()
	}
	record := Record{Index: r.count, file: r.in.Name(), line: r.in.Number() + 1, id: r.nextID}
	switch line = trim(line); {
	case len(line) == 0:
		r.in.Next()
	case line[0] == '{':
		r.in.Next()
		record.json, r.sawMoses = line, false
	default:
		if err := r.gatherMoses(&record, line); err != nil {
			return Record{}, false, record.Wrap(err)
		}
	}
	r.count, r.nextID, r.last = r.count+1, record.id+1, record
	return record, true, nil
}

// gatherMoses takes the run of lines that share the first one's id.
func (r *Reader) gatherMoses(record *Record, first []byte) error {
	id, ok := mosesID(first)
	switch r.sawMoses = true; {
	case !ok:
		return errNotKBest
	case id-r.nextID > maxMissing:
		return fmt.Errorf("id %d comes where %d was expected; number the sentences from 0", id, r.nextID)
	case id > r.nextID:
		return nil
	}
	record.id = id
	for {
		line, more := r.in.Peek()
		if next, ok := mosesID(line); !more || !ok || next != id {
			return nil
		}
		r.in.Next()
		record.moses = append(record.moses, line)
	}
}

func mosesID(line []byte) (int, bool) {
	token, rest := corpus.NextToken(line)
	id, ok := number.Index(token)
	separator, _ := corpus.NextToken(rest)
	return id, ok && bytes.Equal(separator, []byte("|||"))
}

// ListFunc appends to dst its answer to the list at the given position, counted
// from 0, with any line ends. It may change or keep the list. Each worker has
// its own ListFunc.
type ListFunc func(dst []byte, list *List, index int) ([]byte, error)

// Map parses and answers lists in parallel and writes the answers in order. An
// error is placed at its list's line.
func Map(in *stream.Reader, out io.Writer, threads int, newFunc func() ListFunc) error {
	return NewReader(in).Map(out, threads, newFunc)
}

// Map is the function Map, for a caller that wants the Count once it has succeeded.
func (r *Reader) Map(out io.Writer, threads int, newFunc func() ListFunc) error {
	return stream.MapRecords(r.NextRecord, out, threads, func() stream.RecordFunc[Record] {
		var parser Parser
		answer := newFunc()
		return func(dst []byte, record Record) ([]byte, error) {
			list, err := parser.Parse(record)
			if err != nil {
				return dst, err
			}
			extended, err := answer(dst, list, record.Index)
			if err != nil {
				return dst, record.Wrap(err)
			}
			return extended, nil
		}
	})
}

// Each calls visit on every list in order and places its error at that list.
func Each(in *stream.Reader, visit func(list *List) error) error {
	for r := NewReader(in); ; {
		list, ok, err := r.Read()
		if !ok {
			return err
		}
		if err := visit(list); err != nil {
			return r.Wrap(err)
		}
	}
}

// ReadAll reads every list into memory.
func ReadAll(in *stream.Reader) (lists []*List, err error) {
	err = Each(in, func(list *List) error {
		lists = append(lists, list)
		return nil
	})
	return lists, err
}

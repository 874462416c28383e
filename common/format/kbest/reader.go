package kbest

import (
	"bytes"
	"errors"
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
	// Sentence is the line of another file that a Matcher found for it, from 0.
	// Without a Matcher it is the Index.
	Sentence int

	file    string
	line    int // its first
	id      int
	named   bool // the id is the list's own, not a guess from its position
	skipped bool // it stands for an id that Moses's form left out
	json    []byte
	moses   [][]byte // nil for a blank line within the list
}

func (r Record) isBlank() bool { return r.json == nil && !r.named }

// Wrap places err at the record's first line.
func (r Record) Wrap(err error) error { return stream.At(r.file, r.line, err) }

// Parse reads a record in either form.
func (p *Parser) Parse(record Record) (*List, error) {
	if record.json != nil {
		list, err := p.ParseJSON(record.json, record.id)
		return list, record.Wrap(err)
	}
	p.dropPending()
	list := &List{ID: record.id, NoSource: true, Hyps: make([]Hyp, 0, len(record.moses))}
	for i, line := range record.moses {
		if line == nil {
			continue
		}
		list.Hyps = append(list.Hyps, Hyp{})
		if err := p.mosesHyp(&list.Hyps[len(list.Hyps)-1], line); err != nil {
			return nil, stream.At(record.file, record.line+i, err)
		}
	}
	return list, nil
}

// Reader cuts a stream into lists. An empty line among JSON lines is an empty
// list, and so is each id that Moses's form skips: list N answers sentence N.
type Reader struct {
	lines
	count  int
	nextID int // after that of the last list with an id, and the lists since
	blanks int // the lists just handed out for blank lines
	// roomForBlanks counts the coming blank lines that are known to be lists.
	roomForBlanks int
	sawMoses      bool
	parser        Parser
	last          Record
}

// NewReader reads lists from in, which must not have been read from.
func NewReader(in *stream.Reader) *Reader {
	in.MaxLine = stream.MaxKBestLine
	return &Reader{lines: lines{in: in}}
}

// Name is the input's name in messages.
func (r *Reader) Name() string { return r.in.Name() }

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
	r.skipStrayBlanks()
	line, ok := r.peek(0)
	if !ok {
		return Record{}, false, r.in.Err()
	}
	record := Record{Index: r.count, Sentence: r.count, file: r.Name(), line: r.number() + 1, id: r.count}
	var err error
	switch line = trim(line); {
	case len(line) == 0:
		r.skip(1)
	case line[0] == '{':
		r.gatherJSON(&record)
	case line[0] == '[' && r.startsJSONLists(line, 0):
		err = errors.New(`the lists are inside a JSON array; take them out with jq -c '.[]'`)
	default:
		err = r.gatherMoses(&record, line)
	}
	if err != nil {
		return Record{}, false, record.Wrap(err)
	}
	if record.named && r.blanks > 0 && r.nextID-r.blanks <= record.id && record.id < r.nextID {
		err := fmt.Errorf("by the ids, this empty line stands for no sentence, and it would shift list %d and the rest; remove it", record.id)
		return Record{}, false, r.last.Wrap(err)
	}
	if r.blanks++; len(line) > 0 {
		r.blanks = 0
	}
	if r.nextID++; record.named {
		r.nextID = record.id + 1
	}
	r.count, r.last = r.count+1, record
	return record, true, nil
}

// skipStrayBlanks skips blank lines, unless the next id leaves room for them. An empty
// line is a list without that proof, so that it can be answered before more arrives.
func (r *Reader) skipStrayBlanks() {
	line, ok := r.peek(0)
	if !ok || len(trim(line)) > 0 || !r.sawMoses && (len(line) == 0 || r.roomForBlanks > 0) {
		r.roomForBlanks = max(0, r.roomForBlanks-1)
		return
	}
	next, blanks, ok := r.peekPastBlanks(0)
	if ok && !r.sawMoses && next[0] == '{' {
		object, _ := r.peekObject(blanks)
		if id, named := jsonID(object); named && id == r.nextID+blanks {
			r.roomForBlanks = blanks - 1
			return
		}
	}
	r.skip(blanks)
}

func (r *Reader) gatherJSON(record *Record) {
	object, count := r.peekObject(0)
	r.skip(count)
	record.json, r.sawMoses = object, false
	if id, named := jsonID(object); named {
		record.id, record.named = id, true
	}
}

// gatherMoses takes the run of lines that share the first one's id.
func (r *Reader) gatherMoses(record *Record, first []byte) error {
	id, ok := mosesID(first)
	switch r.sawMoses, record.named = true, true; {
	case !ok:
		return errNotKBest
	case id-r.nextID > maxMissing:
		return fmt.Errorf("id %d comes where %d was expected; number the sentences from 0", id, r.nextID)
	case id > r.nextID:
		record.id, record.skipped = r.nextID, true
		return nil
	}
	record.id = id
	for {
		line, at, more := r.peekPastBlanks(0)
		if next, ok := mosesID(line); !more || !ok || next != id {
			return nil
		}
		r.skip(at + 1)
		record.moses = append(append(record.moses, make([][]byte, at)...), line)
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
	return mapLists(r.NextRecord, out, threads, newFunc)
}

func mapLists(next func() (Record, bool, error), out io.Writer, threads int, newFunc func() ListFunc) error {
	return stream.MapRecords(next, out, threads, func() stream.RecordFunc[Record] {
		var parser Parser
		answer := newFunc()
		return func(dst []byte, record Record) ([]byte, error) {
			list, err := parser.Parse(record)
			if err != nil {
				return dst, err
			}
			extended, err := answer(dst, list, record.Sentence)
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

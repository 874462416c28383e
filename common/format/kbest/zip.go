package kbest

import (
	"fmt"

	"phrasepipe/common/sys/stream"
)

// Zip returns a function that gives the next record of every input, in the shape
// that stream.MapRecords takes. The inputs must have equally many lists.
func Zip(inputs []*stream.Reader) func() ([]Record, bool, error) {
	readers := make([]*Reader, len(inputs))
	for i, in := range inputs {
		readers[i] = NewReader(in)
	}
	return func() ([]Record, bool, error) {
		records := make([]Record, len(readers))
		more := false
		for i, reader := range readers {
			record, ok, err := reader.NextRecord()
			if err != nil {
				return nil, false, err
			}
			if i > 0 && ok != more {
				return nil, false, unequal(readers[0], reader)
			}
			records[i], more = record, ok
		}
		return records, more, nil
	}
}

func unequal(a, b *Reader) error {
	for _, reader := range []*Reader{a, b} {
		if _, err := reader.Drain(); err != nil {
			return err
		}
	}
	return fmt.Errorf("%s has %d lists but %s has %d; they must match line by line", a.Name(), a.count, b.Name(), b.count)
}

// Drain reads to the end, without parsing, and returns the total number of lists.
func (r *Reader) Drain() (int, error) {
	for {
		if _, ok, err := r.NextRecord(); !ok {
			return r.count, err
		}
	}
}

// ParseAll parses each of the records.
func (p *Parser) ParseAll(records []Record) (lists []*List, err error) {
	lists = make([]*List, len(records))
	for i, record := range records {
		if lists[i], err = p.Parse(record); err != nil {
			return nil, err
		}
	}
	return lists, nil
}

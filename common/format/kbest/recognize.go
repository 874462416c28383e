package kbest

import (
	"bytes"
	"fmt"

	"phrasepipe/common/sys/stream"
)

// HoldsLists looks ahead to tell k-best lists from ordinary text, for a program
// that takes either. If the answer is no, read the input with NextLine.
//
// A sentence may well start with a brace or hold bars. So JSON counts only if it has
// "hyps", and Moses's form only if a whole line parses and the next one is like it.
func (r *Reader) HoldsLists() bool {
	first, at, ok := r.peekPastBlanks(0)
	if !ok {
		return false
	}
	if _, numbered := mosesID(first); !numbered {
		return r.startsJSONLists(first, at)
	}
	if new(Parser).mosesHyp(new(Hyp), first) != nil {
		return false
	}
	second, at, more := r.peekPastBlanks(at + 1)
	_, numbered := mosesID(second)
	return numbered || !more || r.startsJSONLists(second, at)
}

// IsListLine reports whether a line, taken alone, is a list in JSON or part of one in
// Moses's form.
func IsListLine(text string) bool {
	line := trim([]byte(text))
	if _, numbered := mosesID(line); numbered {
		return new(Parser).mosesHyp(new(Hyp), line) == nil
	}
	if !bytes.HasPrefix(line, []byte("{")) {
		return false
	}
	_, ok := member(line, "hyps")
	return ok
}

// startsJSONLists also accepts an array of lists, so that NextRecord can say what to
// do with it.
func (r *Reader) startsJSONLists(line []byte, at int) bool {
	if string(line) == "[" {
		line, at, _ = r.peekPastBlanks(at + 1)
	}
	object := bytes.TrimPrefix(line, []byte("["))
	if !bytes.HasPrefix(object, []byte("{")) {
		return false
	}
	if _, ok := member(object, "hyps"); ok {
		return true
	}
	if line[0] == '{' {
		object, _ = r.peekObject(at)
	}
	_, ok := member(object, "hyps")
	return ok
}

// NextIsEmpty reports whether the next line is empty, and so means the same in text
// as among lists. A program that answers line by line need not wait for HoldsLists.
func (r *Reader) NextIsEmpty() bool {
	line, ok := r.peek(0)
	return ok && len(line) == 0
}

// NextLine returns the next line of an input that turned out to be text, with its
// position from 0, or false at the end or on an error.
func (r *Reader) NextLine() (line []byte, index int, ok bool, err error) {
	r.in.MaxLine = stream.MaxTextLine
	if line, ok = r.peek(0); !ok {
		return nil, 0, false, r.in.Err()
	}
	if r.skip(1); len(line) > stream.MaxTextLine { // it was read as a possible list
		err := fmt.Errorf("the line is longer than the limit of %d MiB; give one sentence a line", stream.MaxTextLine>>20)
		return nil, 0, false, stream.At(r.Name(), r.number(), err)
	}
	return line, r.number() - 1, true, nil
}

// Buffered reports whether NextLine can answer without waiting for input.
func (r *Reader) Buffered() bool { return len(r.ahead) > 0 || r.in.Buffered() }

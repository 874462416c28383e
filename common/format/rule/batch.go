package rule

import "phrasepipe/common/sys/stream"

// Batch is consecutive lines of an input, as a unit of parallel work.
type Batch struct {
	Lines [][]byte
	name  string
	first int
}

// Batches cuts in into batches of about size bytes, for stream.MapRecords. If
// together is not nil, no cut separates two lines for which it holds; if it is
// nil, a batch never waits for more input.
func Batches(in *stream.Reader, size int, together func(a, b []byte) bool) func() (Batch, bool, error) {
	usualLength := 0
	return func() (Batch, bool, error) {
		batch := Batch{make([][]byte, 0, usualLength), in.Name(), in.Number() + 1}
		for filled := 0; in.Next(); {
			batch.Lines = append(batch.Lines, in.Line())
			if filled += len(in.Line()) + 1; filled < size && in.Buffered() {
				continue
			}
			if together == nil {
				break
			}
			if next, ok := in.Peek(); !ok || !together(in.Line(), next) {
				break
			}
		}
		if usualLength = len(batch.Lines) * 9 / 8; len(batch.Lines) == 0 {
			return batch, false, in.Err()
		}
		return batch, true, nil
	}
}

// Last is the batch of the last line alone.
func (b Batch) Last() Batch {
	last := len(b.Lines) - 1
	return Batch{b.Lines[last:], b.name, b.first + last}
}

// Each calls visit on every line and places its error at that line.
func (b Batch) Each(visit func(line []byte) error) error {
	for i, line := range b.Lines {
		if err := visit(line); err != nil {
			return stream.At(b.name, b.first+i, err)
		}
	}
	return nil
}

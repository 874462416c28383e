package stream

import (
	"bytes"
	"io"

	"phrasepipe/common/sys/parallel"
)

// LineFunc appends to dst its answer to the line with the given index, counted
// from 0. It may keep state between calls: each worker has its own.
type LineFunc func(dst, line []byte, index int) ([]byte, error)

// Workers says how to spread work over cores.
type Workers struct {
	Threads int
	// Slow hands out lines one at a time, for work that takes milliseconds a line.
	Slow bool
}

// Map writes one line for each line of in, in order; it adds the line end. When
// a line fails, the answers before it are still written.
func Map(in *Reader, out io.Writer, workers Workers, newFunc func() LineFunc) error {
	return Expand(in, out, workers, func() LineFunc {
		answer := newFunc()
		return func(dst, line []byte, index int) ([]byte, error) {
			dst, err := answer(dst, line, index)
			return append(dst, '\n'), err
		}
	})
}

// Expand is Map for answers of any number of lines, each ended by the LineFunc.
func Expand(in *Reader, out io.Writer, workers Workers, newFunc func() LineFunc) error {
	type batch struct {
		lines []byte
		first int
	}
	next := func() (batch, bool, error) {
		first := in.Number()
		lines, ok, err := in.takeLines(workers.Slow)
		return batch{lines, first}, ok, err
	}
	return MapRecords(next, out, workers.Threads, func() RecordFunc[batch] {
		answer := newFunc()
		return func(dst []byte, b batch) ([]byte, error) {
			for index := b.first; len(b.lines) > 0; index++ {
				end := bytes.IndexByte(b.lines, '\n')
				extended, err := answer(dst, b.lines[:end:end], index)
				if err != nil {
					return dst, At(in.name, index+1, err)
				}
				dst, b.lines = extended, b.lines[end+1:]
			}
			return dst, nil
		}
	})
}

// RecordFunc appends to dst the output for one record.
type RecordFunc[T any] func(dst []byte, record T) ([]byte, error)

// MapRecords is the ordered parallel map under Map, for records that are not
// single lines. next returns false at the end. If out has a Flush method, it is
// called whenever no record is under way, so a filter works as a coprocess.
func MapRecords[T any](next func() (T, bool, error), out io.Writer, threads int, newFunc func() RecordFunc[T]) error {
	type job struct {
		record T
		output []byte
	}
	stages := parallel.Stages[job]{
		Read: func(j *job) (ok bool, err error) {
			j.output = j.output[:0]
			j.record, ok, err = next()
			return ok, err
		},
		NewWorker: func() func(*job) error {
			work := newFunc()
			return func(j *job) (err error) {
				j.output, err = work(j.output, j.record)
				return err
			}
		},
		Finish: func(j *job) error {
			*j = job{output: j.output}
			_, err := out.Write(j.output)
			return err
		},
	}
	if flusher, ok := out.(interface{ Flush() error }); ok {
		stages.Idle = flusher.Flush
	}
	return stages.Run(threads)
}

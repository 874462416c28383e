package stream

import (
	"bytes"
	"io"

	"phrasepipe/common/parallel"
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
		if !in.fill() {
			return batch{}, false, in.Err()
		}
		end := len(in.block)
		if workers.Slow {
			end = bytes.IndexByte(in.block, '\n') + 1
		}
		b := batch{in.block[:end], in.lineCount}
		in.block = in.block[end:]
		in.lineCount += bytes.Count(b.lines, []byte("\n"))
		return b, true, nil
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

// recordsInFlight, times the threads, bounds memory while letting quick records
// pass a slow one.
const recordsInFlight = 8

// MapRecords is the ordered parallel map under Map, for records that are not
// single lines. next returns false at the end. If out has a Flush method, it is
// called whenever no record is under way, so a filter works as a coprocess.
func MapRecords[T any](next func() (T, bool, error), out io.Writer, threads int, newFunc func() RecordFunc[T]) error {
	type job struct {
		record T
		output []byte
		err    error
		done   chan struct{}
	}
	threads = max(1, threads)
	window := recordsInFlight * threads
	free, todo, ordered := make(chan *job, window), make(chan *job, window), make(chan *job, window)
	for range window {
		free <- &job{done: make(chan struct{}, 1)}
	}
	stop := make(chan struct{})
	defer close(stop)

	var readErr error
	go func() {
		defer close(ordered)
		defer close(todo)
		readErr = parallel.Guard(func() error {
			for {
				var j *job
				select {
				case j = <-free:
				case <-stop:
					return nil
				}
				record, ok, err := next()
				if !ok || err != nil {
					return err
				}
				j.record = record
				todo <- j
				ordered <- j
			}
		})
	}()
	for range threads {
		go func() {
			var work RecordFunc[T]
			for j := range todo {
				j.output = j.output[:0]
				j.err = parallel.Guard(func() (err error) {
					if work == nil {
						work = newFunc()
					}
					j.output, err = work(j.output, j.record)
					return err
				})
				j.done <- struct{}{}
			}
		}()
	}

	flusher, _ := out.(interface{ Flush() error })
	for j := range ordered {
		<-j.done
		if _, err := out.Write(j.output); err != nil {
			return err
		}
		if flusher != nil && len(ordered) == 0 {
			if err := flusher.Flush(); err != nil {
				return err
			}
		}
		if j.err != nil {
			return j.err
		}
		var none T
		j.record = none
		free <- j
	}
	return readErr
}

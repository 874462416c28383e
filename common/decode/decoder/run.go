package decoder

import (
	"errors"
	"io"

	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/kind"
	"phrasepipe/common/sys/stream"
)

// Job is the translation of one stream.
type Job struct {
	Request
	Threads int
	FirstID int
	// References, if not nil, has the line to force for each input line.
	References *stream.Reader
	// Print appends a list's output, with its line ends.
	Print func(dst []byte, list *kbest.List) []byte
	// Warn, if not nil, is told about input that had no effect.
	Warn func(format string, args ...any)
}

const maxLatticeLine = 16 << 20

type sentence struct {
	id              int
	line, reference []byte
}

// Run translates every line of in, in parallel and in order.
func (m *Model) Run(job Job, in *stream.Reader, out io.Writer) error {
	if m.lattices {
		in.MaxLine = maxLatticeLine
	} else if first, ok := in.Peek(); ok && kind.Recognize(first).Kind == kind.Lattices {
		return stream.At(in.Name(), 1, errors.New("this is a lattice, not a sentence; give decode-kbest --lattices, or moses -inputtype 2"))
	}
	job.Forced = job.References != nil
	next := func() (s sentence, ok bool, err error) {
		ok = in.Next()
		if job.Forced && job.References.Next() != ok {
			return s, false, mismatch(in, job.References)
		}
		if !ok {
			return s, false, in.Err()
		}
		if s.id, s.line = in.Number()-1, in.Line(); job.Forced {
			s.reference = job.References.Line()
		}
		return s, true, nil
	}
	if job.Warn != nil {
		defer m.warn(job.Warn)
	}
	return stream.MapRecords(next, out, job.Threads, func() stream.RecordFunc[sentence] {
		worker := m.NewWorker(job.Request)
		return func(dst []byte, s sentence) ([]byte, error) {
			list, err := worker.Translate(job.FirstID+s.id, s.line, s.reference)
			if err != nil {
				return dst, stream.At(in.Name(), s.id+1, err)
			}
			return job.Print(dst, list), nil
		}
	})
}

func (m *Model) warn(warnf func(format string, args ...any)) {
	if n := m.conflicts.Swap(0); n > 0 {
		warnf("given translations overlap in %d of the lines; the longest were kept, and the field %q names the others", n, DroppedField)
	}
	if n := m.logLattices.Swap(0); n > 0 {
		warnf("%d of the lattices have negative scores, which were taken for logarithms; Moses expects probabilities", n)
	}
}

func mismatch(a, b *stream.Reader) error {
	linesA, err := a.Drain()
	if err != nil {
		return err
	}
	linesB, err := b.Drain()
	if err != nil {
		return err
	}
	return stream.NotParallel(a.Name(), linesA, b.Name(), linesB)
}

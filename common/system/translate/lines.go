package translate

import (
	"bytes"
	"cmp"
	"fmt"
	"io"

	"phrasepipe/common/learn/featurize"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
)

// Lines writes a line of translation for each line of in. Dialogues, if not nil,
// names the dialogue of each line; otherwise they are all one. With a column, only
// that is translated.
func (t *Translator) Lines(in, dialogues *stream.Reader, column stream.Columns, out io.Writer) error {
	column.Spare(in)
	next := func() (*Segment, bool, error) {
		ok := in.Next()
		if dialogues != nil && dialogues.Next() != ok {
			lines, err := in.Drain()
			names, namesErr := dialogues.Drain()
			return nil, false, cmp.Or(err, namesErr, stream.NotParallel(in.Name(), lines, dialogues.Name(), names))
		}
		if !ok {
			return nil, false, in.Err()
		}
		text, err := column.Pick(nil, in.Line())
		if err != nil {
			return nil, false, in.Wrap(err)
		}
		s := &Segment{Index: in.Number() - 1, Raw: string(text), line: in.Line()}
		if dialogues != nil {
			s.Dialogue = string(bytes.TrimSpace(dialogues.Line()))
		}
		return s, true, nil
	}
	return stream.MapRecords(t.withContext(next), out, t.options.Threads, func() stream.RecordFunc[*Segment] {
		w := t.newWorker()
		return func(dst []byte, s *Segment) ([]byte, error) {
			if err := w.translate(s); err != nil {
				return dst, stream.At(in.Name(), s.Index+1, err)
			}
			if t.options.Explain {
				return w.appendExplanation(dst, s)
			}
			dst, err := column.Together(func(dst, _ []byte, _ int) ([]byte, error) { return append(dst, s.Output()...), nil })(dst, s.line, s.Index)
			return append(dst, '\n'), err
		}
	})
}

// Messages translates texts that have nothing to do with each other, such as those of a
// PO file. They may hold line breaks.
func (t *Translator) Messages(texts []string) ([]string, error) {
	translations, workers := make([]string, len(texts)), make([]*worker, max(1, t.options.Threads))
	return translations, parallel.For(len(workers), len(texts), func(thread, i int) error {
		if workers[thread] == nil {
			workers[thread] = t.newWorker()
		}
		s := &Segment{Index: i, Raw: texts[i]}
		workers[thread].context = featurize.Context{}
		if err := workers[thread].translate(s); err != nil {
			return fmt.Errorf("%s: %w", stream.Quote(s.Raw), err)
		}
		translations[i] = s.Output()
		return nil
	})
}

// withContext joins each segment to the one before, if the system wants that.
func (t *Translator) withContext(next func() (*Segment, bool, error)) func() (*Segment, bool, error) {
	if !t.UsesDialogues() {
		return next
	}
	latest := make(chan featurize.Context)
	close(latest)
	return func() (*Segment, bool, error) {
		s, ok, err := next()
		if ok {
			s.before, latest = latest, make(chan featurize.Context, 1)
			s.after = latest
		}
		return s, ok, err
	}
}

package links

import (
	"bytes"
	"fmt"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// Files are the inputs of a merge.
type Files struct {
	// Forward and Reverse are the two directions. If one is nil, the other's
	// links pass as they are. If they read one input, they take its lines in turn.
	Forward, Reverse *Reader
	// Pairs, unless nil, gives the text in place of that in the directions.
	Pairs *stream.Reader
}

// Merge symmetrizes each pair in turn and hands it to emit, which may change it.
func (f Files) Merge(merger *Merger, emit func(*Record) error) error {
	readers := slices.DeleteFunc([]*Reader{f.Forward, f.Reverse}, func(r *Reader) bool { return r == nil })
	var merged Record
	for {
		if ok, err := f.next(readers); !ok {
			return err
		}
		if err := f.takeText(&merged, readers); err != nil {
			return err
		}
		if len(readers) == 2 {
			merged.Links = merger.Merge(merged.Links[:0], f.Forward.Links, f.Reverse.Links)
		} else {
			merged.Links = append(merged.Links[:0], readers[0].Links...)
		}
		if err := emit(&merged); err != nil {
			return err
		}
	}
}

// next moves every file to its next pair.
func (f Files) next(readers []*Reader) (bool, error) {
	more := true
	for _, r := range readers {
		ok, err := r.Next()
		if err != nil {
			return false, err
		}
		more = more && ok
	}
	if more && (f.Pairs == nil || f.Pairs.Next()) {
		return true, nil
	}
	return false, f.checkCounts(readers)
}

func (f Files) checkCounts(readers []*Reader) error {
	first := readers[0]
	if len(readers) == 2 && first.current == readers[1].current && first.count != readers[1].count {
		return first.current.Errorf("this forward line is the last; a reverse line must follow each")
	}
	for _, r := range readers {
		if count, err := r.drain(); err != nil {
			return err
		} else if count != first.count {
			return fmt.Errorf("%s has %d sentence pairs but %s has %d; give the two directions of one corpus",
				first.current.Name(), first.count, r.current.Name(), count)
		}
	}
	if f.Pairs == nil {
		return nil
	}
	count, err := f.Pairs.Drain()
	if err == nil && count != first.count {
		return stream.NotParallel(f.Pairs.Name(), count, first.current.Name(), first.count)
	}
	return err
}

// takeText gives merged the pair's text, if any file has it, and checks that
// every direction fits that text.
func (f Files) takeText(merged *Record, readers []*Reader) error {
	merged.HasText = f.Pairs != nil
	if merged.HasText {
		pair, err := corpus.SplitPair(f.Pairs.Line())
		if err != nil {
			return f.Pairs.Wrap(err)
		}
		merged.Source = corpus.AppendTokens(merged.Source[:0], pair.Source)
		merged.Target = corpus.AppendTokens(merged.Target[:0], pair.Target)
	}
	for _, r := range readers {
		if r.HasText && !merged.HasText {
			merged.HasText = true
			merged.Source, merged.Target = append(merged.Source[:0], r.Source...), append(merged.Target[:0], r.Target...)
		}
	}
	for _, r := range readers {
		if err := merged.admit(&r.Record, f.Pairs == nil); err != nil {
			return r.current.Wrap(err)
		}
	}
	return nil
}

// admit checks that other is an alignment of r's text. Unless sameWords, it may
// have been made on another view of the words, such as their stems.
func (r *Record) admit(other *Record, sameWords bool) error {
	switch {
	case !r.HasText:
		return nil
	case !other.HasText:
		return corpus.CheckLinks(other.Links, len(r.Source), len(r.Target))
	case len(r.Source) != len(other.Source) || len(r.Target) != len(other.Target):
		return fmt.Errorf("the pair has %d and %d words here but %d and %d in the other file; "+
			"give opposite directions of one corpus, cleaned so that GIZA++ cuts no sentence short",
			len(other.Source), len(other.Target), len(r.Source), len(r.Target))
	case sameWords && !slices.EqualFunc(r.Source, other.Source, bytes.Equal):
		return fmt.Errorf("the source is %s here but %s in the other file; give opposite directions of one corpus",
			stream.Quote(corpus.AppendJoined(nil, other.Source)), stream.Quote(corpus.AppendJoined(nil, r.Source)))
	}
	return nil
}

// Buffered reports whether the next pair can be merged without waiting for input.
func (f Files) Buffered() bool {
	return (f.Forward == nil || f.Forward.current.Buffered()) &&
		(f.Reverse == nil || f.Reverse.current.Buffered()) &&
		(f.Pairs == nil || f.Pairs.Buffered())
}

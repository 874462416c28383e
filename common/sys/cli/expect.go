package cli

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"sync"

	"phrasepipe/common/sys/kind"
	"phrasepipe/common/sys/stream"
)

// expectation watches a command's main input for a stream of the wrong kind. It
// refuses only what cannot be mistaken. Of the rest it warns, if the command would
// take it in silence, or else adds advice to the command's own error.
type expectation struct {
	reads         kind.Kind
	names         []string // of the main inputs
	hasColumnFlag bool
	warn          func(string)

	mutex    sync.Mutex
	doubtful map[string]kind.Sighting
}

func (e *expectation) inspect(name string, head []byte) error {
	if e.reads == kind.Unknown || !slices.Contains(e.names, name) {
		return nil
	}
	seen := kind.Recognize(head)
	if seen.Kind == kind.Unknown || seen.Kind&e.reads != 0 {
		return nil
	}
	const fewLines = 3
	several := seen.Agreeing >= fewLines
	takesAnyLine, takesAnyPair := e.reads&kind.Text != 0, e.reads&kind.Pairs != 0
	switch {
	case seen.Kind&kind.Unmistakable != 0 && seen.Agreeing > 0,
		seen.Kind&kind.Annotated != 0 && several && (takesAnyLine || seen.Kind == kind.Lexicon):
		return fmt.Errorf("this is %s", e.advice(seen.Kind))
	case takesAnyLine && several && seen.Kind != kind.CSV:
		e.warn(fmt.Sprintf("%s: read as plain text, but it looks like %s", name, e.advice(seen.Kind)))
	case takesAnyPair && several && seen.Kind&(kind.QuotedPairs|kind.MosesKBest) != 0:
		e.warn(fmt.Sprintf("%s: read as pairs, but it looks like %s", name, e.advice(seen.Kind)))
	case e.reads == kind.Counts && several && seen.Kind == kind.Aligned && startsWithSentence(head):
		e.warn(fmt.Sprintf("%s: each line is read as one rule, but it looks like %s", name, e.advice(seen.Kind)))
	case !takesAnyLine:
		e.mutex.Lock()
		defer e.mutex.Unlock()
		e.doubtful[name] = seen
	}
	return nil
}

// startsWithSentence tells a corpus from a list of short rules, by its first lines.
func startsWithSentence(head []byte) bool {
	const longestRule = 5
	return slices.ContainsFunc(bytes.SplitN(head, []byte("\n"), 20), func(line []byte) bool {
		source, _, _ := bytes.Cut(line, []byte("\t"))
		return len(bytes.Fields(source)) > longestRule
	})
}

func (e *expectation) advice(have kind.Kind) string {
	advice := fmt.Sprintf("%s; %s", have, kind.Advice(have, e.reads))
	if have&(kind.Pairs|kind.Aligned) != 0 && e.reads&kind.Text != 0 && e.hasColumnFlag {
		advice += ", or give it --column"
	}
	return advice
}

// explain adds advice to an error at the first line of a doubtful input.
func (e *expectation) explain(err error) error {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if placed, ok := errors.AsType[*stream.Error](err); ok {
		if seen, ok := e.doubtful[placed.File]; ok && (placed.Line == seen.Line || seen.Agreeing > 0 && placed.Line == 0) {
			return fmt.Errorf("%w\n  The input looks like %s.", err, e.advice(seen.Kind)) //nolint:staticcheck // a sentence of its own
		}
	}
	return err
}

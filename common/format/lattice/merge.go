package lattice

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// What a merged hypothesis learns about the path that it translates.
const (
	ConfidenceFeature = "Confidence0"
	LengthFeature     = "SourceLength0"
	sourceField       = "source"
)

// AppendPaths writes a line for each path: utterance⇥confidence⇥text.
func AppendPaths(dst []byte, utterance int, paths []Path) []byte {
	for _, path := range paths {
		dst = append(strconv.AppendInt(dst, int64(utterance), 10), '\t')
		dst = append(kbest.AppendNumber(dst, path.Confidence), '\t')
		dst = append(append(dst, path.Text...), '\n')
	}
	return dst
}

func parsePath(line []byte) (utterance int, path Path, err error) {
	columns := bytes.SplitN(line, []byte("\t"), 3)
	utterance, ok := number.Index(columns[0])
	if !ok || len(columns) < 3 {
		return 0, path, errors.New(`not a path; expected "utterance<TAB>confidence<TAB>text", as expand-lattice writes`)
	}
	if path.Confidence, err = number.Float(columns[1]); err != nil {
		return 0, path, fmt.Errorf("the confidence %w; it must be a log probability", err)
	}
	path.Text = string(columns[2])
	return utterance, path, nil
}

// Utterance is the paths of one lattice, each with its translations.
type Utterance struct {
	ID    int
	Paths []Path
	Lists []kbest.Record
}

// Utterances returns a function that gives each run of paths with one utterance
// number, with as many lists, in the shape that stream.MapRecords takes.
func Utterances(paths, lists *stream.Reader) func() (Utterance, bool, error) {
	reader := kbest.NewReader(lists)
	finish := func() error {
		pathCount, pathErr := paths.Drain()
		listCount, listErr := reader.Drain()
		if err := errors.Join(pathErr, listErr); err != nil || pathCount == listCount {
			return err
		}
		return fmt.Errorf("%s has %d paths but %s has %d lists; translate every path, in order", paths.Name(), pathCount, lists.Name(), listCount)
	}
	return func() (u Utterance, ok bool, err error) {
		for line, more := paths.Peek(); more; line, more = paths.Peek() {
			id, path, err := parsePath(line)
			if err != nil {
				return u, false, stream.At(paths.Name(), paths.Number()+1, err)
			}
			if len(u.Paths) > 0 && id != u.ID {
				break
			}
			paths.Next()
			record, ok, err := reader.NextRecord()
			if err != nil {
				return u, false, err
			} else if !ok {
				return u, false, finish()
			}
			u.ID, u.Paths, u.Lists = id, append(u.Paths, path), append(u.Lists, record)
		}
		if len(u.Paths) == 0 {
			return u, false, finish()
		}
		return u, true, nil
	}
}

// Merge makes one list of the translations of all paths, for a reranker to
// choose from (Watanabe et al. 2007, section 3). A score gains weight times its
// path's confidence, and perWord for each of the path's words. Of equal texts,
// the best stays.
func (u Utterance) Merge(parser *kbest.Parser, weight, perWord float64) (*kbest.List, error) {
	lists, err := parser.ParseAll(u.Lists)
	if err != nil {
		return nil, err
	}
	merged := &kbest.List{ID: u.ID, Source: u.Paths[0].Text, Extra: lists[0].Extra}
	for i, path := range u.Paths {
		confidence, length := []float64{path.Confidence}, []float64{float64(corpus.CountTokens([]byte(path.Text)))}
		source := string(kbest.AppendString(nil, path.Text))
		for _, h := range lists[i].Hyps {
			if h.Score += weight*path.Confidence + perWord*length[0]; math.IsInf(h.Score, 0) || math.IsNaN(h.Score) {
				return nil, u.Lists[i].Wrap(errors.New("a score plus the weighted confidence overflows; lower --weight or --length-weight"))
			}
			h.SetFeature(ConfidenceFeature, confidence...)
			h.SetFeature(LengthFeature, length...)
			h.Extra.Set(sourceField, source)
			merged.Hyps = append(merged.Hyps, h)
		}
	}
	merged.Sort()
	merged.Distinct()
	return merged, nil
}

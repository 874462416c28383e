package project

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"phrasepipe/common/align/links"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// Tokens names the new tokens of aligned pairs: a file of Pairs, or else one for
// each side. A side whose file is nil keeps its tokens.
type Tokens struct{ Pairs, Source, Target *stream.Reader }

// Rewrite writes each aligned pair of in with its new tokens and links. Further
// columns stay.
func (t Tokens) Rewrite(in *stream.Reader, out *stream.Writer) error {
	var carrier Carrier
	var old corpus.AlignedPair
	var sources, targets [][]byte
	return answer(in, out, []*stream.Reader{t.Pairs, t.Source, t.Target}, func(dst []byte) ([]byte, error) {
		if err := old.Parse(in.Line()); err != nil {
			return dst, err
		}
		columns, _ := corpus.SplitPair(in.Line())
		sides, err := t.sides(columns)
		if err != nil {
			return dst, err
		}
		sources, targets = corpus.AppendTokens(sources[:0], sides.Source), corpus.AppendTokens(targets[:0], sides.Target)
		carried, err := carrier.Carry(&old, sources, targets)
		if errors.Is(err, ErrOtherSentence) {
			err = fmt.Errorf("%w; give the same sentences, in the same order", err)
		}
		dst = corpus.AppendLinks(append(corpus.AppendPair(dst, sides.Source, sides.Target), '\t'), carried)
		if _, further, found := bytes.Cut(columns.Rest, []byte("\t")); found {
			dst = append(append(dst, '\t'), further...)
		}
		return dst, err
	})
}

func (t Tokens) sides(old corpus.Pair) (corpus.Pair, error) {
	if t.Pairs != nil {
		pair, err := corpus.SplitPair(t.Pairs.Line())
		return pair, t.Pairs.Wrap(err)
	}
	for _, side := range []struct {
		text *[]byte
		file *stream.Reader
	}{{&old.Source, t.Source}, {&old.Target, t.Target}} {
		if side.file == nil {
			continue
		}
		if *side.text = side.file.Line(); bytes.IndexByte(*side.text, '\t') >= 0 {
			return old, side.file.Errorf("the line has a tab, which would shift the columns; for a file of pairs, use --pairs")
		}
	}
	return old, nil
}

// Labels says where the labels of aligned pairs are, and what to write.
type Labels struct {
	Labeller
	// File has a line of labels for each pair. If nil, they are the column after the links.
	File *stream.Reader
	// Reverse carries labels from the target to the source.
	Reverse bool
	// Alone writes the new labels without the line that they are added to.
	Alone bool
}

// Rewrite answers each aligned pair of in.
func (l *Labels) Rewrite(in *stream.Reader, out *stream.Writer) error {
	var pair corpus.AlignedPair
	var labels [][]byte
	return answer(in, out, []*stream.Reader{l.File}, func(dst []byte) ([]byte, error) {
		if err := pair.Parse(in.Line()); err != nil {
			return dst, err
		}
		columns, _ := corpus.SplitPair(in.Line())
		_, text, _ := bytes.Cut(columns.Rest, []byte("\t"))
		text, _, _ = bytes.Cut(text, []byte("\t"))
		origin, advice := in, "put a label for each in the column after the links, or name a file of labels"
		if l.File != nil {
			origin, text, advice = l.File, l.File.Line(), "label the tokens that were aligned, or carry the links to the labelled ones with project-links"
		}
		from, to := pair.Source, pair.Target
		if l.Reverse {
			from, to = to, from
			links.Invert(pair.Links)
		}
		if labels = corpus.AppendTokens(labels[:0], text); len(labels) != len(from) {
			return dst, origin.Errorf("%d labels for %d words; %s", len(labels), len(from), advice)
		}
		if !l.Alone {
			dst = append(columns.Append(dst), '\t')
		}
		return l.Append(dst, labels, pair.Links, len(to)), nil
	})
}

// answer writes a line for each line of in, with those of the others that are not
// nil at the same line.
func answer(in *stream.Reader, out *stream.Writer, others []*stream.Reader, appendLine func(dst []byte) ([]byte, error)) (err error) {
	others = slices.DeleteFunc(others, func(r *stream.Reader) bool { return r == nil })
	all := append([]*stream.Reader{in}, others...)
	var line []byte
	for !slices.ContainsFunc(all, func(r *stream.Reader) bool { return !r.Next() }) {
		if line, err = appendLine(line[:0]); err != nil {
			return in.Wrap(err)
		}
		line = append(line, '\n')
		if _, err = out.Write(line); err == nil && slices.ContainsFunc(all, func(r *stream.Reader) bool { return !r.Buffered() }) {
			err = out.Flush()
		}
		if err != nil {
			return err
		}
	}
	counts := make([]int, len(all))
	for i, r := range all {
		if counts[i], err = r.Drain(); err != nil {
			return err
		}
		if counts[i] != counts[0] {
			return stream.NotParallel(in.Name(), counts[0], r.Name(), counts[i])
		}
	}
	return nil
}

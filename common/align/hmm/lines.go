package hmm

import (
	"strconv"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// Columns say what a line of output holds.
type Columns struct {
	LinksOnly bool // leave out the text, and any further columns of the input
	Score     bool // add the score after the links
}

// Lines answers a line of pairs with source⇥target⇥links, the score if wanted, and
// then any further columns of the input.
func (a *Aligner) Lines(columns Columns) stream.LineFunc {
	return func(dst, line []byte, _ int) ([]byte, error) {
		p, err := corpus.SplitPair(line)
		if err != nil {
			return dst, err
		}
		links, score := a.Align(p.Source, p.Target, columns.Score)
		if !columns.LinksOnly {
			dst = append(corpus.AppendPair(dst, p.Source, p.Target), '\t')
		}
		if dst = corpus.AppendLinks(dst, links); columns.Score {
			dst = strconv.AppendFloat(append(dst, '\t'), score, 'f', 4, 64)
		}
		if p.HasRest && !columns.LinksOnly {
			dst = append(append(dst, '\t'), p.Rest...)
		}
		return dst, nil
	}
}

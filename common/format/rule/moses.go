package rule

import (
	"bytes"
	"errors"
)

// In Moses's hierarchical form each side ends with its label, a gap is
// [source label][target label], and only the links pair the gaps up:
//
//	ne [X][X] pas [X] ||| not [X][X] [X] ||| 0.5 ||| 0-0 1-1 2-0
const (
	MosesGap   = "[X][X]"
	MosesLabel = "[X]"
)

// findMosesGaps takes the labels and gaps out of a hierarchical rule, and leaves
// a phrase pair as it is.
func (r *Rule) findMosesGaps() error {
	if r.Labelled = r.endsInLabels(); !r.Labelled {
		return nil
	}
	label := r.Target[len(r.Target)-1].Word
	r.Label = label[1 : len(label)-1]
	r.Source, r.Target = r.Source[:len(r.Source)-1], r.Target[:len(r.Target)-1]
	for i := range r.Source {
		if label, ok := mosesGapLabel(r.Source[i].Word); ok {
			r.Gaps++
			r.Source[i] = Symbol{Gap: r.Gaps, Label: label}
		}
	}
	if r.Gaps > MaxGaps {
		return errTooManyGaps
	}
	paired := 0
	for _, link := range r.Links {
		gap := r.Source[link.Source].Gap
		if label, ok := mosesGapLabel(r.Target[link.Target].Word); ok && gap > 0 && paired&(1<<gap) == 0 {
			paired |= 1 << gap
			r.Target[link.Target] = Symbol{Gap: gap, Label: label}
		}
	}
	if paired>>1 != 1<<r.Gaps-1 || hasMosesGap(r.Target) {
		return errors.New("the gaps do not pair up; the links must join each source gap to one target gap")
	}
	return r.dropGapLinks()
}

// endsInLabels tells a hierarchical rule from a phrase pair whose last words
// are in brackets: labels are never linked, and the source's is [X] unless gaps
// show the form anyway.
func (r *Rule) endsInLabels() bool {
	source, target := len(r.Source)-1, len(r.Target)-1
	if source < 1 || target < 0 || !isMosesLabel(r.Source[source].Word) || !isMosesLabel(r.Target[target].Word) {
		return false
	}
	for _, link := range r.Links {
		if int(link.Source) == source || int(link.Target) == target {
			return false
		}
	}
	return string(r.Source[source].Word) == MosesLabel || hasMosesGap(r.Source)
}

func isMosesLabel(token []byte) bool {
	return bracketed(token) && bytes.IndexByte(token, ']') == len(token)-1 && len(token) > 2
}

func hasMosesGap(side []Symbol) bool {
	for i := range side {
		if _, ok := mosesGapLabel(side[i].Word); ok {
			return true
		}
	}
	return false
}

func mosesGapLabel(token []byte) ([]byte, bool) {
	if !bracketed(token) {
		return nil, false
	}
	end := bytes.IndexByte(token, ']')
	if end < 2 || !isMosesLabel(token[end+1:]) {
		return nil, false
	}
	return token[end+2 : len(token)-1], true
}

// AppendMosesWord writes a word so that Moses reads it as one plain word. Bars,
// the brackets of a word that would pass for a label, and the angle brackets of
// <s> and </s> become the entities of Moses's tokenizer. Parse does not undo
// this, because the text given to such a table has the same entities.
func AppendMosesWord(dst, word []byte) []byte {
	label, boundary := bracketed(word), string(word) == "<s>" || string(word) == "</s>"
	for _, c := range word {
		switch {
		case c == '|':
			dst = append(dst, "&#124;"...)
		case c == '[' && label:
			dst = append(dst, "&#91;"...)
		case c == ']' && label:
			dst = append(dst, "&#93;"...)
		case c == '<' && boundary:
			dst = append(dst, "&lt;"...)
		case c == '>' && boundary:
			dst = append(dst, "&gt;"...)
		default:
			dst = append(dst, c)
		}
	}
	return dst
}

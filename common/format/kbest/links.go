package kbest

import (
	"bytes"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
)

// tokenLinksField holds links that index a neural system's own tokens, such as
// subwords, and not the words of the source and the text.
const tokenLinksField = "token_links"

// unknownLength stands for the length of a source that is not at hand.
const unknownLength = 1 << 30

func countWords(text string) int { return corpus.CountTokens([]byte(text)) }

// SetSource gives a list its source sentence. In a list that came without one, only
// now can the links to a neural system's end-of-sentence token be told, and dropped.
func (l *List) SetSource(source string) {
	if length := countWords(source); l.NoSource {
		for i := range l.Hyps {
			l.Hyps[i].dropEndLinks(length, unknownLength)
		}
	}
	l.Source, l.NoSource = source, false
}

// dropEndLinks removes the links to the end-of-sentence token, which stands one past
// the last word of each side. Links that reach further cannot be between words at all,
// and move to the tokenLinksField. Malformed ones stay, for their user to report.
func (h *Hyp) dropEndLinks(sourceLength, targetLength int) {
	links, err := corpus.ParseLinks(nil, []byte(h.Links))
	switch {
	case err != nil || corpus.CheckLinks(links, sourceLength, targetLength) == nil:
	case corpus.CheckLinks(links, sourceLength+1, targetLength+1) != nil:
		h.detachLinks()
	default:
		h.Links = string(corpus.AppendLinks(nil, slices.DeleteFunc(links, func(link corpus.Link) bool {
			return int(link.Source) == sourceLength || int(link.Target) == targetLength
		})))
	}
}

func (h *Hyp) detachLinks() {
	if h.Links != "" {
		h.Extra.SetString(tokenLinksField, h.Links)
		h.Links = ""
	}
}

// neuralLinks are those to write for a neural toolkit, which indexes its own tokens.
func (h *Hyp) neuralLinks() string {
	if links, ok := h.Extra.GetString(tokenLinksField); ok && h.Links == "" {
		return links
	}
	return h.Links
}

// softLinks reads an attention matrix, "0.9,0.1 0.2,0.8", which has a row for each of
// the text's tokens. It links each to the source token with the greatest weight.
func softLinks(matrix []byte, tokens int) (string, bool) {
	rows := corpus.AppendTokens(nil, matrix)
	if len(rows) == 0 || len(rows) < tokens {
		return "", false
	}
	width := bytes.Count(rows[0], []byte(",")) + 1
	var links []corpus.Link
	for target, row := range rows {
		weights := make([]float64, 0, width)
		for cell := range bytes.SplitSeq(row, []byte(",")) {
			weight, err := number.Float(cell)
			if err != nil || weight < 0 || weight > 1.001 { // a little over, from rounding
				return "", false
			}
			weights = append(weights, weight)
		}
		if len(weights) != width || width < 2 {
			return "", false
		}
		// With a row for the end-of-sentence token comes a column for it.
		if source := slices.Index(weights, slices.Max(weights)); len(rows) == tokens || source < width-1 {
			links = append(links, corpus.Link{Source: int32(source), Target: int32(target)})
		}
	}
	return string(corpus.AppendLinks(nil, links)), true
}

package kbest

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

// Format names a way of writing lists.
type Format string

// The formats.
const (
	JSON    Format = "json"
	Moses   Format = "moses"
	Cdec    Format = "cdec"
	Marian  Format = "marian"
	Fairseq Format = "fairseq"
)

// Append writes a list with its line ends, and with as much as the format holds.
func (f Format) Append(dst []byte, l *List) []byte {
	switch f {
	case Moses:
		has := func(test func(h Hyp) bool) bool { return slices.ContainsFunc(l.Hyps, test) }
		return l.AppendMoses(dst, MosesOptions{
			Links:        has(func(h Hyp) bool { return h.Links != "" }),
			Segmentation: has(func(h Hyp) bool { _, ok := h.Extra.Get(SegmentationField); return ok }),
		})
	case Cdec:
		return l.appendCdec(dst)
	case Marian:
		return l.appendMarian(dst)
	case Fairseq:
		return l.appendFairseq(dst)
	}
	return append(l.AppendJSON(dst), '\n')
}

// appendCdec writes Name=value. A feature with several values becomes Name.0,
// Name.1 and so on, since an underscore would mark them as sparse.
func (l *List) appendCdec(dst []byte) []byte {
	for _, h := range l.hypsOrBlank() {
		dst = append(append(l.appendID(dst), h.Text...), " |||"...)
		for _, feature := range h.Features {
			for i, value := range feature.Values {
				name := feature.Name
				if len(feature.Values) > 1 {
					name += "." + strconv.Itoa(i)
				}
				dst = AppendNumber(appendLabel(dst, name), value)
			}
		}
		for _, feature := range h.Sparse {
			dst = AppendNumber(appendLabel(dst, feature.Name), feature.Value)
		}
		dst = append(AppendNumber(append(dst, bars...), h.Score), '\n')
	}
	return dst
}

func (l *List) appendMarian(dst []byte) []byte {
	for _, h := range l.hypsOrBlank() {
		dst = append(l.appendID(dst), h.Text...)
		// Without an empty field of links, final bars would be taken for one.
		if links := h.neuralLinks(); links != "" || h.Feature(neuralFeature) != nil && strings.HasSuffix(h.Text, "|||") {
			dst = append(append(dst, bars...), links...)
		}
		if scores := h.wordScores(); len(scores) > 0 {
			dst = append(dst, bars+marianWordScores...)
			for _, score := range scores {
				dst = AppendNumber(append(dst, ' '), score)
			}
		}
		dst = h.appendLabelled(append(dst, " |||"...), nil)
		dst = append(AppendNumber(append(dst, bars...), h.Score), '\n')
	}
	return dst
}

// wordScores is the WordScoresField, or nil if that is not an array of numbers.
func (h *Hyp) wordScores() (scores []float64) {
	if raw, ok := h.Extra.Get(WordScoresField); !ok || json.Unmarshal([]byte(raw), &scores) != nil {
		return nil
	}
	return scores
}

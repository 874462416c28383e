package kbest

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/sys/number"
)

// AppendNumber writes a score or feature value with seven significant digits,
// and more where that would leave fewer than five decimals.
func AppendNumber(dst []byte, value float64) []byte {
	if math.Abs(value) < 100 {
		return number.Append(dst, value, 7)
	}
	return number.Append(dst, value, 10)
}

// AppendJSON writes the list as one line, without the line end.
func (l *List) AppendJSON(dst []byte) []byte {
	dst = strconv.AppendInt(append(dst, `{"id":`...), int64(l.ID), 10)
	if !l.NoSource || l.Source != "" {
		dst = AppendString(append(dst, `,"source":`...), l.Source)
	}
	dst = append(l.Extra.appendJSON(dst), `,"hyps":[`...)
	for i := range l.Hyps {
		dst = l.Hyps[i].appendJSON(appendComma(dst, i))
	}
	return append(dst, "]}"...)
}

func (h *Hyp) appendJSON(dst []byte) []byte {
	dst = AppendString(append(dst, `{"text":`...), h.Text)
	dst = AppendNumber(append(dst, `,"score":`...), h.Score)
	dst = append(dst, `,"features":{`...)
	for i, feature := range h.Features {
		dst = append(AppendString(appendComma(dst, i), feature.Name), ':')
		if len(feature.Values) == 1 {
			dst = AppendNumber(dst, feature.Values[0])
		} else {
			dst = appendArray(dst, feature.Values)
		}
	}
	dst = append(dst, '}')
	if len(h.Sparse) > 0 {
		dst = append(dst, `,"sparse":{`...)
		for i, feature := range h.Sparse {
			dst = AppendNumber(append(AppendString(appendComma(dst, i), feature.Name), ':'), feature.Value)
		}
		dst = append(dst, '}')
	}
	if h.Links != "" {
		dst = AppendString(append(dst, `,"links":`...), h.Links)
	}
	return append(h.Extra.appendJSON(dst), '}')
}

func (f Fields) appendJSON(dst []byte) []byte {
	for _, field := range f {
		dst = append(append(AppendString(append(dst, ','), field.Name), ':'), field.JSON...)
	}
	return dst
}

func appendArray(dst []byte, values []float64) []byte {
	dst = append(dst, '[')
	for i, value := range values {
		dst = AppendNumber(appendComma(dst, i), value)
	}
	return append(dst, ']')
}

func appendComma(dst []byte, position int) []byte {
	if position > 0 {
		return append(dst, ',')
	}
	return dst
}

// AppendString writes UTF-8 text as a JSON string.
func AppendString(dst []byte, text string) []byte {
	const hex = "0123456789abcdef"
	dst = append(dst, '"')
	start := 0
	for i := range len(text) {
		c := text[i]
		if c >= ' ' && c != '"' && c != '\\' {
			continue
		}
		dst = append(dst, text[start:i]...)
		if start = i + 1; c < ' ' {
			dst = append(dst, '\\', 'u', '0', '0', hex[c>>4], hex[c&15])
		} else {
			dst = append(dst, '\\', c)
		}
	}
	return append(append(dst, text[start:]...), '"')
}

// GetString returns a field's value if it is a string.
func (f Fields) GetString(name string) (value string, ok bool) {
	raw, ok := f.Get(name)
	if !ok || json.Unmarshal([]byte(raw), &value) != nil {
		return "", false
	}
	return value, true
}

// SegmentationField holds a hypothesis's phrase spans, such as "0-1=0 2=1-2".
const SegmentationField = "segmentation"

// MosesOptions choose what goes into Moses's n-best lines.
type MosesOptions struct {
	// Omit names dense features to leave out, as Moses does the untuneable ones.
	Omit []string
	// Segmentation adds each hypothesis's SegmentationField after the score.
	Segmentation bool
	// Links adds the word links as the last field.
	Links bool
}

// AppendMoses writes one line for each hypothesis, each with its line end. An
// empty list is written as one empty hypothesis, so that it keeps its place.
func (l *List) AppendMoses(dst []byte, options MosesOptions) []byte {
	for _, h := range l.hypsOrBlank() {
		dst = append(l.appendID(dst), h.Text...)
		if h.Text != "" {
			dst = append(dst, ' ') // Moses ends every word with one
		}
		dst = h.appendLabelled(append(dst, " |||"...), options.Omit)
		dst = AppendNumber(append(dst, bars...), h.Score)
		if options.Segmentation {
			spans, _ := h.Extra.GetString(SegmentationField)
			dst = append(append(dst, bars...), spans...)
		}
		if options.Links {
			dst = append(append(dst, bars...), h.Links...)
		}
		for _, name := range [...]string{inputPathField, treeField} {
			if value, ok := h.Extra.GetString(name); ok {
				dst = append(append(dst, bars...), oneColumn.Replace(value)...)
			}
		}
		dst = append(dst, '\n')
	}
	return dst
}

const bars = " ||| "

func (l *List) hypsOrBlank() []Hyp {
	if len(l.Hyps) == 0 {
		return []Hyp{{}}
	}
	return l.Hyps
}

func (l *List) appendID(dst []byte) []byte {
	return append(strconv.AppendInt(dst, int64(l.ID), 10), bars...)
}

// appendLabelled writes " LM0= -9.1 TM0= -1 -2 WP_a~b= 1".
func (h *Hyp) appendLabelled(dst []byte, omit []string) []byte {
	for _, feature := range h.Features {
		if slices.Contains(omit, feature.Name) {
			continue
		}
		dst = appendLabel(dst, feature.Name)
		for _, value := range feature.Values {
			dst = AppendNumber(append(dst, ' '), value)
		}
	}
	for _, feature := range h.Sparse {
		dst = AppendNumber(append(appendLabel(dst, feature.Name), ' '), feature.Value)
	}
	return dst
}

// appendLabel writes " name=". A space in the name would end it, so it becomes ~.
func appendLabel(dst []byte, name string) []byte {
	return append(append(append(dst, ' '), strings.ReplaceAll(name, " ", "~")...), '=')
}

// Package kbest reads and writes k-best lists. Ours are one JSON object a
// sentence:
//
//	{"id":0,"source":"ein haus","hyps":[{"text":"a house","score":-4.2,
//	 "features":{"LM0":-9.1,"TM0":[-1,-2]},"sparse":{"WP_haus~house":1},"links":"0-0 1-1"}]}
//
// The reader also recognises the n-best lines of Moses, cdec and Marian.
package kbest

import (
	"cmp"
	"slices"
)

// List is the hypotheses for one sentence, best first. It may have none.
type List struct {
	ID     int
	Source string
	// NoSource tells a list that came without its source from an empty sentence.
	NoSource bool
	Hyps     []Hyp
	Extra    Fields
}

// Hyp is one translation.
type Hyp struct {
	Text     string
	Score    float64
	Features []Feature
	Sparse   []Sparse
	Links    string // source-target, as in "0-0 1-2"
	Extra    Fields
}

// Feature is a dense feature: one name for one or more values.
type Feature struct {
	Name   string
	Values []float64
}

// Sparse is a feature that most hypotheses lack, named Owner_key.
type Sparse struct {
	Name  string
	Value float64
}

// Feature returns the values of a dense feature, or nil.
func (h *Hyp) Feature(name string) []float64 {
	for _, feature := range h.Features {
		if feature.Name == name {
			return feature.Values
		}
	}
	return nil
}

// SetFeature replaces or adds a dense feature.
func (h *Hyp) SetFeature(name string, values ...float64) {
	for i := range h.Features {
		if h.Features[i].Name == name {
			h.Features[i].Values = values
			return
		}
	}
	h.Features = append(h.Features, Feature{name, values})
}

// Best is the text of the first hypothesis, or "" for an empty list.
func (l *List) Best() string {
	if len(l.Hyps) == 0 {
		return ""
	}
	return l.Hyps[0].Text
}

// Sort orders the hypotheses by falling score. Ties keep their order.
func (l *List) Sort() {
	slices.SortStableFunc(l.Hyps, func(a, b Hyp) int { return cmp.Compare(b.Score, a.Score) })
}

// Distinct keeps only the first hypothesis with each text.
func (l *List) Distinct() {
	seen := make(map[string]bool, len(l.Hyps))
	l.Hyps = slices.DeleteFunc(l.Hyps, func(h Hyp) bool {
		repeated := seen[h.Text]
		seen[h.Text] = true
		return repeated
	})
}

// Field is a member of a JSON object that this package does not interpret.
type Field struct {
	Name string
	JSON string // the value as it was written
}

// Fields pass from a filter's input to its output, in order.
type Fields []Field

// Get returns a field's value as JSON.
func (f Fields) Get(name string) (json string, ok bool) {
	for _, field := range f {
		if field.Name == name {
			return field.JSON, true
		}
	}
	return "", false
}

// Set replaces or adds a field. The value must be valid JSON.
func (f *Fields) Set(name, json string) {
	for i := range *f {
		if (*f)[i].Name == name {
			(*f)[i].JSON = json
			return
		}
	}
	*f = append(*f, Field{name, json})
}

// SetString is Set for a string value.
func (f *Fields) SetString(name, value string) { f.Set(name, string(AppendString(nil, value))) }

// Delete removes a field, if it is there.
func (f *Fields) Delete(name string) {
	*f = slices.DeleteFunc(*f, func(field Field) bool { return field.Name == name })
}

// Package decoder turns a moses.ini into a model, and sentences into k-best lists.
package decoder

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/stream"
)

// Model is a loaded configuration, shared by all workers.
type Model struct {
	*feature.Set
	Weights *feature.Weights

	*settings
	tables []search.Table
	// printed is the features with dense values, in Moses's order: those that
	// depend on context first.
	printed []*feature.Feature

	// These count the lines that Run warns about.
	conflicts, logLattices atomic.Int64
}

// Load checks a configuration and opens its files.
func Load(config *mosesini.Config, threads int) (*Model, error) {
	settings, err := readSettings(config)
	if err != nil {
		return nil, err
	}
	weights, err := config.Weights()
	if err != nil {
		return nil, err
	}
	m := &Model{settings: settings}
	if m.Set, err = feature.Load(config, threads); err != nil {
		return nil, err
	}
	if err := m.chooseTables(config); err != nil {
		return nil, err
	}
	if err := m.checkFeatures(config); err != nil {
		return nil, err
	}
	for _, contextual := range []bool{true, false} {
		for _, f := range m.Features {
			if f.Size > 0 && f.Contextual == contextual {
				m.printed = append(m.printed, f)
			}
		}
	}
	return m, m.setWeights(config, weights)
}

// checkFeatures refuses a feature that means nothing to the search.
func (m *Model) checkFeatures(config *mosesini.Config) error {
	unfit := []string{"Backtrack", "GluePenalty", "Hierarchical"}
	switch m.search.Algorithm {
	case search.Chart:
		unfit = []string{"Backtrack", "GluePenalty", "Distortion", "LexicalReordering"}
	case search.LeftToRight:
		unfit = nil
	}
	lines, err := config.Features()
	for i, line := range lines {
		if m.search.Algorithm == search.LeftToRight && m.Features[i].PhrasesOnly {
			return line.Place.Errorf("hier reordering needs a phrase-based search; use a wbe or phrase model, or change [search-algorithm]")
		}
		if slices.Contains(unfit, line.Type) {
			return line.Place.Errorf("%s does not apply to this search; remove it, or change [search-algorithm]", line.Type)
		}
	}
	return err
}

const defaultChartSpan = 20

func (m *Model) chooseTables(config *mosesini.Config) error {
	if len(m.Tables) == 0 {
		return mosesini.Place{File: config.Path}.Errorf("there is no table; add a line such as PhraseDictionaryMemory path=rules.tsv under [feature]")
	}
	if config.Section("mapping") == nil {
		for i := range m.Tables {
			m.paths = append(m.paths, i)
		}
	}
	for path, which := range m.paths {
		if which >= len(m.Tables) {
			return config.Values("mapping")[path].Place.Errorf("there is no table %d; tables count from 0", which)
		}
		t := search.Table{TranslationModel: m.Tables[which], MaxSpan: m.maxPhraseLength}
		if m.search.Algorithm == search.Chart || m.search.Algorithm == search.LeftToRight {
			if t.MaxSpan = defaultChartSpan; path < len(m.spans) {
				t.MaxSpan = m.spans[path]
			}
		}
		if t.MaxSpan == 0 || t.MaxSpan > search.MaxPositions {
			t.MaxSpan = search.MaxPositions
		}
		if path > 0 && path < len(m.backoffs) {
			t.Backoff = m.backoffs[path]
		}
		if err := checkShape(t.TranslationModel, m.search.Algorithm); err != nil {
			return err
		}
		m.tables = append(m.tables, t)
	}
	return nil
}

// checkShape refuses a table with rules that the search cannot apply.
func checkShape(t *feature.TranslationModel, algorithm search.Algorithm) error {
	line, problem := t.FirstGapLine, "has a gap, which a phrase-based search cannot fill; set [search-algorithm] to 3 (chart) or left-to-right"
	switch {
	case algorithm == search.Chart:
		line, problem = t.FirstCrowdedLine, "has more than two gaps, the chart search's limit; extract rules with two"
	case algorithm == search.LeftToRight && t.MaxGaps > feature.MaxGaps:
		return stream.At(t.Path, 0, fmt.Errorf("a rule has %d gaps; the left-to-right search allows %d", t.MaxGaps, feature.MaxGaps))
	case algorithm == search.LeftToRight:
		line, problem = t.FirstUnnormalizedLine, "has a target word after a gap; the left-to-right search needs extract-rules --grammar left-to-right"
	}
	if line == 0 {
		return nil
	}
	return stream.At(t.Path, int(line), fmt.Errorf("the rule %s", problem))
}

// maxWeight keeps sums of single-precision scores finite.
const maxWeight = 1e12

func (m *Model) setWeights(config *mosesini.Config, weights []mosesini.Weight) error {
	lines, err := config.Features()
	if err != nil {
		return err
	}
	m.Weights = &feature.Weights{Dense: make([]float32, m.Size)}
	given := map[string]bool{}
	for _, weight := range weights {
		if slices.ContainsFunc(weight.Values, func(v float64) bool { return math.Abs(v) > maxWeight }) {
			return weight.Place.Errorf("the weight of %s is over the limit of %g; scale all weights down", weight.Name, maxWeight)
		}
		f := m.Features[slices.IndexFunc(lines, func(line mosesini.Feature) bool {
			return line.Name == weight.Name || weight.Sparse && line.Owns(weight.Name)
		})]
		if weight.Sparse {
			m.SetSparse(weight.Name, weight.Values[0])
			continue
		}
		if len(weight.Values) != f.Size {
			return weight.Place.Errorf("%s has %d weights but needs %d", f.Name, len(weight.Values), f.Size)
		}
		given[f.Name] = true
		for i, value := range weight.Values {
			m.Weights.Dense[f.Offset+i] = float32(value)
		}
	}
	for i, f := range m.Features {
		if f.Size > 0 && !given[f.Name] {
			return lines[i].Place.Errorf(`%s has no weight; add "%s=" and %d numbers under [weight]`, f.Name, f.Name, f.Size)
		}
	}
	return nil
}

// DenseWeights is the current weights of the dense features, in the order of
// the k-best lists, and the names of those that a tuner must leave alone.
func (m *Model) DenseWeights() (weights []mosesini.Weight, untuneable []string) {
	for _, f := range m.printed {
		weight := mosesini.Weight{Name: f.Name}
		for _, value := range m.Weights.Dense[f.Offset:][:f.Size] {
			weight.Values = append(weight.Values, float64(value))
		}
		weights = append(weights, weight)
		if !f.Tuneable {
			untuneable = append(untuneable, f.Name)
		}
	}
	return weights, untuneable
}

// SetSparse changes a sparse weight. Tell each worker that WeightsChanged.
func (m *Model) SetSparse(name string, weight float64) {
	m.Weights.SetSparse(feature.KeyOf(name), float32(weight))
}

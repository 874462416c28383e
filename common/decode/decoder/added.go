package decoder

import (
	"fmt"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/stream"
)

// MainTable is the first table that the search tries, and the kind of its rules.
func (m *Model) MainTable() (*table.Table, rule.Grammar) {
	main := m.tables[0].Table
	switch {
	case main.MaxGaps == 0:
		return main, rule.Phrase
	case m.search.Algorithm == search.LeftToRight:
		return main, rule.LeftToRight
	}
	return main, rule.Hiero
}

// AddRules lets further rules compete with those of the main table, under its weights.
// So the tuned weights and a reranker still apply. Call it before any worker starts.
func (m *Model) AddRules(rules *table.Table, path string) error {
	added := m.tables[0]
	if rules.Source.Len() == 0 {
		return nil
	}
	if rules.Scores != added.Scores || rules.SparseNames.Len() > 0 {
		return stream.At(path, 0, fmt.Errorf("these rules do not have the scores of %s", added.Path))
	}
	added.TranslationModel = &feature.TranslationModel{Table: rules, Path: path, Index: added.Index, Limit: added.Limit, Added: true}
	m.tables = append(m.tables, added)
	return checkShape(added.TranslationModel, m.search.Algorithm)
}

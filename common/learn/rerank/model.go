// Package rerank learns to reorder k-best lists, with the voted perceptron of the
// 2006 and 2007 papers, the Ranking SVM of 2008, or by minimum risk.
package rerank

import (
	"encoding/json"
	"io"
	"math"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/vocab"
)

// Format is the kind of file that Write makes.
var Format = modelfile.Format{Kind: "reranker", Version: 1}

const (
	maxVoters = 1000
	maxWeight = 1e100
)

// Model is a trained reranker. Any number of goroutines may use it, each through
// a Reranker of its own.
type Model struct {
	Report Report

	templates  sparse.Set
	keys       vocab.KeySet
	names      []byte
	nameEnds   []uint32
	properties []property
	// voters hold a weight for each feature. With none, lists keep their order.
	voters [][]float64
}

type property struct {
	// Unit is a dense feature's usual spread within a list, and 1 for a sparse one.
	Unit float32
	// Required is 1 for a dense feature that every hypothesis had in training.
	Required uint32
}

// Report says how a model was chosen.
type Report struct {
	Metric    string  `json:"metric"`
	Sentences int     `json:"sentences"`
	Folds     int     `json:"folds"`
	Decoder   float64 `json:"decoder"`  // the dev score before reranking
	Reranked  float64 `json:"reranked"` // and after
	// Baseline is the decoder's score as the Trials are measured, with near ties shared.
	Baseline float64 `json:"baseline,omitempty"`
	Trials   []Trial `json:"trials"`
	// Chosen is nil if the model keeps the decoder's order, for the given Reason.
	Chosen *Trial `json:"chosen"`
	Reason string `json:"reason"`
}

// Trial is how a setting did on held-out folds.
type Trial struct {
	Setting
	LengthBonus float64 `json:"length_bonus"`
	Score       float64 `json:"score"`
	Details     string  `json:"details"`
	Confidence  float64 `json:"confidence"` // the share of resamples that beat the decoder
	gain        float64
	chosen      []metric.Stats
}

func keepOrder(report Report, reason string) *Model {
	report.Reranked, report.Reason = report.Decoder, reason
	return &Model{Report: report}
}

func (m *Model) addFeature(key uint64, name []byte, p property) {
	m.keys.Add(key)
	m.names = append(m.names, name...)
	m.nameEnds, m.properties = append(m.nameEnds, uint32(len(m.names))), append(m.properties, p)
}

func (m *Model) name(feature int) string { return string(sparse.Part(m.names, m.nameEnds, feature)) }

// meanWeight averages over the voters.
func (m *Model) meanWeight(feature int) (mean float64) {
	for _, weights := range m.voters {
		mean += weights[feature] / float64(len(m.voters))
	}
	return mean
}

type header struct {
	Templates []string `json:"templates"`
	Voters    int      `json:"voters"`
	Report    Report   `json:"report"`
}

// Write saves the model.
func (m *Model) Write(w io.Writer) error {
	text, err := json.Marshal(header{m.templates.Names(), len(m.voters), m.Report})
	if err != nil {
		return err
	}
	return Format.Write(w,
		modelfile.Array("header", text),
		modelfile.Array("keys", m.keys.Keys()),
		modelfile.Array("names", m.names),
		modelfile.Array("name-ends", m.nameEnds),
		modelfile.Array("properties", m.properties),
		modelfile.Array("weights", slices.Concat(m.voters...)))
}

// Open loads the model at path.
func Open(path string) (*Model, error) {
	file, err := Format.Open(path)
	if err != nil {
		return nil, err
	}
	var h header
	file.Check(json.Unmarshal(modelfile.Get[byte](file, "header"), &h) == nil, "bad header")
	m := &Model{
		Report:     h.Report,
		names:      modelfile.Get[byte](file, "names"),
		nameEnds:   modelfile.Get[uint32](file, "name-ends"),
		properties: modelfile.Get[property](file, "properties"),
	}
	m.templates, err = sparse.Parse(h.Templates)
	file.Check(err == nil, "unknown sparse features")
	for _, key := range modelfile.Get[uint64](file, "keys") {
		m.keys.Add(key)
	}
	count, weights := m.keys.Len(), modelfile.Get[float64](file, "weights")
	file.Check(len(m.nameEnds) == count && len(m.properties) == count && slices.IsSorted(m.nameEnds) &&
		(count == 0 || int(m.nameEnds[count-1]) == len(m.names)), "bad features")
	if !file.Check(h.Voters >= 0 && h.Voters <= maxVoters && len(weights) == h.Voters*count &&
		!slices.ContainsFunc(weights, func(w float64) bool { return !(math.Abs(w) < maxWeight) }), "bad weights") {
		return nil, file.Err()
	}
	for v := range h.Voters {
		m.voters = append(m.voters, weights[v*count:(v+1)*count])
	}
	return m, nil
}

package onlinemira

import (
	"slices"
	"strings"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/decode/feature"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/learn/tune"
	"phrasepipe/common/sys/vocab"
)

// space numbers the weights: the model's dense ones, then the sparse ones as
// they are met.
type space struct {
	model   *decoder.Model
	byName  map[string]*feature.Feature
	sparse  vocab.Vocab
	applied []float64 // the weights that the model has now
}

func newSpace(model *decoder.Model, start []mosesini.Weight) *space {
	s := &space{model: model, byName: map[string]*feature.Feature{}, applied: make([]float64, model.Size)}
	for _, f := range model.Features {
		s.byName[f.Name] = f
	}
	for _, weight := range start {
		if weight.Sparse {
			s.sparse.AddString(weight.Name)
			s.applied = append(s.applied, weight.Values[0])
		} else {
			copy(s.applied[s.byName[weight.Name].Offset:], weight.Values)
		}
	}
	return s
}

// vector splits a hypothesis into its tuneable values and the score of the rest.
func (s *space) vector(hyp *kbest.Hyp) (tuneable tune.Vector, fixed float64) {
	add := func(owner string, index int, value float64) {
		if s.byName[owner].Tuneable {
			tuneable = append(tuneable, tune.Entry{Index: int32(index), Value: float32(value)})
		} else if index < len(s.applied) {
			fixed += value * s.applied[index]
		}
	}
	for _, f := range hyp.Features {
		for i, value := range f.Values {
			add(f.Name, s.byName[f.Name].Offset+i, value)
		}
	}
	for _, f := range hyp.Sparse {
		owner, _, _ := strings.Cut(f.Name, "_")
		add(owner, s.model.Size+int(s.sparse.AddString(f.Name)), f.Value)
	}
	return tuneable, fixed
}

// apply gives the model new weights, and reports whether any changed.
func (s *space) apply(weights []float64) (changed bool) {
	s.applied = append(s.applied, make([]float64, max(0, len(weights)-len(s.applied)))...)
	for i, weight := range weights {
		if weight == s.applied[i] {
			continue
		}
		if changed, s.applied[i] = true, weight; i < s.model.Size {
			s.model.Weights.Dense[i] = float32(weight)
		} else {
			s.model.SetSparse(s.sparse.String(vocab.ID(i-s.model.Size)), weight)
		}
	}
	return changed
}

// wordPenalty is where the weight of the word penalty is, or -1 if none may be tuned.
func wordPenalty(config *mosesini.Config, s *space) int {
	declared, _ := config.Features() // the model was loaded from them
	for _, f := range declared {
		if f.Type == "WordPenalty" && f.Tuneable {
			return s.byName[f.Name].Offset
		}
	}
	return -1
}

// list names the weights, leaving out the sparse ones that are 0.
func (s *space) list(weights []float64) (named []mosesini.Weight) {
	for _, f := range s.model.Features {
		if f.Size > 0 {
			named = append(named, mosesini.Weight{Name: f.Name, Values: weights[f.Offset:][:f.Size]})
		}
	}
	dense := len(named)
	for i, weight := range weights[s.model.Size:] {
		if weight != 0 {
			named = append(named, mosesini.Weight{Name: s.sparse.String(vocab.ID(i)), Values: []float64{weight}, Sparse: true})
		}
	}
	slices.SortFunc(named[dense:], func(a, b mosesini.Weight) int { return strings.Compare(a.Name, b.Name) })
	return named
}

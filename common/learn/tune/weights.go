package tune

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// unknownWordPenalty is so large that the scale of the other weights is free.
const unknownWordPenalty = "UnknownWordPenalty"

// Weights lays the values of all features out in one vector.
type Weights struct {
	values   []float64
	names    vocab.Vocab
	features []featureInfo // by the name's ID

	config   *mosesini.Config // nil if any feature is welcome
	declared []mosesini.Feature
	fixed    []string
}

type featureInfo struct {
	first, count  int32 // its part of the vector
	sparse, fixed bool
}

// NewWeights starts from the weights in config, or from zero if config is nil.
// The features named in fixed keep their weights, as do the untuneable ones.
func NewWeights(config *mosesini.Config, fixed []string) (*Weights, error) {
	w := &Weights{config: config, fixed: fixed}
	if config == nil {
		return w, nil
	}
	var err error
	if w.declared, err = config.Features(); err != nil {
		return nil, err
	}
	for _, name := range fixed {
		if _, ok := w.owner(name, false); !ok {
			return nil, fmt.Errorf("%s has no feature %s to hold fixed; check the name", config.Path, stream.Quote(name))
		}
	}
	given, err := config.Weights()
	if err != nil {
		return nil, err
	}
	for _, weight := range given {
		first, err := w.locate(weight.Name, len(weight.Values), weight.Sparse)
		if err != nil {
			return nil, err
		}
		copy(w.values[first:], weight.Values)
	}
	return w, nil
}

// locate returns where a feature's values start, adding the feature if it is new.
func (w *Weights) locate(name string, count int, sparse bool) (int32, error) {
	if id, ok := w.names.FindString(name); ok {
		if known := w.features[id].count; int(known) != count {
			return 0, fmt.Errorf("the feature %s has %d values here but %d elsewhere; use lists and weights of one system", stream.Quote(name), count, known)
		}
		return w.features[id].first, nil
	}
	owner, ok := w.owner(name, sparse)
	if !ok {
		return 0, fmt.Errorf("the feature %s is not in %s; give the configuration that made these lists, or none", stream.Quote(name), w.config.Path)
	}
	info := featureInfo{
		first: int32(len(w.values)), count: int32(count), sparse: sparse && owner.Name != name,
		fixed: !owner.Tuneable || slices.Contains(w.fixed, owner.Name) || slices.Contains(w.fixed, name),
	}
	initial := 0.0
	if !sparse && owner.Type == unknownWordPenalty {
		initial = 1
	}
	for range count {
		w.values = append(w.values, initial)
	}
	w.names.AddString(name)
	w.features = append(w.features, info)
	return info.first, nil
}

// owner finds the line of the configuration that a feature comes from.
func (w *Weights) owner(name string, sparse bool) (mosesini.Feature, bool) {
	if w.config == nil {
		if strings.HasPrefix(name, unknownWordPenalty) {
			return mosesini.Feature{Type: unknownWordPenalty}, true
		}
		prefix, _, _ := strings.Cut(name, "_")
		return mosesini.Feature{Name: prefix, Tuneable: true}, true
	}
	for _, feature := range w.declared {
		if feature.Name == name || sparse && feature.Owns(name) {
			return feature, true
		}
	}
	return mosesini.Feature{}, false
}

func (w *Weights) of(info featureInfo) []float64 { return w.values[info.first : info.first+info.count] }

// scaleIsFree reports whether multiplying the tuneable weights by a constant
// leaves every ranking as it is.
func (w *Weights) scaleIsFree() bool {
	for id, info := range w.features {
		if !info.fixed || sumOfSizes(w.of(info)) == 0 {
			continue
		}
		if owner, _ := w.owner(w.names.String(vocab.ID(id)), info.sparse); owner.Type != unknownWordPenalty {
			return false
		}
	}
	return true
}

// normalize makes the sizes of the tuneable dense weights add up to 1, as Moses
// does, so that a beam threshold means the same after every iteration.
func (w *Weights) normalize() {
	total := 0.0
	for _, info := range w.features {
		if !info.fixed && !info.sparse {
			total += sumOfSizes(w.of(info))
		}
	}
	if total == 0 || !w.scaleIsFree() {
		return
	}
	for _, info := range w.features {
		if !info.fixed {
			scale(w.of(info), 1/total)
		}
	}
}

// List gives the dense weights and then the sparse ones that are not zero.
func (w *Weights) List() []mosesini.Weight {
	var dense, sparse []mosesini.Weight
	for id, info := range w.features {
		if info.count == 0 || info.sparse && w.values[info.first] == 0 {
			continue
		}
		weight := mosesini.Weight{Name: w.names.String(vocab.ID(id)), Values: w.of(info), Sparse: info.sparse}
		if info.sparse {
			sparse = append(sparse, weight)
		} else {
			dense = append(dense, weight)
		}
	}
	return append(dense, sparse...)
}

// Average is the mean of the normalized weights of several configurations of one
// system (Cettolo et al. 2011). A single configuration's stay as they are.
func Average(configs []*mosesini.Config) (*Weights, error) {
	mean, err := NewWeights(configs[0], nil)
	if err != nil || len(configs) == 1 {
		return mean, err
	}
	mean.normalize()
	for _, config := range configs[1:] {
		other, err := NewWeights(config, nil)
		if err != nil {
			return nil, err
		}
		other.normalize()
		for _, weight := range other.List() {
			first, err := mean.locate(weight.Name, len(weight.Values), weight.Sparse)
			if err != nil {
				return nil, stream.At(config.Path, 0, err)
			}
			addScaled(mean.values[first:], 1, weight.Values)
		}
	}
	scale(mean.values, 1/float64(len(configs)))
	return mean, nil
}

func sumOfSizes(values []float64) (sum float64) {
	for _, value := range values {
		sum += math.Abs(value)
	}
	return sum
}

func scale(values []float64, factor float64) {
	for i := range values {
		values[i] *= factor
	}
}

// addScaled adds factor × values to the start of dst.
func addScaled[T float32 | float64](dst []float64, factor float64, values []T) {
	dst = dst[:len(values)]
	for i, value := range values {
		dst[i] += factor * float64(value)
	}
}

// dot multiplies values by the start of weights.
func dot(weights []float64, values []float32) (sum float64) {
	weights = weights[:len(values)]
	for i, value := range values {
		sum += weights[i] * float64(value)
	}
	return sum
}

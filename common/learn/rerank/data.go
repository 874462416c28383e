package rerank

import (
	"math"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/lengthguard"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/vocab"
)

// data is the examples to learn from. The first devSize are the dev set; any
// others come from the training corpus and are never held out.
type data struct {
	Options
	guarded         lengthguard.Metric // the same as Metric
	templates       sparse.Set
	templatesChosen bool
	examples        store
	devSize         int
	dialogues       []string       // by sentence
	firstStats      []metric.Stats // by sentence
	nonEmpty        int
	gainUnit        float64 // the usual spread of the dev set's score over one list

	keys        vocab.KeySet
	names       []byte
	nameEnds    []uint32
	dense       map[uint32]*denseFeature
	occurrences []occurrences // by feature
	fold        []int         // by dev sentence
	folds       int

	baseline []metric.Stats // the decoder's, as held-out folds are scored
	leader   *leader
}

// occurrences counts the lists in which a sparse feature tells hypotheses apart.
type occurrences struct {
	lists   float32
	company float32 // the size of its group, summed over those lists
}

// denseFeature is what the lists have shown of one dense value.
type denseFeature struct {
	complete int       // lists in which every hypothesis has it
	spreads  []float64 // its standard deviation in each list where it varies
	unit     float64   // the median spread, in which the learners see it
}

func (d *data) number(key uint64, name string) uint32 {
	feature, isNew := d.keys.Add(key)
	if isNew {
		d.names = append(d.names, name...)
		d.nameEnds = append(d.nameEnds, uint32(len(d.names)))
	}
	return feature
}

func (d *data) numberDense(name string) uint32 {
	feature := d.number(denseKey(name), name)
	if d.dense[feature] == nil {
		d.dense[feature] = new(denseFeature)
	}
	return feature
}

func (d *data) add(draft *draft) error {
	e := draft.example
	e.sentence = len(d.firstStats)
	if d.devSize > 0 {
		d.guarded.KeepLength(e.stats) // the dev set alone says how long translations should be
	}
	d.firstStats = append(d.firstStats, e.statsInto(make(metric.Stats, d.Metric.Size()), 0))
	d.dialogues = append(d.dialogues, draft.dialogue)
	if e.size() == 0 {
		return nil
	}
	d.nonEmpty++
	for c, name := range draft.denseNames {
		e.columns = append(e.columns, d.numberDense(name))
		feature := d.dense[e.columns[c]]
		if draft.complete[c] {
			feature.complete++
		}
		if spread := deviation(e.dense[c:], len(draft.denseNames)); spread > 0 {
			feature.spreads = append(feature.spreads, spread)
		}
	}
	e.features = make([]uint32, len(draft.keys))
	for i, key := range draft.keys {
		e.features[i] = d.number(key, draft.names[i])
	}
	d.occurrences = append(d.occurrences, make([]occurrences, d.keys.Len()-len(d.occurrences))...)
	for group := range e.featureEnds {
		together := sparse.Part(e.features, e.featureEnds, group)
		for _, feature := range together {
			d.occurrences[feature].lists++
			d.occurrences[feature].company += float32(len(together))
		}
	}
	return d.examples.add(&e)
}

// deviation is the standard deviation of every stride-th value.
func deviation[T float32 | float64](values []T, stride int) float64 {
	var count, sum, squares float64
	for i := 0; i < len(values); i += stride {
		value := float64(values[i])
		count, sum, squares = count+1, sum+value, squares+value*value
	}
	return math.Sqrt(max(0, squares/count-sum*sum/count/count))
}

// median ignores the outliers that a penalty of -100 makes. It is 1 of nothing.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 1
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// prepare puts the dense features and the gains in units of their spread within
// a list, so that one range of settings serves every system and metric.
func (d *data) prepare() error {
	if err := d.examples.finish(); err != nil {
		return err
	}
	for _, feature := range d.dense {
		feature.unit = median(feature.spreads)
	}
	err := d.examples.rewrite(func(e *example) {
		for c, feature := range e.columns {
			divide(e.dense[c:], len(e.columns), d.dense[feature].unit)
		}
	})
	if err != nil {
		return err
	}
	return d.setGains()
}

func divide(values []float32, stride int, unit float64) {
	for i := 0; i < len(values); i += stride {
		values[i] = float32(min(max(float64(values[i])/unit, -sparse.MaxValue), sparse.MaxValue))
	}
}

// assignFolds deals the dev sentences out, keeping each dialogue whole (2008,
// section 4.4) unless there is only one.
func (d *data) assignFolds() {
	var groups [][]int
	groupOf := map[string]int{}
	dialogues := d.dialogues[:d.devSize]
	several := slices.ContainsFunc(dialogues, func(name string) bool { return name != dialogues[0] })
	for sentence, name := range dialogues {
		group, ok := groupOf[name]
		if !ok || name == "" || !several {
			group, groups = len(groups), append(groups, nil)
			groupOf[name] = group
		}
		groups[group] = append(groups[group], sentence)
	}
	rand.New(rand.NewPCG(d.Seed, 0)).Shuffle(len(groups), func(i, j int) { groups[i], groups[j] = groups[j], groups[i] })
	d.folds, d.fold = min(d.Folds, len(groups)), make([]int, d.devSize)
	sizes := make([]int, d.folds)
	for _, group := range groups {
		smallest := slices.Index(sizes, slices.Min(sizes))
		sizes[smallest] += len(group)
		for _, sentence := range group {
			d.fold[sentence] = smallest
		}
	}
}

// noFold is the fold to hold out for the final model.
const noFold = -1

// split is the data less one fold.
type split struct {
	*data
	heldOut int
	devOnly bool
}

func (s split) trains(sentence int) bool {
	if sentence >= s.devSize {
		return !s.devOnly
	}
	return s.fold[sentence] != s.heldOut
}

// each visits the examples to train on.
func (s split) each(visit func(*example)) error {
	return s.examples.each(func(e *example) {
		if s.trains(e.sentence) {
			visit(e)
		}
	})
}

// decoderWeights rank by the decoder's score alone. Every learner starts from
// them, and regularization pulls toward them and not toward zero.
func (d *data) decoderWeights(strength float64) []float64 {
	weights := make([]float64, d.keys.Len())
	weights[scoreFeature] = strength
	return weights
}

// size is the number of lists to train on, counting the empty ones.
func (s split) size() (lists float64) {
	for sentence := range s.firstStats {
		if s.trains(sentence) {
			lists++
		}
	}
	return lists
}

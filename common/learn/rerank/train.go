package rerank

import (
	"fmt"
	"slices"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/learn/lengthguard"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

// Learner names a way of training.
type Learner string

// The learners.
const (
	Perceptron Learner = "perceptron"
	SVM        Learner = "svm"
	Risk       Learner = "risk"
)

var learners = map[Learner]struct {
	train func(split, Setting) (voters [][]float64, err error)
	// The search for a regularization starts from these, the strongest at which
	// a model leaves the decoder's order by more than noise.
	dense, sparse float64
}{
	Risk:       {split.risk, 30, 10},
	SVM:        {split.svm, 3000, 100},
	Perceptron: {split.perceptron, 3000, 300},
}

// DefaultTemplates are used, as far as the lists support them, if none are named.
var DefaultTemplates = []string{"word", "aligned", "link", "word-tags", "aligned-tags", "skip-bigram-tags", "rule-shape"}

// Options control training.
type Options struct {
	Metric          metric.Metric
	Learners        []Learner
	Regularizations []float64 // empty to search for one
	// Dense names the lists' features to weigh beside the score and the length; nil for all.
	Dense []string
	// Templates are the sparse features; nil for DefaultTemplates.
	Templates     *sparse.Set
	WERConstraint bool
	Folds         int // 2 or more
	// Confidence is the share of bootstrap resamples in which the held-out
	// choices must beat the decoder's. At 0, reranking is never declined for that.
	Confidence float64
	Seed       uint64
	Memory     int64
	Spill      spill.Dir
	Threads    int
	// Warn, if set, is told what is odd about the lists.
	Warn func(message string)
}

// Source is k-best lists with their references.
type Source struct {
	Lists         *stream.Reader
	References    [][]string
	ReferenceName string // for messages
}

// Setting is one candidate of the cross-validation.
type Setting struct {
	Learner              Learner `json:"learner"`
	Regularization       float64 `json:"regularization"` // of the dense features
	Sparse               bool    `json:"sparse"`
	SparseRegularization float64 `json:"sparse_regularization,omitempty"`
	DevOnly              bool    `json:"dev_only,omitempty"` // it leaves out the corpus's lists
}

func (s Setting) String() string {
	text := fmt.Sprintf("%s dense %g", s.Learner, s.Regularization)
	if s.Sparse {
		text = fmt.Sprintf("%s dense+sparse %g", s.Learner, s.Regularization)
	}
	if s.SparseRegularization != 0 && s.SparseRegularization != s.Regularization {
		text += fmt.Sprintf("+%g", s.SparseRegularization)
	}
	if s.DevOnly {
		text += " dev-only"
	}
	return text
}

// Train learns a reranker from a dev set, and from any lists of the training
// corpus (2007, section 4.2). It chooses a setting by cross-validation on the dev
// set (2008, section 4.4), and keeps the decoder's order unless that shows a gain.
func Train(options Options, dev Source, more ...Source) (*Model, error) {
	d, err := newData(options)
	if err != nil {
		return nil, err
	}
	defer d.examples.close()
	for i, source := range append([]Source{dev}, more...) {
		if err := d.read(source); err != nil {
			return nil, err
		}
		if i == 0 {
			d.devSize = len(d.firstStats)
		}
	}
	if err := d.checkDense(); err != nil {
		return nil, err
	}
	if err := d.prepare(); err != nil {
		return nil, err
	}
	return d.train()
}

func newData(options Options) (*data, error) {
	// Half of the memory is left for the features' names and weights.
	d := &data{Options: options, examples: store{budget: options.Memory / 2, dir: options.Spill}, dense: map[uint32]*denseFeature{}}
	d.guarded = lengthguard.Metric{Metric: options.Metric}
	d.Metric = d.guarded
	for _, name := range builtInNames {
		d.numberDense(name)
	}
	if options.Templates != nil {
		d.templates, d.templatesChosen = *options.Templates, true
		return d, nil
	}
	var err error
	d.templates, err = sparse.Parse(DefaultTemplates)
	return d, err
}

func (d *data) train() (*Model, error) {
	report := Report{Metric: d.Metric.Name(), Sentences: d.devSize, Decoder: d.score(d.firstStats[:d.devSize])}
	if d.assignFolds(); d.folds < 2 || d.nonEmpty == 0 {
		return keepOrder(report, "there are too few lists to hold any out"), nil
	}
	report.Folds = d.folds
	var err error
	if report.Trials, err = d.crossValidate(); err != nil {
		return nil, err
	}
	best := bestTrial(report.Trials)
	report.Baseline = d.score(d.baseline)
	if d.Confidence > 0 && (best.gain <= 0 || best.Confidence < d.Confidence) {
		return keepOrder(report, fmt.Sprintf("held-out folds show no real gain (%s %.2f against the decoder's %.2f, better in %.0f%% of resamples where %.0f%% are needed)",
			report.Metric, best.Score, report.Baseline, 100*best.Confidence, 100*d.Confidence)), nil
	}
	voters := d.leader.voters
	if voters == nil {
		if voters, err = d.trainOnAll(best.Setting); err != nil {
			return nil, err
		}
	}
	spread, err := d.scoreSpread(voters)
	if err != nil {
		return nil, err
	}
	for _, weights := range voters {
		weights[wordsFeature] += best.LengthBonus * spread
	}
	chosen := d.decoderChoices()
	var work workspace
	err = d.eachDev(func(e *example) { e.statsInto(chosen[e.sentence], work.choose(e, voters)) })
	if err != nil {
		return nil, err
	}
	if d.gain(chosen) < 0 {
		return keepOrder(report, fmt.Sprintf("reranking would make dev %s worse (%.2f against %.2f)", report.Metric, d.score(chosen), report.Decoder)), nil
	}
	report.Chosen, report.Reranked = &best, d.score(chosen)
	return d.model(report, voters), nil
}

func (d *data) score(table []metric.Stats) float64 {
	return d.guarded.PlainScore(metric.Sum(d.Metric, table))
}

// gain is how much better some choices for the dev set are than the decoder's.
func (d *data) gain(chosen []metric.Stats) float64 {
	return metric.Gain(d.Metric, metric.Sum(d.Metric, chosen)) - metric.Gain(d.Metric, metric.Sum(d.Metric, d.firstStats[:d.devSize]))
}

func (d *data) decoderChoices() []metric.Stats {
	table := metric.NewTable(d.Metric, d.devSize)
	for sentence, stats := range table {
		copy(stats, d.firstStats[sentence])
	}
	return table
}

func (d *data) eachDev(visit func(*example)) error {
	return d.examples.each(func(e *example) {
		if e.sentence < d.devSize {
			visit(e)
		}
	})
}

// model keeps the features that have a weight, in the units of the lists, and
// puts the scores on the scale of the decoder's where it can.
func (d *data) model(report Report, voters [][]float64) *Model {
	m := &Model{Report: report, voters: make([][]float64, len(voters))}
	if report.Chosen.Sparse {
		m.templates = d.templates
	}
	scale := d.dense[scoreFeature].unit / max(voters[len(voters)-1][scoreFeature], 0.1)
	for feature, key := range d.keys.Keys() {
		dense, properties := d.dense[uint32(feature)], property{Unit: 1}
		if !slices.ContainsFunc(voters, func(weights []float64) bool { return weights[feature] != 0 }) {
			continue
		}
		if dense != nil {
			if properties.Unit = float32(dense.unit); dense.complete == d.nonEmpty {
				properties.Required = 1
			}
		}
		m.addFeature(key, sparse.Part(d.names, d.nameEnds, feature), properties)
		for v, weights := range voters {
			m.voters[v] = append(m.voters[v], weights[feature]*scale/float64(properties.Unit))
		}
	}
	return m
}

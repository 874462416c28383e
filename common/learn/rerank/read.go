package rerank

import (
	"slices"
	"strings"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/parallel"
)

// draft is an example whose features are not numbered yet.
type draft struct {
	example
	dialogue   string
	denseNames []string
	complete   []bool // every hypothesis has the column
	keys       []uint64
	names      []string
}

// drafter turns lists into drafts on one goroutine.
type drafter struct {
	metric            metric.Metric
	scorer, editCount metric.Scorer // editCount may be nil
	extractor         sparse.Extractor
	dense             denseTable
	wanted            []string  // Options.Dense
	first             []float32 // by group: its value in the first hypothesis
	seenBy            []int     // by group: the last hypothesis that had it
	numbers           []uint32  // by group: its number in the draft, from 1
}

func (d *drafter) draft(list *kbest.List, index int) (*draft, error) {
	dropEmpty(list)
	features, err := d.extractor.Extract(list)
	if err != nil {
		return nil, err
	}
	if d.wanted != nil {
		keepFeatures(list.Hyps, d.wanted)
	}
	d.dense.fill(list.Hyps)
	result := &draft{dialogue: strings.Clone(sparse.Text(list.Extra, sparse.DialogueField)), denseNames: slices.Clone(d.dense.names)}
	for _, count := range d.dense.present {
		result.complete = append(result.complete, count >= len(list.Hyps))
	}
	result.dense, result.gains = slices.Clone(d.dense.values), make([]float32, len(list.Hyps))
	d.addSparse(result, features)
	d.addStats(result, list, index)
	return result, nil
}

// dropEmpty removes the empty hypotheses that rerank never promotes.
func dropEmpty(list *kbest.List) {
	if len(list.Hyps) > 1 {
		list.Hyps = list.Hyps[:1+len(slices.DeleteFunc(list.Hyps[1:], func(h kbest.Hyp) bool { return isEmpty(&h) }))]
	}
}

func isEmpty(h *kbest.Hyp) bool { return strings.TrimSpace(h.Text) == "" }

// addSparse keeps what each hypothesis has that the first has not, and the reverse.
func (d *drafter) addSparse(result *draft, f *sparse.Features) {
	if len(f.HitEnds) == 0 {
		return
	}
	groups := len(f.KeyEnds)
	d.first, d.seenBy, d.numbers = make([]float32, groups), make([]int, groups), make([]uint32, groups)
	firstHits := sparse.Part(f.Hits, f.HitEnds, 0)
	for _, hit := range firstHits {
		d.first[hit.Group] = hit.Value
	}
	for hyp := range f.HitEnds {
		for _, hit := range sparse.Part(f.Hits, f.HitEnds, hyp) {
			d.seenBy[hit.Group] = hyp
			d.addHit(result, f, hit.Group, hit.Value-d.first[hit.Group])
		}
		for _, hit := range firstHits {
			if d.seenBy[hit.Group] != hyp {
				d.addHit(result, f, hit.Group, -hit.Value)
			}
		}
		result.hitEnds = append(result.hitEnds, uint32(len(result.hits)))
	}
	result.hits = slices.Clone(result.hits) // without the spare capacity
}

func (d *drafter) addHit(result *draft, f *sparse.Features, group uint32, value float32) {
	if value == 0 {
		return
	}
	if d.numbers[group] == 0 {
		result.keys = append(result.keys, sparse.Part(f.Keys, f.KeyEnds, int(group))...)
		result.names = append(result.names, sparse.Part(f.Names, f.KeyEnds, int(group))...)
		result.featureEnds = append(result.featureEnds, uint32(len(result.keys)))
		d.numbers[group] = uint32(len(result.featureEnds))
	}
	result.hits = append(result.hits, sparse.Hit{Group: d.numbers[group] - 1, Value: value})
}

// addStats scores an empty list as an empty translation, which is what best makes of it.
func (d *drafter) addStats(result *draft, list *kbest.List, index int) {
	hyps := list.Hyps
	if len(hyps) == 0 {
		hyps = []kbest.Hyp{{}}
	}
	stats, edits := make(metric.Stats, d.metric.Size()), make(metric.Stats, 2)
	result.stats = make([]float32, 0, len(hyps)*len(stats))
	for i := range hyps {
		d.scorer.Stats(stats, index, hyps[i].Text)
		for _, value := range stats {
			result.stats = append(result.stats, float32(value))
		}
		if d.editCount != nil {
			d.editCount.Stats(edits, index, hyps[i].Text)
			result.edits = append(result.edits, float32(edits[0]))
		}
	}
}

// read adds a source's lists to the data, drafting them in parallel and numbering
// their features in order.
func (d *data) read(source Source) error {
	prototype, err := d.newDrafter(source)
	if err != nil {
		return err
	}
	type job struct {
		record    kbest.Record
		templates sparse.Set
		draft     *draft
	}
	reader := kbest.NewMatcher(kbest.NewReader(source.Lists), len(source.References), source.ReferenceName)
	err = parallel.Stages[job]{
		Read: func(j *job) (ok bool, err error) {
			if j.record, ok, err = reader.NextRecord(); ok && !d.templatesChosen {
				err = d.chooseTemplates(j.record)
			}
			j.templates = d.templates
			return ok, err
		},
		NewWorker: func() func(*job) error {
			var parser kbest.Parser
			own := prototype
			return func(j *job) error {
				list, err := parser.Parse(j.record)
				if j.draft = nil; err == nil {
					own.extractor.Set = j.templates
					j.draft, err = own.draft(list, j.record.Sentence)
				}
				return j.record.Wrap(err)
			}
		},
		Finish: func(j *job) error {
			if j.draft == nil {
				return nil
			}
			return d.add(j.draft)
		},
	}.Run(d.Threads)
	if warning := reader.Warning(); err == nil && warning != "" && d.Warn != nil {
		d.Warn(warning)
	}
	return err
}

func (d *data) newDrafter(source Source) (drafter, error) {
	result := drafter{metric: d.Metric, wanted: d.Dense, scorer: d.Metric.Prepare(source.References), extractor: sparse.Extractor{Named: true}}
	if d.WERConstraint && slices.Contains(d.Learners, Perceptron) {
		wer, err := metric.New("wer", metric.Options{})
		if err != nil {
			return result, err
		}
		result.editCount = wer.Prepare(source.References)
	}
	return result, nil
}

// chooseTemplates narrows the default templates to those that the first list
// with hypotheses supports.
func (d *data) chooseTemplates(record kbest.Record) error {
	list, err := new(kbest.Parser).Parse(record)
	if err == nil && len(list.Hyps) > 0 {
		d.templates, d.templatesChosen = d.templates.Supported(list), true
	}
	return err
}

// Package featurize adds to k-best lists what a reranker can use and a decoder
// cannot afford: dense scores of whole sentences, Model 1's links, tags, and the
// context of a dialogue.
package featurize

import (
	"fmt"
	"io"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Step makes one worker's way of adding something to lists.
type Step func() func(*List) error

// List is a k-best list with its words numbered, so that a step looks each word
// up once for the list and not once for each hypothesis.
type List struct {
	*kbest.List
	Words vocab.Vocab

	tokens []vocab.ID
	ends   []uint32
	values []float64 // a block for the new features

	sources  vocab.Vocab
	bySource [][]int
}

// Target is a hypothesis as IDs in Words.
func (l *List) Target(hyp int) []vocab.ID { return sparse.Part(l.tokens, l.ends, hyp) }

func (l *List) reset(list *kbest.List, steps int) {
	l.List, l.tokens, l.ends = list, l.tokens[:0], l.ends[:0]
	l.Words.Reset()
	l.sources.Reset()
	// One block with room to spare saves growing each hypothesis's slices.
	var featureCount, fieldCount int
	for i := range list.Hyps {
		featureCount, fieldCount = featureCount+len(list.Hyps[i].Features), fieldCount+len(list.Hyps[i].Extra)
	}
	spareFeatures, spareFields := steps+2, 3
	features, fields := make([]kbest.Feature, featureCount+spareFeatures*len(list.Hyps)), make(kbest.Fields, fieldCount+spareFields*len(list.Hyps))
	for i := range list.Hyps {
		h := &list.Hyps[i]
		h.Features, features = moveWithRoom(h.Features, features, spareFeatures)
		h.Extra, fields = moveWithRoom(h.Extra, fields, spareFields)
		l.tokens = corpus.Intern(l.tokens, &l.Words, sparse.Bytes(h.Text))
		l.ends = append(l.ends, uint32(len(l.tokens)))
	}
}

func moveWithRoom[T any](items, block []T, room int) (moved, rest []T) {
	size := len(items) + room
	return append(block[:0:size], items...), block[size:]
}

// set gives a hypothesis a dense feature.
func (l *List) set(hyp int, name string, values ...float64) {
	if cap(l.values)-len(l.values) < len(values) {
		l.values = make([]float64, 0, 4096)
	}
	start := len(l.values)
	l.values = append(l.values, values...)
	l.Hyps[hyp].SetFeature(name, slices.Clip(l.values[start:])...)
}

// eachSource visits the hypotheses that translate the same sentence: the whole
// list, unless it merges several inputs. flag names who asks.
func (l *List) eachSource(flag string, visit func(source []byte, hyps []int) error) error {
	if l.sources.Len() == 0 {
		l.groupBySource()
	}
	for id, hyps := range l.bySource {
		source := l.sources.Bytes(vocab.ID(id))
		if len(source) == 0 && l.NoSource {
			return fmt.Errorf("%s needs the source sentence, which this list lacks; give the sentences with --source FILE", flag)
		}
		if err := visit(source, hyps); err != nil {
			return err
		}
	}
	return nil
}

func (l *List) groupBySource() {
	l.bySource = l.bySource[:0]
	var id vocab.ID
	for hyp := range l.Hyps {
		if source := sparse.SourceOf(l.List, &l.Hyps[hyp]); hyp == 0 || source != string(l.sources.Bytes(id)) {
			id = l.sources.AddString(source)
		}
		if int(id) == len(l.bySource) {
			l.bySource = append(l.bySource, nil)
		}
		l.bySource[id] = append(l.bySource[id], hyp)
	}
}

// mapWords overwrites dst with the image of each of the list's words.
func mapWords[T any](dst []T, l *List, image func(word []byte) T) []T {
	dst = dst[:0]
	for id := range vocab.ID(l.Words.Len()) {
		dst = append(dst, image(l.Words.Bytes(id)))
	}
	return dst
}

// Job is one run over a stream of lists.
type Job struct {
	Steps []Step
	// Sources and Dialogues, if not nil, have a line for each list.
	Sources, Dialogues *stream.Reader
	// OneDialogue takes all lists for one dialogue.
	OneDialogue bool
	Limit       int // hypotheses to keep in a list; 0 for all
	Threads     int
	// Warn, if set, is told if the lists do not follow those files line by line.
	Warn func(message string)
}

// Run answers each list of in with the same list, featurized.
func (j Job) Run(in *stream.Reader, out io.Writer) error {
	feed, err := newFeed(j, in)
	if err != nil {
		return err
	}
	err = stream.MapRecords(feed.next, out, j.Threads, func() stream.RecordFunc[item] {
		featurizer := NewFeaturizer(j.Steps)
		var parser kbest.Parser
		return func(dst []byte, it item) ([]byte, error) {
			list, err := it.parse(&parser)
			if err != nil {
				return dst, err
			}
			if j.Limit > 0 {
				list.Hyps = list.Hyps[:min(len(list.Hyps), j.Limit)]
			}
			if err := featurizer.Featurize(list); err != nil {
				return dst, it.record.Wrap(err)
			}
			return append(list.AppendJSON(dst), '\n'), nil
		}
	})
	if err == nil {
		feed.warn()
	}
	return err
}

// Featurizer applies steps on one goroutine.
type Featurizer struct {
	steps []func(*List) error
	list  List
}

// NewFeaturizer makes a featurizer for one goroutine.
func NewFeaturizer(steps []Step) *Featurizer {
	f := new(Featurizer)
	for _, step := range steps {
		f.steps = append(f.steps, step())
	}
	return f
}

// Featurize adds to a list what each step gives.
func (f *Featurizer) Featurize(list *kbest.List) error {
	f.list.reset(list, len(f.steps))
	for _, step := range f.steps {
		if err := step(&f.list); err != nil {
			return err
		}
	}
	return nil
}

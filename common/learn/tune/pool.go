package tune

import (
	"fmt"
	"math"
	"unsafe"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/lengthguard"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// maxFeatureValue keeps sums and squares of feature values finite.
const maxFeatureValue = 1e12

// Pool accumulates the distinct candidates of each development sentence over
// the iterations of tuning.
type Pool struct {
	weights   *Weights
	metric    lengthguard.Metric
	scorer    metric.Scorer
	threads   int
	sentences []pooled
	sum       accumulator
	passes    int // over the sentences

	// These describe the last pass over the sentences.
	decoded metric.Stats // of the first hypotheses
	added   int
}

// pooled is one sentence's candidates. Each is stored as its difference from the
// first: rankings are the same, and most sparse features cancel.
type pooled struct {
	seen     map[uint64]struct{} // nil until a list comes
	anchor   Vector
	features vectors
	stats    []float32
	opening  int // candidates until the first list that made them two or more
}

// NewPool makes an empty pool for references[sentence][alternative].
func NewPool(weights *Weights, plain metric.Metric, references [][]string, threads int) *Pool {
	m := lengthguard.Metric{Metric: plain}
	return &Pool{
		weights: weights, metric: m, scorer: m.Prepare(references), threads: threads,
		sentences: make([]pooled, len(references)), decoded: make(metric.Stats, m.Size()),
	}
}

// arrival is a list on its way into the pool.
type arrival struct {
	record    kbest.Record
	opensPass bool
	fresh     []kbest.Hyp
	top       metric.Stats
	err       error
}

// Add reads one list for each sentence, or several such passes one after another.
// A kbest.Matcher finds their sentences; warning is its own.
func (p *Pool) Add(in *stream.Reader, referenceName string) (warning string, err error) {
	const listsPerWorker = 16
	matcher, parsers := kbest.NewMatcher(kbest.NewReader(in), len(p.sentences), referenceName), make([]kbest.Parser, p.threads)
	matcher.Passes = true
	count, size := 0, max(1, len(p.sentences))
	// A batch ends with its pass. Its workers share no lock, so no sentence may come twice.
	readBatch := func() (batch []arrival, err error) {
		for len(batch) == 0 || len(batch) < listsPerWorker*p.threads && count%size != 0 {
			record, ok, err := matcher.NextRecord()
			if !ok {
				return batch, err
			}
			batch, count = append(batch, arrival{record: record, opensPass: count%size == 0}), count+1
		}
		return batch, nil
	}
	next, readErr := readBatch()
	for len(next) > 0 {
		batch := next
		err := parallel.For(p.threads, 1+len(batch), func(worker, task int) error {
			if task > 0 {
				p.examine(&batch[task-1], &parsers[worker])
			} else if next = nil; readErr == nil {
				next, readErr = readBatch()
			}
			return nil
		})
		if err != nil {
			return "", err
		}
		for _, a := range batch {
			if err := p.merge(a); err != nil {
				return "", a.record.Wrap(err)
			}
		}
	}
	return matcher.Warning(), readErr
}

// examine parses a list and scores the hypotheses that the pool lacks.
func (p *Pool) examine(a *arrival, parser *kbest.Parser) {
	list, err := parser.Parse(a.record)
	if a.err = err; err != nil {
		return
	}
	index := a.record.Sentence
	s := &p.sentences[index]
	if s.seen == nil {
		s.seen = make(map[uint64]struct{}, len(list.Hyps))
	}
	a.fresh, a.top = list.Hyps[:0], make(metric.Stats, p.metric.Size())
	best := list.Best()
	for _, h := range list.Hyps {
		key := fingerprint(&h)
		// A blank without features is how Moses's form spells an empty list.
		if _, repeated := s.seen[key]; repeated || h.Text == "" && len(h.Features)+len(h.Sparse) == 0 {
			continue
		}
		s.seen[key] = struct{}{}
		a.fresh = append(a.fresh, h)
		p.scorer.Stats(a.top, index, h.Text)
		s.stats = appendNarrowed(s.stats, a.top)
	}
	p.scorer.Stats(a.top, index, best)
}

func appendNarrowed(dst []float32, values []float64) []float32 {
	for _, value := range values {
		dst = append(dst, float32(value))
	}
	return dst
}

// fingerprint identifies a candidate by its text and features, in any order.
// Values are rounded, since a decoder's sums depend on the order of its search.
func fingerprint(h *kbest.Hyp) uint64 {
	hash := func(text string) uint64 { return vocab.Hash(unsafe.Slice(unsafe.StringData(text), len(text))) }
	rounded := func(value float64) uint64 { return math.Float64bits(math.RoundToEven(value*1024) + 0) }
	sum := hash(h.Text)
	for _, feature := range h.Features {
		part := hash(feature.Name)
		for _, value := range feature.Values {
			part = vocab.Mix(part, rounded(value))
		}
		sum += part
	}
	for _, feature := range h.Sparse {
		sum += vocab.Mix(hash(feature.Name), rounded(feature.Value))
	}
	return sum
}

// merge numbers the features of fresh candidates. It runs in input order, so
// that the numbering does not depend on the threads.
func (p *Pool) merge(a arrival) error {
	if a.err != nil {
		return a.err
	}
	if a.opensPass {
		clear(p.decoded)
		p.added, p.passes = 0, p.passes+1
	}
	p.decoded.Add(a.top)
	p.added += len(a.fresh)
	s := &p.sentences[a.record.Sentence]
	for i := range a.fresh {
		if err := p.accumulate(&a.fresh[i]); err != nil {
			return err
		}
		if s.features.len() == 0 {
			s.anchor = p.sum.drain(nil)
		} else {
			p.sum.addVector(s.anchor, -1)
			s.features.entries = p.sum.drain(s.features.entries)
		}
		s.features.end()
	}
	if s.opening < 2 {
		s.opening = s.features.len()
	}
	return nil
}

func (p *Pool) accumulate(h *kbest.Hyp) error {
	add := func(name string, sparse bool, values ...float64) error {
		first, err := p.weights.locate(name, len(values), sparse)
		if err != nil {
			return err
		}
		for i, value := range values {
			if math.Abs(value) > maxFeatureValue {
				return fmt.Errorf("the feature %s is %g, beyond the limit of %g; rescale it", stream.Quote(name), value, maxFeatureValue)
			}
			p.sum.add(first+int32(i), float32(value))
		}
		return nil
	}
	for _, feature := range h.Features {
		if err := add(feature.Name, false, feature.Values...); err != nil {
			return err
		}
	}
	for _, feature := range h.Sparse {
		if err := add(feature.Name, true, feature.Value); err != nil {
			return err
		}
	}
	return nil
}

package tagger

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Options control training.
type Options struct {
	Column Column
	Epochs int
	Seed   uint64
}

// folds is the number of parts into which training cuts the treebank. Each part
// sees a lexicon of the other parts only, so that words are unknown, and their
// classes incomplete, about as often as they will be in new text.
const folds = 10

// example is a sentence prepared for training.
type example struct {
	words []traits // with reach paddings at either end
	keys  [][]byte
	tags  []Tag
	fold  int
}

// Train learns the tags of a CoNLL-U stream.
func Train(in *stream.Reader, options Options) (*Model, error) {
	sentences, err := ReadCoNLLU(in, options.Column)
	if err != nil {
		return nil, err
	}
	m := &Model{Tags: new(vocab.Vocab), Column: options.Column}
	var examples []example
	for n, sentence := range sentences {
		fold := n * folds / len(sentences)
		examples = append(examples, newExample(sentence, m.Tags, fold), newExample(sentence.asTranslated(), m.Tags, fold))
	}
	if err := m.checkTags(); err != nil {
		return nil, stream.At(in.Name(), 0, err)
	}
	for fold := range folds {
		others := newLexicon(examples, fold)
		for _, e := range examples {
			if e.fold == fold {
				e.consult(others)
			}
		}
	}
	m.lexicon = newLexicon(examples, -1)

	p := perceptron{scores: make([]float32, m.Tags.Len())}
	random := rand.New(rand.NewPCG(options.Seed, 0))
	for range options.Epochs {
		random.Shuffle(len(examples), func(i, j int) { examples[i], examples[j] = examples[j], examples[i] })
		for _, e := range examples {
			p.learn(e, random)
		}
	}
	p.average(m)
	return m, nil
}

func (m *Model) checkTags() error {
	switch count := m.Tags.Len(); {
	case count == 1 && m.Tags.String(0) == noValue:
		return fmt.Errorf("no word has a tag in column %s; choose another with --column", m.Column.spec)
	case count > maxTags:
		return fmt.Errorf("column %s has %d different tags, over the limit of %d; check --column", m.Column.spec, count, maxTags)
	}
	return nil
}

func newExample(sentence Sentence, tags *vocab.Vocab, fold int) example {
	e := example{words: make([]traits, len(sentence.Words)+2*reach), keys: make([][]byte, len(sentence.Words)), fold: fold}
	for i, word := range sentence.Words {
		e.words[reach+i], e.keys[i] = describe(word)
		e.tags = append(e.tags, tags.Add(sentence.Tags[i]))
	}
	return e
}

func (e example) consult(l lexicon) {
	for i, key := range e.keys {
		e.words[reach+i] = l.lookUp(e.words[reach+i], key)
	}
}

// newLexicon counts the examples outside one fold.
func newLexicon(examples []example, heldOut int) lexicon {
	l := lexicon{words: new(vocab.Vocab)}
	var counts []tagCounts
	for _, e := range examples {
		if e.fold == heldOut {
			continue
		}
		for i, key := range e.keys {
			id := l.words.Add(key)
			if int(id) == len(counts) {
				counts = append(counts, nil)
			}
			counts[id] = counts[id].add(e.tags[i])
		}
	}
	for _, c := range counts {
		l.classes = append(l.classes, c.class())
	}
	return l
}

// perceptron holds weights only for the pairs of feature and tag that an update
// has touched.
type perceptron struct {
	features vocab.Vocab
	rows     [][]learnedWeight // by feature
	steps    int

	active []feature
	scores []float32
}

// learnedWeight gives its mean over all steps as value - timed/steps, so that
// averaging costs nothing between updates (Daumé 2006).
type learnedWeight struct {
	weight
	timed float64 // the sum of each change times its step
}

// A wrong tag within margin of the right one counts as a mistake, and each
// feature is hidden at the rate dropout, so that the weights do not rest on the
// few features that happen to separate a small treebank.
const (
	margin  = 40
	dropout = 0.25
)

func (p *perceptron) learn(e example, random *rand.Rand) {
	var tags history
	for i, right := range e.tags {
		p.active = appendJointFeatures(p.active[:0], &e.words[i+reach-1], &e.words[i+reach], &e.words[i+reach+1], tags)
		for slot := range window {
			p.active = appendWordFeatures(p.active, &e.words[i+slot], slot)
		}
		p.active = slices.DeleteFunc(p.active, func(feature) bool { return random.Float64() < dropout })
		p.score()
		// Later words see the tag chosen, not the right one, as they will in use.
		tags = tags.then(bestTag(p.scores))
		p.scores[right] -= margin
		if rival := bestTag(p.scores); rival != right {
			p.update(right, rival)
		}
		p.steps++
	}
}

func (p *perceptron) score() {
	clear(p.scores)
	for _, f := range p.active {
		key := featureKey(f)
		if id, ok := p.features.Find(key[:]); ok {
			for _, w := range p.rows[id] {
				p.scores[w.tag] += w.value
			}
		}
	}
}

func (p *perceptron) update(right, wrong Tag) {
	for _, f := range p.active {
		key := featureKey(f)
		id := p.features.Add(key[:])
		if int(id) == len(p.rows) {
			p.rows = append(p.rows, nil)
		}
		p.change(id, right, +1)
		p.change(id, wrong, -1)
	}
}

func (p *perceptron) change(id vocab.ID, tag Tag, amount int) {
	i := slices.IndexFunc(p.rows[id], func(w learnedWeight) bool { return w.tag == tag })
	if i < 0 {
		i = len(p.rows[id])
		p.rows[id] = append(p.rows[id], learnedWeight{weight: weight{tag: tag}})
	}
	p.rows[id][i].value += float32(amount)
	p.rows[id][i].timed += float64(amount * p.steps)
}

// average gives the model each weight's mean over the steps of training.
func (p *perceptron) average(m *Model) {
	m.features, m.starts = &p.features, []uint32{0}
	for _, row := range p.rows {
		for _, w := range row {
			m.weights = append(m.weights, weight{w.tag, w.value - float32(w.timed/float64(p.steps))})
		}
		m.starts = append(m.starts, uint32(len(m.weights)))
	}
}

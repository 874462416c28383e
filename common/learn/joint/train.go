package joint

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// minCount is how often a word must occur to be told from other rare ones.
const minCount = 3

// Options control training. The result does not depend on Threads.
type Options struct {
	Hidden     int // units, up to MaxHidden
	Vocabulary int // words a side, up to MaxVocabulary
	Epochs     int
	// MaxWords ends training early, after so many target words, to bound its time.
	MaxWords int
	Seed     uint64
	Threads  int
}

// side is the sentences of one language.
type side struct {
	words  vocab.Vocab
	tokens []vocab.ID
	ends   []int
}

func (s *side) add(tokens [][]byte) {
	for _, token := range tokens {
		s.tokens = append(s.tokens, s.words.Add(token))
	}
	s.ends = append(s.ends, len(s.tokens))
}

// keepFrequent renumbers the tokens as words, and returns their vocabulary.
func (s *side) keepFrequent(limit int) (*vocab.Vocab, []word) {
	counts, byCount := make([]int, s.words.Len()), make([]vocab.ID, s.words.Len())
	for _, id := range s.tokens {
		counts[id]++
		byCount[id] = id
	}
	slices.SortStableFunc(byCount, func(a, b vocab.ID) int { return cmp.Compare(counts[b], counts[a]) })
	kept, numbers := new(vocab.Vocab), make([]word, len(counts))
	for _, id := range byCount[:min(len(byCount), limit)] {
		if counts[id] >= minCount {
			numbers[id] = firstWord + word(kept.Add(s.words.Bytes(id)))
		}
	}
	words := make([]word, len(s.tokens))
	for i, id := range s.tokens {
		words[i] = numbers[id]
	}
	return kept, words
}

// trainingSet is an aligned corpus. Each list of ends starts with 0.
type trainingSet struct {
	source, target                   []word
	links                            []corpus.Link
	sourceEnds, targetEnds, linkEnds []int
}

func (t *trainingSet) size() int { return len(t.linkEnds) - 1 }

func (t *trainingSet) load(p *pair, i int) {
	p.source, p.target = t.source[t.sourceEnds[i]:t.sourceEnds[i+1]], t.target[t.targetEnds[i]:t.targetEnds[i+1]]
	p.setLinks(t.links[t.linkEnds[i]:t.linkEnds[i+1]])
}

// Train learns from a stream of aligned pairs, leaving out those without links.
func Train(in *stream.Reader, options Options) (*Model, error) {
	source, target, set := side{ends: []int{0}}, side{ends: []int{0}}, trainingSet{linkEnds: []int{0}}
	var aligned corpus.AlignedPair
	err := in.Each(func(line []byte) error {
		if err := aligned.Parse(line); err != nil || len(aligned.Links) == 0 {
			return err
		}
		source.add(aligned.Source)
		target.add(aligned.Target)
		set.links = append(set.links, aligned.Links...)
		set.linkEnds = append(set.linkEnds, len(set.links))
		return nil
	})
	if err != nil {
		return nil, err
	}
	if set.size() == 0 {
		return nil, stream.At(in.Name(), 0, errors.New("no pair has any links; give the output of align-words"))
	}
	m := &Model{hidden: options.Hidden, networks: make([]*network, len(tasks))}
	m.source, set.source = source.keepFrequent(options.Vocabulary)
	m.target, set.target = target.keepFrequent(options.Vocabulary)
	set.sourceEnds, set.targetEnds = source.ends, target.ends
	return m, parallel.For(options.Threads, len(tasks), func(_, t int) error {
		m.networks[t] = set.train(m.shape(t), options, rand.New(rand.NewPCG(options.Seed, uint64(t))))
		m.networks[t].pack(&set)
		return nil
	})
}

// train lowers the learning rate evenly to zero.
func (t *trainingSet) train(s shape, options Options, random *rand.Rand) *network {
	var p pair
	var events []event
	counts := make([]float64, s.outputRows())
	for i := range t.size() {
		t.load(&p, i)
		events = s.events(events[:0], &p)
		for _, e := range events {
			counts[e.output]++
		}
	}
	l := newLearner(s, counts, random)
	total := min(options.Epochs*len(t.target), options.MaxWords)
	for seen := 0; seen < total; {
		for _, i := range random.Perm(t.size()) {
			if seen >= total {
				break
			}
			t.load(&p, i)
			events = s.events(events[:0], &p)
			l.learnSentence(p.source, events, float32(learningRate*(1-float64(seen)/float64(total))))
			seen += len(p.target)
		}
	}
	return l.network
}

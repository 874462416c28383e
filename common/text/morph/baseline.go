package morph

import (
	"math"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/sys/vocab"
)

// Weighting is how much a word counts in training.
type Weighting string

// The more a common word weighs, the likelier it is to stay whole.
const (
	ByTokens Weighting = "tokens" // as often as it occurs
	ByLog    Weighting = "log"    // log2(count + 1), rounded
	ByTypes  Weighting = "types"  // once
)

func (w Weighting) of(count int64) int64 {
	switch w {
	case ByLog:
		return int64(math.Round(math.Log2(float64(count + 1))))
	case ByTypes:
		return 1
	}
	return count
}

// MorphOptions are the choices in training Morfessor Baseline.
type MorphOptions struct {
	Weighting Weighting
	// CorpusWeight scales the cost of the corpus against that of the lexicon. A
	// greater one gives longer morphs.
	CorpusWeight float64
	Seed         uint64
}

// Training stops when an epoch saves less than minGain nats a word.
const (
	minGain   = 0.005
	maxEpochs = 30
)

// trainer holds Creutz and Lagus's hierarchy: each string is a morph, or is cut
// in two strings, to which it passes on its count. All the words that contain a
// string share its analysis.
type trainer struct {
	chunks vocab.Vocab
	nodes  []node
	cost   codeLength

	boundaries []int
}

type node struct {
	count       int64
	isCut       bool
	left, right vocab.ID
}

// TrainMorphs finds the morphs that describe the words most briefly.
func TrainMorphs(c *Counts, options MorphOptions) *MorphModel {
	t := newTrainer(c, options)
	t.train(c.words.Len(), options.Seed)
	return t.model(&c.words)
}

// newTrainer starts with each word as one morph. Words keep their IDs as chunks.
func newTrainer(c *Counts, options MorphOptions) *trainer {
	t := &trainer{cost: codeLength{corpusWeight: options.CorpusWeight}}
	for word, count := range c.counts {
		weight := options.Weighting.of(count)
		t.cost.corpus.sequences += weight
		t.addCount(t.intern(c.words.Bytes(vocab.ID(word))), weight)
	}
	return t
}

func (t *trainer) train(words int, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range maxEpochs {
		before := t.cost.total()
		for _, word := range random.Perm(words) {
			t.resplit(vocab.ID(word))
		}
		if before-t.cost.total() <= minGain*float64(t.cost.corpus.sequences) {
			return
		}
	}
}

func (t *trainer) intern(chunk []byte) vocab.ID {
	id := t.chunks.Add(chunk)
	if int(id) == len(t.nodes) {
		t.nodes = append(t.nodes, node{})
	}
	return id
}

// addCount passes a change of count down to the morphs. A chunk that is no longer
// used forgets its cut.
func (t *trainer) addCount(id vocab.ID, change int64) {
	n := t.nodes[id]
	t.nodes[id].count += change
	t.nodes[id].isCut = n.isCut && n.count+change > 0
	if n.isCut {
		t.addCount(n.left, change)
		t.addCount(n.right, change)
	} else {
		t.cost.changeMorph(t.chunks.Bytes(id), n.count, n.count+change)
	}
}

// resplit takes a chunk out, puts it back whole or at the cheapest cut, and then
// does the same for its two parts.
func (t *trainer) resplit(id vocab.ID) {
	chunk, count := t.chunks.Bytes(id), t.nodes[id].count
	t.boundaries = appendBoundaries(t.boundaries[:0], chunk)
	cuts := t.boundaries[1 : len(t.boundaries)-1]
	if len(cuts) == 0 {
		return
	}
	t.addCount(id, -count)
	bestCut, bestCost := 0, t.costWith(count, chunk, nil)
	for _, cut := range cuts {
		if cost := t.costWith(count, chunk[:cut], chunk[cut:]); cost < bestCost {
			bestCut, bestCost = cut, cost
		}
	}
	if bestCut == 0 {
		t.addCount(id, count)
		return
	}
	left, right := t.intern(chunk[:bestCut]), t.intern(chunk[bestCut:])
	t.nodes[id] = node{isCut: true, left: left, right: right}
	t.addCount(id, count)
	if t.resplit(left); right != left {
		t.resplit(right)
	}
}

// costWith is the total cost if the two parts were added count times.
func (t *trainer) costWith(count int64, left, right []byte) float64 {
	if slices.Equal(left, right) {
		return t.costWith(2*count, left, nil)
	}
	saved := t.cost
	t.tryCount(left, 0, count)
	t.tryCount(right, 0, count)
	total := t.cost.total()
	t.tryCount(right, count, 0)
	t.tryCount(left, count, 0)
	t.cost.corpus, t.cost.lexicon = saved.corpus, saved.lexicon // no rounding errors pile up
	return total
}

// tryCount is addCount for a string that is not worth interning yet.
func (t *trainer) tryCount(chunk []byte, from, to int64) {
	if id, ok := t.chunks.Find(chunk); ok {
		t.addCount(id, to-from)
	} else if len(chunk) > 0 {
		t.cost.changeMorph(chunk, from, to)
	}
}

// model keeps the morphs, and where each training word is cut.
func (t *trainer) model(words *vocab.Vocab) *MorphModel {
	m := &MorphModel{morphs: new(vocab.Vocab), words: words, cutStarts: []uint32{0}}
	total := float64(t.cost.corpus.tokens + t.cost.corpus.sequences)
	for id, n := range t.nodes {
		if n.count > 0 && !n.isCut {
			m.morphs.Add(t.chunks.Bytes(vocab.ID(id)))
			m.costs = append(m.costs, float32(math.Log(total/float64(n.count))))
		}
	}
	for word := range vocab.ID(words.Len()) {
		m.cuts = t.appendCuts(m.cuts, word, 0)
		m.cutStarts = append(m.cutStarts, uint32(len(m.cuts)))
	}
	return m
}

func (t *trainer) appendCuts(cuts []uint8, id vocab.ID, offset int) []uint8 {
	n := t.nodes[id]
	if !n.isCut {
		return cuts
	}
	cut := offset + len(t.chunks.Bytes(n.left))
	return t.appendCuts(append(t.appendCuts(cuts, n.left, offset), uint8(cut)), n.right, cut)
}

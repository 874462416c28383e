package itg

import (
	"math"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/align/model1"
	"phrasepipe/common/sys/vocab"
)

const (
	source = iota
	target
)

type span struct{ start, end uint8 }

func (s span) length() int { return int(s.end - s.start) }

// bispan is a place in both sentences.
type bispan [2]span

func (b bispan) size() int { return b[source].length() + b[target].length() }

// text is the corpus, with what the base measure knows of it.
type text struct {
	sides    [2]*bitext.Side
	unigrams [2][]float64
	lexicon  *model1.Model
}

type pair struct {
	index int32
	words [2][]vocab.ID
}

func (t *text) pair(n int) pair {
	return pair{int32(n), [2][]vocab.ID{t.sides[source].Sentence(n), t.sides[target].Sentence(n)}}
}

func (p *pair) phrase(side int, s span) []vocab.ID { return p.words[side][s.start:s.end] }

func (p *pair) hash(side int, s span) uint64 {
	hash := uint64(side + 1)
	for _, word := range p.phrase(side, s) {
		hash = vocab.Mix(hash, uint64(word))
	}
	return hash
}

func (p *pair) key(b bispan) uint64 {
	return joinHashes(p.hash(source, b[source]), p.hash(target, b[target]))
}

func joinHashes(source, target uint64) uint64 { return vocab.Mix(vocab.Mix(0, source), target) }

func (t *text) prepare(threads int) (err error) {
	for side, sentences := range t.sides {
		t.unigrams[side] = make([]float64, sentences.Words.Len())
		for _, word := range sentences.Tokens {
			t.unigrams[side][word] += 1 / float64(len(sentences.Tokens))
		}
	}
	t.lexicon, err = model1.Estimate(t.sides[source], t.sides[target], model1.Options{Iterations: 5, Threads: threads})
	return err
}

// The base measure gives nullShare to words without a counterpart. A phrase's
// length less 1 is Poisson with the mean extraWords, and at most maxTerminal.
const (
	nullShare   = 0.01
	extraWords  = 0.01
	maxTerminal = 2
)

func (t *text) baseAlone(side int, word vocab.ID) float64 {
	return nullShare / 2 * t.unigrams[side][word]
}

// base is the geometric mean of the two ways to draw a phrase pair: one side from
// unigrams, and the other from it by Model 1. weights has a row for each source word.
func (t *text) base(p *pair, weights []bitext.Weights, b bispan) float64 {
	product, width := 1.0, len(p.words[target])
	for i := b[source].start; i < b[source].end; i++ {
		sum := model1.Floor
		for j := b[target].start; j < b[target].end; j++ {
			sum += float64(weights[int(i)*width+int(j)].Backward)
		}
		product *= sum / float64(b[target].length()) * t.unigrams[source][p.words[source][i]]
	}
	for j := b[target].start; j < b[target].end; j++ {
		sum := model1.Floor
		for i := b[source].start; i < b[source].end; i++ {
			sum += float64(weights[int(i)*width+int(j)].Forward)
		}
		product *= sum / float64(b[source].length()) * t.unigrams[target][p.words[target][j]]
	}
	lengths := [...]float64{2: 1, 3: extraWords, 4: extraWords * extraWords}[b.size()]
	return (1 - nullShare) * lengths * math.Sqrt(product)
}

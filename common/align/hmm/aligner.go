package hmm

import (
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/vocab"
)

// Aligner applies a model to one pair after another. Each goroutine needs its own.
type Aligner struct {
	model   *Model
	decoder decoder
	sides   [2]sentence
	links   []corpus.Link
	agreed  []link
}

// sentence is one side of the pair in hand.
type sentence struct {
	words     []word
	positions []int32 // of each word among the tokens, some of which a view may drop

	seen      vocab.Vocab // a cache of tokens, described at the same index
	described []word
	viewed    []byte
}

// NewAligner makes an aligner that gives links as decoding says.
func (m *Model) NewAligner(decoding Decoding) *Aligner {
	return &Aligner{model: m, decoder: decoder{Decoding: decoding}}
}

func (a *Aligner) read(side int, text []byte) {
	const cacheLimit = 1 << 14
	s := &a.sides[side]
	s.words, s.positions = s.words[:0], s.positions[:0]
	if len(s.described) > cacheLimit {
		s.seen.Reset()
		s.described = s.described[:0]
	}
	position := int32(-1)
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		position++
		if v := a.model.tokenView[side]; v != nil {
			if s.viewed = v.Append(s.viewed[:0], token); len(s.viewed) == 0 {
				continue
			}
			token = s.viewed
		}
		id := s.seen.Add(token)
		if int(id) == len(s.described) {
			s.described = append(s.described, a.model.sides[side].describe(token))
		}
		s.words, s.positions = append(s.words, s.described[id]), append(s.positions, position)
	}
}

// EmptyScore is the score of a pair with an empty side.
const EmptyScore = -100

// Align links the words of two tokenized sentences. The links last until the next
// call. They are sorted by source position, or by target position for Forward.
//
// If scored, it also says how well the sentences explain each other: the mean, over
// the words of both, of ln of a word's probability over its unigram probability.
func (a *Aligner) Align(sourceText, targetText []byte, scored bool) (links []corpus.Link, score float64) {
	a.read(source, sourceText)
	a.read(target, targetText)
	sources, targets := a.sides[source], a.sides[target]
	m, n := len(sources.words), len(targets.words)
	if m == 0 || n == 0 {
		return nil, EmptyScore
	}
	// A very long pair is cut along the diagonal, which keeps the work linear.
	pieces := 1
	if max(m, n) > MaxLength {
		pieces = 2*max(m, n)/MaxLength + 1
	}
	a.links = a.links[:0]
	for piece := range pieces {
		i, j, start := piece*m/pieces, piece*n/pieces, len(a.links)
		p := pair{sources.words[i : (piece+1)*m/pieces], targets.words[j : (piece+1)*n/pieces]}
		if len(p[source]) == 0 || len(p[target]) == 0 {
			score += EmptyScore * float64(len(p[source])+len(p[target]))
			continue
		}
		a.decoder.pair = p
		a.links = a.decoder.appendLinks(a.links, a.model)
		for k, l := range a.links[start:] {
			a.links[start+k] = corpus.Link{Source: sources.positions[i+int(l.Source)], Target: targets.positions[j+int(l.Target)]}
		}
		if scored {
			score += a.logLift()
		}
	}
	if a.decoder.Method != Forward {
		a.links = corpus.SortLinks(a.links)
	}
	return a.links, score / float64(m+n)
}

// logLift scores the pair just aligned with its own links left out of the model,
// so that a bad pair of the training text cannot vouch for itself.
func (a *Aligner) logLift() (sum float64) {
	const leastLink = 0.02
	d := &a.decoder
	a.agreed = d.appendAgreed(a.agreed[:0], leastLink)
	d.fill(a.model, d.pair, a.agreed)
	for side := range d.hmms {
		d.hmms[side].forward(d.task(a.model, side))
		sum += d.hmms[side].logLift()
	}
	return sum
}

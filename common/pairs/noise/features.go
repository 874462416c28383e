package noise

import (
	"bytes"
	"math"
	"unicode/utf8"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/align/model1"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/vocab"
)

// The features of a source sentence of J words and a target sentence of I words.
// Models store weights in this order, so a change needs a new format version.
const (
	longerOverShorter = iota // max(J, I) / min(J, I)
	sourceOverTarget         // J / I
	sourceLonger
	targetLonger
	sameLength

	targetLogProb // log P(e|f) under Model 1
	sourceLogProb // log P(f|e)

	linkedRatio // K / min(I, J), for the K links on which both directions agree
	linked
	monotonic // links that come after the one before on both sides
	monotonicRatio
	meanGap // target words jumped from one link to the next

	sameWord1 // words of one character that are on both sides
	sameWord2
	sameWord3
	sameWord4OrMore

	// The paper's end here. Its log probabilities fall with length and with rare
	// words, in true pairs too. These say how much likelier the other side makes a
	// sentence, in all and per word.
	targetEvidence
	sourceEvidence
	meanTargetEvidence
	meanSourceEvidence
	unknownRatio // how much of the pair gives no evidence either way

	featureCount
	paperFeatureCount = targetEvidence
)

type features [featureCount]float64

// extractor computes features, for one goroutine.
type extractor struct {
	lexicon           *lexicon
	source, target    sentence
	forward, backward explanation
	spellings         vocab.Vocab
	unmatched         []int // by spelling
}

type sentence struct {
	tokens [][]byte
	words  []vocab.ID
}

// extract returns false if a side is empty.
func (x *extractor) extract(source, target []byte) (f features, ok bool) {
	x.source.tokens = corpus.AppendTokens(x.source.tokens[:0], bytes.ToLower(source))
	x.target.tokens = corpus.AppendTokens(x.target.tokens[:0], bytes.ToLower(target))
	j, i := len(x.source.tokens), len(x.target.tokens)
	if j == 0 || i == 0 {
		return f, false
	}
	f.setLengths(j, i)
	// A very long pair is judged by the same leading share of both sides.
	share := min(1, model1.MaxLength/float64(max(j, i)))
	x.source.lookUp(x.lexicon.source, share)
	x.target.lookUp(x.lexicon.target, share)

	x.forward.fill(&x.lexicon.forward, x.source.words, x.target.words)
	x.backward.fill(&x.lexicon.backward, x.target.words, x.source.words)
	f.setProbabilities(&x.forward, &x.backward)
	f.setLinks(x.forward.links, x.backward.links)
	x.countSameWords(&f)
	return f, true
}

func (s *sentence) lookUp(words *vocab.Vocab, share float64) {
	s.tokens, s.words = s.tokens[:int(math.Ceil(share*float64(len(s.tokens))-1e-9))], s.words[:0]
	for _, token := range s.tokens {
		s.words = append(s.words, bitext.Find(words, token))
	}
}

func (f *features) setLengths(j, i int) {
	f[longerOverShorter] = float64(max(j, i)) / float64(min(j, i))
	f[sourceOverTarget] = float64(j) / float64(i)
	switch {
	case j > i:
		f[sourceLonger] = 1
	case i > j:
		f[targetLonger] = 1
	default:
		f[sameLength] = 1
	}
}

func (f *features) setProbabilities(target, source *explanation) {
	i, j := float64(len(target.links)), float64(len(source.links))
	f[targetLogProb], f[sourceLogProb] = target.logProb, source.logProb
	f[targetEvidence], f[sourceEvidence] = target.evidence, source.evidence
	f[meanTargetEvidence], f[meanSourceEvidence] = target.evidence/i, source.evidence/j
	f[unknownRatio] = float64(target.unknown+source.unknown) / (i + j)
}

// setLinks intersects the best source word of each target word with the best
// target word of each source word.
func (f *features) setLinks(sourceOf, targetOf []int) {
	previous, gaps := -1, 0
	for j, i := range targetOf {
		if i == unlinked || sourceOf[i] != j {
			continue
		}
		f[linked]++
		if i > previous {
			f[monotonic]++
		}
		gaps += max(i-previous-1, previous+1-i)
		previous = i
	}
	f[linkedRatio] = f[linked] / float64(min(len(sourceOf), len(targetOf)))
	f[monotonicRatio] = f[monotonic] / max(f[linked], 1)
	f[meanGap] = float64(gaps) / max(f[linked], 1)
}

// countSameWords matches each token at most once.
func (x *extractor) countSameWords(f *features) {
	x.spellings.Reset()
	x.unmatched = x.unmatched[:0]
	for _, token := range x.source.tokens {
		id := x.spellings.Add(token)
		if int(id) == len(x.unmatched) {
			x.unmatched = append(x.unmatched, 0)
		}
		x.unmatched[id]++
	}
	for _, token := range x.target.tokens {
		if id, ok := x.spellings.Find(token); ok && x.unmatched[id] > 0 {
			x.unmatched[id]--
			f[sameWord1+min(utf8.RuneCount(token), 4)-1]++
		}
	}
}

package scoring

import (
	"phrasepipe/common/align/bitext"
	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/sys/vocab"
)

// floor stands in for the probability of a pair that the lexicon lacks. It is
// the least that a lexicon of Moses can hold.
const floor = 1e-7

// weigher computes the word-level scores of one rule at a time.
type weigher struct {
	lexicon        *lexicon.Lexicon
	source, target side
	// unlisted is set when a lexical weight needs a pair that the lexicon lacks.
	unlisted bool

	sourceSums, targetSums []linkSum
	// sourceWords and targetWords are filled by compareWords.
	sourceWords, targetWords []wordSupport
}

type linkSum struct {
	sum   float64
	links int
}

// lexicalWeights are lex(e|f) and lex(f|e): the product, over the predicted
// words, of the mean probability given the words linked to them, or else given
// the empty word (NTT 2006, equation 7). Gaps weigh 1.
func (w *weigher) lexicalWeights(l links) (forward, backward float64) {
	w.sourceSums = append(w.sourceSums[:0], make([]linkSum, len(w.source.ids))...)
	w.targetSums = append(w.targetSums[:0], make([]linkSum, len(w.target.ids))...)
	for i := 0; i+1 < len(l); i += 2 {
		weights := w.lexicon.Get(w.source.ids[l[i]], w.target.ids[l[i+1]])
		f, e := &w.sourceSums[l[i]], &w.targetSums[l[i+1]]
		*f = linkSum{f.sum + w.listed(weights.Backward), f.links + 1}
		*e = linkSum{e.sum + w.listed(weights.Forward), e.links + 1}
	}
	forward, backward = 1, 1
	for i, e := range w.target.ids {
		if s := w.targetSums[i]; s.links > 0 {
			forward *= s.mean()
		} else if e != gapID {
			forward *= w.listed(w.lexicon.Get(lexicon.Null, e).Forward)
		}
	}
	for j, f := range w.source.ids {
		if s := w.sourceSums[j]; s.links > 0 {
			backward *= s.mean()
		} else if f != gapID {
			backward *= w.listed(w.lexicon.Get(f, lexicon.Null).Backward)
		}
	}
	return forward, backward
}

func (s linkSum) mean() float64 {
	if s.links == 1 {
		return s.sum
	}
	return s.sum / float64(s.links)
}

func (w *weigher) listed(p float32) float64 {
	if p == 0 {
		w.unlisted = true
		return floor
	}
	return float64(p)
}

// wordSupport sums up a word's probabilities given each word of the other side
// and the empty word, whatever the links.
type wordSupport struct {
	id       vocab.ID
	sum, max float64
	any      float64 // the chance that at least one of them gives the word
}

func (s *wordSupport) add(probability float32) {
	p := float64(probability)
	s.sum += p
	s.any += p - p*s.any
	if p > s.max {
		s.max = p
	}
}

// compareWords fills sourceWords and targetWords.
func (w *weigher) compareWords() {
	w.sourceWords, w.targetWords = w.source.appendWords(w.sourceWords[:0]), w.target.appendWords(w.targetWords[:0])
	for i := range w.targetWords {
		e := &w.targetWords[i]
		e.add(w.lexicon.Get(bitext.Null, e.id).Forward)
	}
	for j := range w.sourceWords {
		f := &w.sourceWords[j]
		f.add(w.lexicon.Get(f.id, bitext.Null).Backward)
		for i := range w.targetWords {
			e := &w.targetWords[i]
			weights := w.lexicon.Get(f.id, e.id)
			f.add(weights.Backward)
			e.add(weights.Forward)
		}
	}
}

func (s *side) appendWords(dst []wordSupport) []wordSupport {
	for _, id := range s.ids {
		if id != gapID {
			dst = append(dst, wordSupport{id: id})
		}
	}
	return dst
}

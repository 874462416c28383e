package strict

import (
	"cmp"
	"math"
	"slices"

	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/vocab"
)

// languages tells each side's language from the other side's, and from any third.
// Words that stand on both sides are names or code, and count for nothing.
type languages struct {
	words *vocab.Vocab
	// own is learned from the sentences of a side that are typical of it, and
	// foreign from those that are clearly in a third language.
	own, foreign [2]*wordModel
	// anyLanguage knows only short runs of letters, from both sides together.
	anyLanguage spellingModel
	sentences   [2]*sampledSide
	roles       [2][]role // by sampled sentence
}

// role says which model has counted a sentence.
type role uint8

const (
	uncounted role = iota
	inOwn
	inForeign
	roles
)

// evidence is the log odds that a text is in the other side's language, and that it
// is in a third, each against its own side's.
type evidence struct{ swapped, third float32 }

const (
	// alienShare of the words of a sentence may seem to be of another language, and
	// closeShare of those of a third language may seem to be of the side's own.
	alienShare, closeShare = 0.02, 0.3

	rounds, trimmingRounds = 8, 5
	typicalShare           = 0.7
	// A sentence teaches the third language if it has suspect log odds, and enough words.
	suspect, enoughWords = 2, 4
)

func learnLanguages(s *sample, threads int) (*languages, error) {
	l := &languages{words: &s.words, anyLanguage: newSpellingModel(spellingOrder-1, s.words.Len())}
	l.anyLanguage.slack = 0.05
	for id := range s.words.Len() {
		l.anyLanguage.add(s.words.Bytes(vocab.ID(id)))
	}
	l.anyLanguage.finish()
	for side := range l.own {
		l.own[side], l.foreign[side] = newWordModel(s.words.Len()), newWordModel(s.words.Len())
		l.sentences[side] = &s.sides[side]
		l.roles[side] = slices.Repeat([]role{inOwn}, len(s.sides[side].unshared))
	}
	// The noise is among what we learn from. Each round sets more of it aside.
	bothSides := func(step func(side int)) error {
		return parallel.For(threads, 2, func(_, side int) error { step(side); return nil })
	}
	err := bothSides(l.estimate)
	for round := 0; round < rounds && err == nil; round++ {
		assign := func(side int) { l.roles[side] = l.newScorer().assignRoles(side, round < trimmingRounds) }
		err = cmp.Or(bothSides(assign), bothSides(l.estimate))
	}
	return l, err
}

func (l *languages) estimate(side int) {
	models := [roles]*wordModel{inOwn: l.own[side], inForeign: l.foreign[side]}
	clear(l.own[side].counts)
	clear(l.foreign[side].counts)
	for i, words := range l.sentences[side].unshared {
		if model := models[l.roles[side][i]]; model != nil {
			for _, id := range words {
				model.counts[id]++
			}
		}
	}
	l.own[side].estimate(l.words)
	l.foreign[side].estimate(l.words)
}

// languageScorer remembers the evidence of the sample's words, for one goroutine.
type languageScorer struct {
	*languages
	known [2][roles][]evidence
}

func (l *languages) newScorer() *languageScorer { return &languageScorer{languages: l} }

func (s *languageScorer) assignRoles(side int, trimming bool) []role {
	sentences := s.sentences[side].unshared
	all, perWord := make([]evidence, len(sentences)), make([]float32, len(sentences))
	for i, words := range sentences {
		for _, id := range words {
			all[i].add(s.weigh(side, s.roles[side][i], s.words.Bytes(id), id))
		}
		perWord[i] = all[i].third / float32(len(words)+1)
	}
	// A third language that is common enough vouches for itself, but is still the
	// least typical. So the early rounds set aside a fixed share.
	untypical := min(0, slices.Sorted(slices.Values(perWord))[int(float64(len(sentences))*typicalShare)])
	assigned := make([]role, len(sentences))
	for i, e := range all {
		switch {
		case e.swapped > suspect:
		case e.third > suspect && len(sentences[i]) >= enoughWords:
			assigned[i] = inForeign
		case trimming && perWord[i] <= untypical, !trimming && e.third <= suspect:
			assigned[i] = inOwn
		}
	}
	return assigned
}

func (e *evidence) add(other evidence) {
	e.swapped, e.third = e.swapped+other.swapped, e.third+other.third
}

// judge sums the evidence of a side's words.
func (s *languageScorer) judge(side int, text *sentence) (e evidence) {
	counter := uncounted
	if i, sampled := s.sentences[side].keys.Find(text.key); sampled {
		counter = s.roles[side][i]
	}
	for _, w := range text.words {
		if !w.shared {
			id, known := s.words.Find(w.spelling)
			if !known {
				id = unknown
			}
			e.add(s.weigh(side, counter, w.spelling, id))
		}
	}
	return e
}

func (s *languageScorer) weigh(side int, counter role, spelling []byte, id vocab.ID) evidence {
	if id == unknown {
		return s.compute(side, uncounted, spelling, id)
	}
	if s.known[side][counter] == nil {
		s.known[side][counter] = make([]evidence, s.words.Len())
	}
	e := &s.known[side][counter][id]
	if *e == (evidence{}) {
		*e = s.compute(side, counter, spelling, id)
	}
	return *e
}

func (l *languages) compute(side int, counter role, spelling []byte, id vocab.ID) evidence {
	own := l.own[side].logProb(spelling, id, counter == inOwn)
	other := l.own[1-side].logProb(spelling, id, false)
	// Only the third language's spelling counts. Were its words' frequencies to count
	// too, a few good sentences that share rare words would convict each other.
	foreign := l.foreign[side]
	learned := foreign.spelling.logProb(spelling, counter == inForeign && id != unknown && foreign.counts[id] == 1)
	third := logSum(learned, l.anyLanguage.logProb(spelling, id != unknown)) - math.Ln2
	return evidence{bounded(other-own, alienShare), bounded(third-own, closeShare)}
}

// bounded allows for alien words in a good sentence, and for a share of native words
// in an alien one. No single word can then weigh much.
func bounded(logOdds, nativeShare float64) float32 {
	odds := math.Exp(min(logOdds, 50))
	return float32(math.Log(((1-nativeShare)*odds + nativeShare) / (alienShare*odds + 1 - alienShare)))
}

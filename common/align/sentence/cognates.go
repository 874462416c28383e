package sentence

import (
	"slices"

	"phrasepipe/common/align/spelling"
	"phrasepipe/common/sys/vocab"
)

// clue is a reason to think that two words translate each other, before they have
// been seen together. The stronger come first.
type clue uint8

const (
	sameNumber clue = iota
	sameWord
	inDictionary
	closeSpelling
	sameSymbol
	sameShortWord
	likeSpelling
	looseSpelling
	noClue
)

// usualTrust is how often each clue holds, until a document has shown its own rates.
var usualTrust = [noClue]float64{0.8, 0.7, 0.5, 0.5, 0.5, 0.3, 0.3, 0.1}

// Words are compared if they share a run of so many letters, which no more than
// mostSharing words may have.
const (
	runLetters  = 4
	mostSharing = 40
)

// eachCognate visits the pairs of stems that have words spelt alike (Simard, Foster
// and Isabelle 1992), some of them several times.
func eachCognate(texts [2]*text, visit func(f, e stem, why clue)) {
	var runs vocab.KeySet
	var sharing [][]int32
	targets := texts[target].words
	bigrams := make([]spelling.Bigrams, len(targets))
	for id, e := range targets {
		bigrams[id] = spelling.OfFolded(e.letters)
		eachRun(e, func(key uint64) {
			run, isNew := runs.Add(key)
			if isNew {
				sharing = append(sharing, nil)
			}
			sharing[run] = append(sharing[run], int32(id))
		})
	}
	for _, f := range texts[source].words {
		own := spelling.OfFolded(f.letters)
		eachRun(f, func(key uint64) {
			run, ok := runs.Find(key)
			if !ok || len(sharing[run]) > mostSharing {
				return
			}
			for _, id := range sharing[run] {
				dice := 2 * float64(own.Shared(bigrams[id])) / float64(own.Size()+bigrams[id].Size())
				if why := likeness(f, targets[id], dice); why != noClue {
					visit(f.stem, targets[id].stem, why)
				}
			}
		})
	}
}

// eachRun visits a key for a word as a whole, and for each run of its letters. The
// start of the word counts as one.
func eachRun(w word, visit func(key uint64)) {
	key := func(seed uint64, letters []rune) uint64 {
		for _, r := range letters {
			seed = vocab.Mix(seed, uint64(r))
		}
		return seed
	}
	visit(key(1, w.letters))
	if w.kind != letter || len(w.letters) < runLetters {
		return
	}
	visit(key(2, w.letters[:runLetters-1]))
	for i := 1; i+runLetters <= len(w.letters); i++ {
		visit(key(3, w.letters[i:i+runLetters]))
	}
}

func likeness(f, e word, dice float64) clue {
	if !slices.Equal(f.letters, e.letters) {
		switch {
		case dice >= 0.7:
			return closeSpelling
		case dice >= 0.55:
			return likeSpelling
		case dice >= 0.4:
			return looseSpelling
		}
		return noClue
	}
	switch {
	case f.kind == digit:
		return sameNumber
	case f.kind == symbol:
		return sameSymbol
	case len(f.letters) < runLetters:
		return sameShortWord
	}
	return sameWord
}

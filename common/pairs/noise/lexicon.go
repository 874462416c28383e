package noise

import (
	"bytes"
	"math"
	"slices"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/align/model1"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/vocab"
)

// leastProbability is the smallest translation probability that a lexicon keeps.
const leastProbability = 0.005

// lexicon is IBM Model 1 in both directions, as a short list of translations for
// each word. Running down a word's list is several times quicker than probing a
// hash table for every word of the other sentence.
type lexicon struct {
	source, target    *vocab.Vocab
	forward, backward direction // predicting the target, and the source
}

type direction struct {
	starts       []uint32 // a given word w has translations[starts[w]:starts[w+1]]
	translations []translation
	frequencies  []float32 // by predicted word: its share of the training text
}

type translation struct {
	word vocab.ID
	p    float32
}

func trainLexicon(pairs []pair, threads int) (*lexicon, error) {
	source, target := bitext.NewSide(), bitext.NewSide()
	for _, p := range withoutLongest(pairs) {
		source.Add(bytes.ToLower(p.source))
		target.Add(bytes.ToLower(p.target))
	}
	model, err := model1.Estimate(source, target, model1.Options{Prune: leastProbability, Threads: threads})
	if err != nil {
		return nil, err
	}
	forward, backward := make([][]translation, source.Words.Len()), make([][]translation, target.Words.Len())
	for f, e := range model.Pairs() {
		weights := model.Get(f, e)
		if weights.Forward > 0 {
			forward[f] = append(forward[f], translation{e, weights.Forward})
		}
		if weights.Backward > 0 {
			backward[e] = append(backward[e], translation{f, weights.Backward})
		}
	}
	return &lexicon{source.Words, target.Words, newDirection(forward, target), newDirection(backward, source)}, nil
}

// withoutLongest leaves out pairs of over twice the median length. They teach
// Model 1 least, and on long-winded text they take most of its time.
func withoutLongest(pairs []pair) (kept []pair) {
	lengths := make([]int, len(pairs))
	for i, p := range pairs {
		lengths[i] = max(corpus.CountTokens(p.source), corpus.CountTokens(p.target))
	}
	const alwaysShort = 30
	limit := min(max(2*median(lengths), alwaysShort), model1.MaxLength)
	for i, p := range pairs {
		if lengths[i] <= limit {
			kept = append(kept, p)
		}
	}
	return kept
}

func median(values []int) int {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

func newDirection(rows [][]translation, predicted *bitext.Side) direction {
	d := direction{starts: []uint32{0}}
	for _, row := range rows {
		d.translations = append(d.translations, row...)
		d.starts = append(d.starts, uint32(len(d.translations)))
	}
	counts := make([]int, predicted.Words.Len())
	for _, word := range predicted.Tokens {
		counts[word]++
	}
	for _, count := range counts {
		d.frequencies = append(d.frequencies, float32(count+1)/float32(len(predicted.Tokens)+len(counts)))
	}
	return d
}

func (l *lexicon) sections() []modelfile.Section {
	return slices.Concat(l.source.Sections("source"), l.target.Sections("target"),
		l.forward.sections("forward"), l.backward.sections("backward"))
}

func (d *direction) sections(name string) []modelfile.Section {
	return []modelfile.Section{
		modelfile.Array(name+".starts", d.starts),
		modelfile.Array(name+".translations", d.translations),
		modelfile.Array(name+".frequencies", d.frequencies),
	}
}

func loadLexicon(file *modelfile.File) *lexicon {
	l := &lexicon{source: vocab.Load(file, "source"), target: vocab.Load(file, "target")}
	l.forward = loadDirection(file, "forward", l.source.Len(), l.target.Len())
	l.backward = loadDirection(file, "backward", l.target.Len(), l.source.Len())
	return l
}

func loadDirection(file *modelfile.File, name string, givenWords, predictedWords int) direction {
	d := direction{
		starts:       modelfile.Get[uint32](file, name+".starts"),
		translations: modelfile.Get[translation](file, name+".translations"),
		frequencies:  modelfile.Get[float32](file, name+".frequencies"),
	}
	file.Check(givenWords > 0 && len(d.starts) == givenWords+1 && slices.IsSorted(d.starts) &&
		int(d.starts[givenWords]) == len(d.translations) && len(d.frequencies) == predictedWords &&
		!slices.ContainsFunc(d.frequencies, func(p float32) bool { return !(p > 0) }) &&
		!slices.ContainsFunc(d.translations, func(t translation) bool { return int(t.word) >= predictedWords || !(t.p > 0) }),
		"bad lexicon")
	return d
}

// unlinked is the link of a word that the empty word, or nothing, explains best.
const unlinked = -1

// explanation is what one direction of Model 1 makes of a pair. Reuse it.
type explanation struct {
	logProb float64
	// evidence is the log of how much likelier the predicted words are as a
	// translation than at their usual frequencies. Unknown words add nothing.
	evidence float64
	unknown  int
	links    []int // by predicted position: the best given position

	slots    []uint16 // by predicted word: its place in supports, or 0 if it is absent
	supports []support
}

// support is what the given words offer one predicted word.
type support struct {
	sum, best float32
	bestWord  vocab.ID
}

// freeShare is the chance that a word of a true translation has no counterpart
// that the lexicon knows. It bounds the harm that one word can do.
const freeShare = 0.2

func (e *explanation) fill(d *direction, given, predicted []vocab.ID) {
	if len(e.slots) < len(d.frequencies) {
		e.slots = make([]uint16, len(d.frequencies))
	}
	e.supports = append(e.supports[:0], support{})
	for _, word := range predicted {
		if word != bitext.Unknown && e.slots[word] == 0 {
			e.slots[word], e.supports = uint16(len(e.supports)), append(e.supports, support{})
		}
	}
	e.collect(d, bitext.Null)
	for _, word := range given {
		if word != bitext.Unknown {
			e.collect(d, word)
		}
	}
	e.sumUp(d, given, predicted)
	for _, word := range predicted {
		if word != bitext.Unknown {
			e.slots[word] = 0
		}
	}
}

func (e *explanation) collect(d *direction, given vocab.ID) {
	slots := e.slots
	for _, t := range d.translations[d.starts[given]:d.starts[given+1]] {
		if slot := slots[t.word]; slot != 0 {
			s := &e.supports[slot]
			if s.sum += t.p; t.p > s.best {
				s.best, s.bestWord = t.p, given
			}
		}
	}
}

func (e *explanation) sumUp(d *direction, given, predicted []vocab.ID) {
	// floor stands for the translations that were too unlikely to keep.
	const floor = 1e-5
	e.logProb, e.evidence, e.unknown, e.links = 0, 0, 0, e.links[:0]
	for j, word := range predicted {
		var s support
		if word == bitext.Unknown {
			e.unknown++
		} else {
			s = e.supports[e.slots[word]]
		}
		p := float64(s.sum) / float64(len(given)+1)
		e.logProb += math.Log(p + floor)
		if word != bitext.Unknown {
			e.evidence += math.Log(freeShare + (1-freeShare)*p/float64(d.frequencies[word]))
		}
		e.links = append(e.links, nearest(given, s.bestWord, (2*j+1)*len(given)/(2*len(predicted))))
	}
}

// nearest is the position of the word's occurrence closest to the diagonal, since
// Model 1 cannot tell occurrences apart.
func nearest(sentence []vocab.ID, word vocab.ID, diagonal int) int {
	for distance := 0; word != bitext.Null && distance < len(sentence); distance++ {
		if i := diagonal - distance; i >= 0 && sentence[i] == word {
			return i
		}
		if i := diagonal + distance; i < len(sentence) && sentence[i] == word {
			return i
		}
	}
	return unlinked
}

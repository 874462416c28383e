// Package translit learns how names and loans are spelt in another script, from word
// pairs of which only some are such (Durrani et al. 2014), and then spells new ones.
package translit

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

var format = modelfile.Format{Kind: "transliterator", Version: 1}

// longestWord, in letters, keeps a word's probability within a float64.
const longestWord = 24

// Suits reports whether a word is one to transliterate: letters, with no capital after the first.
func Suits(word string) bool {
	first, size := utf8.DecodeRuneInString(word)
	return unicode.IsLetter(first) && utf8.RuneCountInString(word) <= longestWord &&
		!strings.ContainsFunc(word[size:], func(r rune) bool { return unicode.IsUpper(r) || !unicode.IsLetter(r) && !unicode.IsMark(r) })
}

// boundary is the unit before and after each word.
const boundary = vocab.ID(0)

// Model is a trigram model of units, each a source letter and the target letters that it
// becomes (Bisani and Ney 2008). Any number of goroutines may use it.
type Model struct {
	units    *vocab.Vocab
	examples []vocab.ID // the units of each transliteration, and then a boundary
	counts   func() *counts
}

func newModel(units *vocab.Vocab, examples []vocab.ID) *Model {
	m := &Model{units: units, examples: examples}
	m.counts = sync.OnceValue(m.count) // many runs meet no unknown word
	return m
}

// Write stores the model.
func (m *Model) Write(w io.Writer) error {
	return format.Write(w, append(m.units.Sections("units"), modelfile.Array("examples", m.examples))...)
}

// Read loads what Write stored.
func Read(in *stream.Reader) (*Model, error) {
	file, err := format.Load(in)
	if err != nil {
		return nil, err
	}
	units, examples := vocab.Load(file, "units"), modelfile.Get[vocab.ID](file, "examples")
	file.Check(!slices.ContainsFunc(examples, func(unit vocab.ID) bool { return int(unit) >= units.Len() }), "bad examples")
	return newModel(units, examples), file.Err()
}

// history is the two units before another, the nearer last. Shorter ones have absent for the rest.
type history [2]vocab.ID

const absent = ^vocab.ID(0)

func (h history) withShorter() [3]history {
	return [3]history{{absent, absent}, {absent, h[1]}, h}
}

type event struct {
	history
	unit vocab.ID
}

type counts struct {
	events   map[event]float64
	contexts map[history]struct{ total, kinds float64 }
	unitsOf  map[rune][]vocab.ID
}

func (m *Model) count() *counts {
	c := &counts{map[event]float64{}, map[history]struct{ total, kinds float64 }{}, map[rune][]vocab.ID{}}
	var h history
	for _, unit := range m.examples {
		for _, h := range h.withShorter() {
			context := c.contexts[h]
			if context.total++; c.events[event{h, unit}] == 0 {
				context.kinds++
			}
			c.events[event{h, unit}]++
			c.contexts[h] = context
		}
		if h = (history{h[1], unit}); unit == boundary {
			h = history{}
		}
	}
	for unit := boundary + 1; int(unit) < m.units.Len(); unit++ {
		letter, _ := utf8.DecodeRune(m.units.Bytes(unit))
		c.unitsOf[letter] = append(c.unitsOf[letter], unit)
	}
	for letter, units := range c.unitsOf {
		c.unitsOf[letter] = c.withoutStrays(units)
	}
	return c
}

// withoutStrays keeps those of a letter's units that are not far rarer than its commonest.
// The others mostly come from pairs that were taken for transliterations by mistake.
func (c *counts) withoutStrays(units []vocab.ID) []vocab.ID {
	const mostTimesRarer = 25
	count, most := func(unit vocab.ID) float64 { return c.events[event{history{absent, absent}, unit}] }, 0.0
	for _, unit := range units {
		most = max(most, count(unit))
	}
	return slices.DeleteFunc(units, func(unit vocab.ID) bool { return mostTimesRarer*count(unit) < most })
}

// logProbability has Witten-Bell smoothing.
func (c *counts) logProbability(h history, unit vocab.ID) float64 {
	p := 1 / float64(1+len(c.events))
	for _, h := range h.withShorter() {
		if context, seen := c.contexts[h]; seen {
			p = (c.events[event{h, unit}] + context.kinds*p) / (context.total + context.kinds)
		}
	}
	return math.Log(p)
}

type spelling struct {
	history
	text  string
	score float64
}

// Spell transliterates a word, unless it is unsuitable or has a letter that no example has.
func (m *Model) Spell(word string) (_ string, ok bool) {
	const beamSize = 12
	if !Suits(word) {
		return "", false
	}
	c, beam := m.counts(), []spelling{{}}
	byScore := func(a, b spelling) int { return cmp.Compare(b.score, a.score) }
	for _, letter := range word {
		var longer []spelling
		for _, s := range beam {
			for _, unit := range c.unitsOf[letter] {
				_, size := utf8.DecodeRune(m.units.Bytes(unit))
				longer = append(longer, spelling{history{s.history[1], unit}, s.text + m.units.String(unit)[size:], s.score + c.logProbability(s.history, unit)})
			}
		}
		slices.SortStableFunc(longer, byScore)
		beam = longer[:min(len(longer), beamSize)]
	}
	beam = slices.DeleteFunc(beam, func(s spelling) bool { return !Suits(s.text) })
	for i := range beam {
		beam[i].score += c.logProbability(beam[i].history, boundary)
	}
	if len(beam) == 0 {
		return "", false
	}
	return slices.MinFunc(beam, byScore).text, true
}

package metric

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"phrasepipe/common/sys/vocab"
)

const (
	chrFCharacterOrder = 6
	chrFPlusWordOrder  = 2
	chrFBetaSquared    = 4
)

// chrF is the character n-gram F-score of Popović (2015); with word n-grams it
// is chrF++ (2017). Its Stats are three rows with a column for each order.
type chrF struct {
	normalization
	wordOrder int
}

func (c *chrF) Name() string      { return "chrF2" + strings.Repeat("+", c.wordOrder) }
func (c *chrF) Size() int         { return 3 * (chrFCharacterOrder + c.wordOrder) }
func (*chrF) LowerIsBetter() bool { return false }

func (c *chrF) Signature() string {
	return fmt.Sprintf("%s|eff:yes|nc:%d|nw:%d|space:no", c.normalization.Signature(), chrFCharacterOrder, c.wordOrder)
}

func (c *chrF) Prepare(references [][]string) Scorer {
	return newScorer(references, func() matcher {
		return &chrFMatcher{metric: c, splitter: c.newSplitter(), candidate: make(Stats, c.Size())}
	})
}

func chrFRows(s Stats) (matches, hypothesis, reference Stats) {
	orders := len(s) / 3
	return s[:orders], s[orders : 2*orders], s[2*orders:]
}

func chrFPrecisionRecall(total Stats) (precision, recall float64) {
	matches, hypothesis, reference := chrFRows(total)
	orders := 0.0
	for n, matched := range matches {
		if hypothesis[n] > 0 && reference[n] > 0 {
			precision += matched / hypothesis[n]
			recall += matched / reference[n]
			orders++
		}
	}
	return ratio(precision, orders), ratio(recall, orders)
}

func (*chrF) Score(total Stats) float64 {
	precision, recall := chrFPrecisionRecall(total)
	return 100 * ratio((1+chrFBetaSquared)*precision*recall, chrFBetaSquared*precision+recall)
}

func (*chrF) Details(total Stats) string {
	precision, recall := chrFPrecisionRecall(total)
	return fmt.Sprintf("(P = %.1f R = %.1f)", 100*precision, 100*recall)
}

type chrFMatcher struct {
	splitter
	metric            *chrF
	references        []chrFReference
	characters, units []symbol // of the sentence read last
	candidate         Stats
}

type chrFReference struct {
	characters, units         ngramTable
	characterCount, unitCount int
}

func (m *chrFMatcher) read(text string) {
	m.characters, m.units = m.characters[:0], m.units[:0]
	for _, word := range m.split(text) {
		for rest := word; len(rest) > 0; {
			c, size := utf8.DecodeRune(rest)
			m.characters, rest = append(m.characters, symbol(c)), rest[size:]
		}
		if m.metric.wordOrder > 0 {
			m.units = appendChrFUnits(m.units, word)
		}
	}
}

// appendChrFUnits splits one punctuation mark off a word's end, or else its start.
func appendChrFUnits(dst []symbol, word []byte) []symbol {
	cut := 0
	if strings.IndexByte(asciiPunctuation, word[len(word)-1]) >= 0 {
		cut = len(word) - 1
	} else if strings.IndexByte(asciiPunctuation, word[0]) >= 0 {
		cut = 1
	}
	if cut > 0 {
		dst = append(dst, vocab.Hash(word[:cut]))
	}
	return append(dst, vocab.Hash(word[cut:]))
}

func (m *chrFMatcher) setReferences(references []string) {
	if len(m.references) != len(references) {
		m.references = make([]chrFReference, len(references))
	}
	for i, text := range references {
		m.read(text)
		r := &m.references[i]
		r.characters.set(chrFCharacterOrder, m.characters)
		r.units.set(m.metric.wordOrder, m.units)
		r.characterCount, r.unitCount = len(m.characters), len(m.units)
	}
}

func (m *chrFMatcher) match(dst Stats, text string) {
	m.read(text)
	keepBestReference(dst, m.candidate, m.metric, len(m.references), func(i int) {
		r := &m.references[i]
		matches, hypothesis, reference := chrFRows(m.candidate)
		r.characters.addMatches(matches, m.characters, nil)
		addTotals(hypothesis[:chrFCharacterOrder], len(m.characters))
		addTotals(reference[:chrFCharacterOrder], r.characterCount)
		r.units.addMatches(matches[chrFCharacterOrder:], m.units, nil)
		addTotals(hypothesis[chrFCharacterOrder:], len(m.units))
		addTotals(reference[chrFCharacterOrder:], r.unitCount)
		for n := range reference {
			if reference[n] == 0 {
				hypothesis[n] = 0
			}
		}
	})
}

// keepBestReference has fill write each reference's statistics into candidate,
// and leaves in dst those with the best score, the first on a tie.
func keepBestReference(dst, candidate Stats, m Metric, references int, fill func(reference int)) {
	for i := range references {
		clear(candidate)
		fill(i)
		if i == 0 || Gain(m, candidate) > Gain(m, dst) {
			copy(dst, candidate)
		}
	}
}

package metric

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"phrasepipe/common/sys/vocab"
)

const (
	chrFCharacterOrder = 6
	chrFPlusWordOrder  = 2
	chrFBeta           = 2
	maxChrFOrder       = 100
)

// chrF is the character n-gram F-score of Popović (2015); with word n-grams it
// is chrF++ (2017). Its Stats are three rows with a column for each order.
type chrF struct {
	normalization
	characterOrder, wordOrder int
	beta                      float64
	keepSpaces                bool
	// meanOfScores averages the orders' F-scores, not their precisions and recalls.
	meanOfScores bool
}

func newChrF(o Options, wordOrder int) (Reportable, error) {
	c := &chrF{o.normalization("none", keepCase), given(o.ChrF.CharOrder, chrFCharacterOrder), given(o.ChrF.WordOrder, wordOrder),
		given(o.ChrF.Beta, chrFBeta), o.ChrF.Whitespace, o.ChrF.EpsSmoothing}
	if o.ChrF.Lowercase {
		c.folding = foldAll
	}
	switch longest := max(c.characterOrder, c.wordOrder); {
	case min(c.characterOrder, c.wordOrder) < 0 || longest == 0 || longest > maxChrFOrder:
		return nil, fmt.Errorf("--chrf-char-order and --chrf-word-order must be between 0 and %d, and not both 0", maxChrFOrder)
	case !(c.beta >= 0 && c.beta <= 1e6):
		return nil, fmt.Errorf("--chrf-beta %v is not between 0 and a million", c.beta)
	}
	return c, nil
}

func (c *chrF) Name() string      { return fmt.Sprint("chrF", c.beta, strings.Repeat("+", c.wordOrder)) }
func (c *chrF) Size() int         { return 3 * (c.characterOrder + c.wordOrder) }
func (*chrF) LowerIsBetter() bool { return false }
func (c *chrF) NeedsSpaces() bool { return c.characterOrder == 0 && c.normalization.NeedsSpaces() }

func (c *chrF) Signature() string {
	return fmt.Sprintf("%s|eff:%s|nc:%d|nw:%d|space:%s", strings.TrimSuffix(c.normalization.Signature(), "|tok:none"),
		yesOrNo(!c.meanOfScores), c.characterOrder, c.wordOrder, yesOrNo(c.keepSpaces))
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

// CharacterCounter is a metric whose Stats have the lengths of the texts in characters.
type CharacterCounter interface {
	Characters(total Stats) (hypothesis, reference float64)
}

// Characters gives zeros if only words count.
func (c *chrF) Characters(total Stats) (hypothesis, reference float64) {
	if c.characterOrder == 0 {
		return 0, 0
	}
	_, hypotheses, references := chrFRows(total)
	return hypotheses[0], references[0]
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

func (c *chrF) Score(total Stats) float64 {
	if !c.meanOfScores {
		return c.fScore(chrFPrecisionRecall(total))
	}
	matches, hypothesis, reference := chrFRows(total)
	// What is undefined counts as epsilon, which can decide between two references.
	const epsilon = 1e-16
	share := func(matched, count float64) float64 {
		if count <= 0 {
			return epsilon
		}
		return matched / count
	}
	sum := 0.0
	for n, matched := range matches {
		precision, recall := share(matched, hypothesis[n]), share(matched, reference[n])
		if sum += c.fScore(precision, recall); c.beta*precision+recall == 0 {
			sum += 100 * epsilon
		}
	}
	return sum / float64(len(matches))
}

func (c *chrF) fScore(precision, recall float64) float64 {
	weight := c.beta * c.beta
	return 100 * ratio((1+weight)*precision*recall, weight*precision+recall)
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
	words := m.split(text)
	for _, word := range words {
		if !m.metric.keepSpaces {
			m.addCharacters(word)
		}
		if m.metric.wordOrder > 0 {
			m.units = appendChrFUnits(m.units, word)
		}
	}
	if m.metric.keepSpaces && m.tokenizer == "none" {
		m.addCharacters(m.buffer.text)
	} else if m.metric.keepSpaces {
		m.addCharacters(bytes.Join(words, []byte(" ")))
	}
}

func (m *chrFMatcher) addCharacters(text []byte) {
	for len(text) > 0 {
		c, size := utf8.DecodeRune(text)
		m.characters, text = append(m.characters, symbol(c)), text[size:]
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
		r.characters.set(m.metric.characterOrder, m.characters)
		r.units.set(m.metric.wordOrder, m.units)
		r.characterCount, r.unitCount = len(m.characters), len(m.units)
	}
}

func (m *chrFMatcher) match(dst Stats, text string) {
	m.read(text)
	order := m.metric.characterOrder
	keepBestReference(dst, m.candidate, m.metric, len(m.references), func(i int) {
		r := &m.references[i]
		matches, hypothesis, reference := chrFRows(m.candidate)
		r.characters.addMatches(matches, m.characters, nil)
		addTotals(hypothesis[:order], len(m.characters))
		addTotals(reference[:order], r.characterCount)
		r.units.addMatches(matches[order:], m.units, nil)
		addTotals(hypothesis[order:], len(m.units))
		addTotals(reference[order:], r.unitCount)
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

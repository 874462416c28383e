// Package diagonal applies fast_align's model (Dyer, Chahuneau and Smith 2013) to
// new pairs: IBM Model 2, with a prior that favors links near the diagonal. It
// trains nothing. It is here so that tables in fast_align's form stay usable.
package diagonal

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

const (
	// unseen is the probability of a pair of words that the table lacks.
	unseen = 1e-9
	// reach keeps work linear: a word sees this many positions each side of the diagonal.
	reach = 500
)

// ReadTable reads lines of "given predicted ln(probability)".
func ReadTable(in *stream.Reader) (*bitext.Table, error) {
	table := bitext.NewTable(bitext.NewVocab(), bitext.NewVocab())
	var fields [][]byte
	return table, in.Each(func(line []byte) error {
		if fields = corpus.AppendTokens(fields[:0], line); len(fields) == 0 {
			return nil
		}
		if len(fields) != 3 {
			return errors.New(`not an entry of a table from fast_align -p; expected "word<TAB>word<TAB>log probability"`)
		}
		logProb, err := number.Float(fields[2])
		if err != nil || logProb > 0 {
			return fmt.Errorf("%s is not the logarithm of a probability; expected a number up to 0", stream.Quote(fields[2]))
		}
		given := bitext.Null
		if string(fields[0]) != lexicon.FastAlignNull {
			given = table.Source.Add(fields[0])
		}
		table.Entry(given, table.Target.Add(fields[1])).Forward = float32(math.Exp(logProb))
		return nil
	})
}

// Model is a table with the settings that go with it.
type Model struct {
	Table *bitext.Table
	// Reverse says that the table predicts the source from the target.
	Reverse bool
	// Tension is the paper's λ. At 0 all positions are equally likely.
	Tension float64
	// Null is p0, the chance that a word has no link. If negative, the empty word
	// is as likely as any other, as in IBM Model 1.
	Null float64
	// LengthRatio is the expected number of predicted words for each given one.
	LengthRatio float64
}

// Lines answers a line of pairs with source⇥target⇥links⇥score, and then any
// further columns of the input. The score is ln P(predicted side | given side).
func (m *Model) Lines() stream.LineFunc {
	var given, predicted []vocab.ID
	var links []corpus.Link
	return func(dst, line []byte, _ int) ([]byte, error) {
		p, err := corpus.SplitPair(line)
		if err != nil {
			return dst, err
		}
		givenText, predictedText := p.Source, p.Target
		if m.Reverse {
			givenText, predictedText = predictedText, givenText
		}
		given, predicted = m.Table.SourceIDs(given[:0], givenText), m.Table.TargetIDs(predicted[:0], predictedText)
		var score float64
		links, score = m.align(links[:0], given, predicted)
		dst = corpus.AppendLinks(append(corpus.AppendPair(dst, p.Source, p.Target), '\t'), links)
		if dst = number.Append(append(dst, '\t'), score, 6); p.HasRest {
			dst = append(append(dst, '\t'), p.Rest...)
		}
		return dst, nil
	}
}

func (m *Model) align(links []corpus.Link, given, predicted []vocab.ID) (_ []corpus.Link, logProb float64) {
	null := m.Null
	if null < 0 {
		null = 1 / float64(len(given)+1)
	}
	var weights []float64
	for j, word := range predicted {
		// The paper's δ(i | j), before it is normalized. Positions count from 1 there.
		place := float64(j+1) / float64(len(predicted))
		middle := int(place * float64(len(given)))
		first, total := max(middle-reach, 0), 0.0
		weights = weights[:0]
		for i := first; i < min(middle+reach, len(given)); i++ {
			weight := math.Exp(-m.Tension * math.Abs(float64(i+1)/float64(len(given))-place))
			weights, total = append(weights, weight), total+weight
		}
		empty := null * m.probability(bitext.Null, word)
		sum := empty
		for i := range weights {
			weights[i] *= (1 - null) / total * m.probability(given[first+i], word)
			sum += weights[i]
		}
		logProb += math.Log(max(sum, math.SmallestNonzeroFloat64))
		if len(weights) == 0 || slices.Max(weights) <= empty {
			continue
		}
		link := corpus.Link{Source: int32(first + slices.Index(weights, slices.Max(weights))), Target: int32(j)}
		if m.Reverse {
			link.Source, link.Target = link.Target, link.Source
		}
		links = append(links, link)
	}
	return links, logProb + logPoisson(len(predicted), 0.05+float64(len(given))*m.LengthRatio)
}

func (m *Model) probability(given, predicted vocab.ID) float64 {
	if p := m.Table.Get(given, predicted).Forward; p > 0 {
		return float64(p)
	}
	return unseen
}

func logPoisson(count int, mean float64) float64 {
	logFactorial, _ := math.Lgamma(float64(count + 1))
	return float64(count)*math.Log(mean) - logFactorial - mean
}

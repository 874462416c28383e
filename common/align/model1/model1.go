// Package model1 is IBM Model 1 (Brown et al. 1993) in both directions.
//
// f is a source word and e a target word. Forward is the model of the target
// given the source; Backward is the opposite.
package model1

import (
	"io"
	"math"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/vocab"
)

// The IDs of the empty word, and of any word that training did not see.
const (
	Null    = bitext.Null
	Unknown = bitext.Unknown
)

const (
	// Floor is the probability of a pair that the model lacks.
	Floor = 1e-7
	// MaxLength keeps work linear. Longer sentences are left out of training, and
	// in scoring a word sees only this many words around the diagonal.
	MaxLength = 400
)

// Format is the kind of file that Write makes. Version 2 is the compact form.
var Format = modelfile.Format{Kind: "model1", Version: 2}

// Model holds t(e|f) and t(f|e). SourceID, TargetID, SourceIDs and TargetIDs look
// words up. Any number of goroutines may use it.
type Model struct {
	*bitext.Table
	rows *rows // if not nil, the table has only the words
}

// Write saves the model. To keep it inside another model file instead, use
// Sections and FromFile.
func (m *Model) Write(w io.Writer) error {
	return modelfile.Format{Kind: Format.Kind, Version: 1}.Write(w, m.Sections()...)
}

// FromFile views the sections of a model. Faults go to file.Err.
func FromFile(file *modelfile.File) *Model { return &Model{Table: bitext.LoadTable(file)} }

// Open loads the model at path.
func Open(path string) (*Model, error) {
	file, err := Format.Open(path)
	if err != nil {
		return nil, err
	}
	load := FromFile
	if file.Version >= 2 {
		load = fromCompactFile
	}
	m := load(file)
	return m, file.Err()
}

// TargetGivenSource is t(e|f), at least Floor; f may be Null.
func (m *Model) TargetGivenSource(e, f vocab.ID) float64 {
	return max(float64(m.Get(f, e).Forward), Floor)
}

// SourceGivenTarget is t(f|e), at least Floor; e may be Null.
func (m *Model) SourceGivenTarget(f, e vocab.ID) float64 {
	return max(float64(m.Get(f, e).Backward), Floor)
}

// Alignment is what one direction makes of a sentence pair. Reuse it to save
// allocations.
type Alignment struct {
	// LogProb is ln of the product, over the predicted words, of their mean t
	// given each word of the other side and Null. It is 0 if there are none.
	LogProb float64
	// ViterbiLogProb takes the best t in place of the sum.
	ViterbiLogProb float64
	// Links join each predicted word, in order, to its best word, unless that is
	// Null. They are source-target in both directions.
	Links []corpus.Link
}

// Forward scores and aligns the target given the source.
func (m *Model) Forward(result *Alignment, source, target []vocab.ID) {
	result.fill(source, target, m.TargetGivenSource)
}

// Backward scores and aligns the source given the target.
func (m *Model) Backward(result *Alignment, source, target []vocab.ID) {
	result.fill(target, source, m.SourceGivenTarget)
	for i, link := range result.Links {
		result.Links[i] = corpus.Link{Source: link.Target, Target: link.Source}
	}
}

func (a *Alignment) fill(given, predicted []vocab.ID, t func(word, given vocab.ID) float64) {
	*a = Alignment{Links: a.Links[:0]}
	width := min(len(given), MaxLength)
	for j, word := range predicted {
		diagonal := (2*j + 1) * len(given) / (2 * len(predicted))
		first := min(max(diagonal-width/2, 0), len(given)-width)
		sum := t(word, Null)
		best, bestAt := sum, -1
		for i := first; i < first+width; i++ {
			p := t(word, given[i])
			sum += p
			// Model 1 cannot tell a word's occurrences apart; the diagonal can.
			if p > best || p == best && bestAt >= 0 && i-diagonal < diagonal-bestAt {
				best, bestAt = p, i
			}
		}
		a.LogProb += math.Log(sum / float64(width+1))
		a.ViterbiLogProb += math.Log(best / float64(width+1))
		if bestAt >= 0 {
			a.Links = append(a.Links, corpus.Link{Source: int32(bestAt), Target: int32(j)})
		}
	}
}

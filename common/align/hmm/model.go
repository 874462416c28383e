// Package hmm is the word aligner: two HMMs (Vogel, Ney and Tillmann 1996),
// one for each direction, started from IBM Model 1 and trained by agreement
// (Liang, Taskar and Klein 2006).
//
//	lexical.go    t(e|f), backing off from words to prefixes, spelling and suffixes
//	moves.go      jumps and null links, conditioned on frequent words
//	hmm.go        the forward-backward algorithm, with a beam
//	inference.go  both directions' posteriors, under a fertility penalty
//	train.go      leave-one-out EM, whose steps are expect.go and maximize.go
//	budget.go     what keeps it within a bound on memory
//	shards.go     the same EM, spread over several processes
//	decode.go     from posteriors to links
//
// Each direction is named by the side that it predicts: the target in the
// forward direction, the source in the reverse one. The other side is "given".
package hmm

import (
	"fmt"
	"io"

	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
	"phrasepipe/common/text/wordform"
)

// The sides of a pair. The opposite of a side is 1-side.
const (
	source = 0
	target = 1
)

// Format is the kind of file that Write makes.
var Format = modelfile.Format{Kind: "aligner", Version: 1}

// Model is a trained aligner. Any number of goroutines may use it.
type Model struct {
	effort    effort
	tokenView [2]wordform.View // what tokens go through first; nil for nothing
	sides     [2]language
	tables    [views]table // shared by the directions, which agree on their links
	moves     [2]moves     // by predicted side
}

// effort is how hard inference works.
type effort struct {
	rounds int32   // of forward-backward; those after the first apply the fertility penalty
	beam   float32 // a position with less than this share of the best one's mass is dropped
}

// Write saves the model.
func (m *Model) Write(w io.Writer) error {
	sections := []modelfile.Section{modelfile.Array("effort", []effort{m.effort}), modelfile.Array("moves", m.moves[:])}
	for side := range m.sides {
		l, name := &m.sides[side], sideNames[side]
		if m.tokenView[side] != nil {
			sections = append(sections, modelfile.Array(name+".view", []byte(m.tokenView[side].String())))
		}
		sections = append(sections, modelfile.Array(name+".classes", l.classOf), modelfile.Array(name+".leanings", l.leansRight[:]))
		for v := range views {
			sections = append(sections, l.words[v].Sections(section(name, v))...)
			sections = append(sections, modelfile.Array(section(name+".stats", v), l.stats[v]))
		}
	}
	for v, t := range m.tables {
		sections = append(sections, modelfile.Array(section("rows", v), t.starts), modelfile.Array(section("cells", v), t.cells))
	}
	return Format.Write(w, sections...)
}

var sideNames = [2]string{"source", "target"}

func section(name string, view int) string { return fmt.Sprintf("%s.%d", name, view) }

// Open loads the model at path.
func Open(path string) (*Model, error) {
	file, err := Format.Open(path)
	if err != nil {
		return nil, err
	}
	m := new(Model)
	efforts, allMoves := modelfile.Get[effort](file, "effort"), modelfile.Get[moves](file, "moves")
	if !file.Check(len(efforts) == 1 && efforts[0].rounds >= 1 && len(allMoves) == len(m.moves), "bad settings") {
		return nil, file.Err()
	}
	m.effort, m.moves = efforts[0], [2]moves(allMoves)
	for side, name := range sideNames {
		m.sides[side].load(file, name)
		if file.Has(name + ".view") {
			if m.tokenView[side], err = wordform.Parse(string(modelfile.Get[byte](file, name+".view"))); err != nil {
				return nil, stream.At(path, 0, fmt.Errorf("the view that the model was trained with: %w", err))
			}
		}
	}
	for v := range m.tables {
		m.tables[v] = table{modelfile.Get[uint32](file, section("rows", v)), modelfile.Get[cell](file, section("cells", v))}
		file.Check(m.tables[v].sound(), "bad table of links")
	}
	return m, file.Err()
}

func (l *language) load(file *modelfile.File, name string) {
	for v := range views {
		l.words[v], l.stats[v] = vocab.Load(file, section(name, v)), modelfile.Get[wordStats](file, section(name+".stats", v))
		file.Check(len(l.stats[v]) == l.words[v].Len() && len(l.stats[v]) > 0, "bad word statistics")
	}
	l.classOf = modelfile.Get[uint8](file, name+".classes")
	leanings := copy(l.leansRight[:], modelfile.Get[uint8](file, name+".leanings"))
	file.Check(len(l.classOf) == l.words[wholeWord].Len() && leanings == classes, "bad word classes")
}

// Dictionary lists the pairs of lowercased words with at least one expected
// link, to the nearest whole number, in the order of a lexicon.
func (m *Model) Dictionary() (entries []lexicon.Entry) {
	sources, targets := &m.sides[source], &m.sides[target]
	m.tables[wholeWord].each(func(f, e vocab.ID, count float32) {
		if count >= 0.5 {
			entries = append(entries, lexicon.Entry{
				Source: sources.words[wholeWord].Bytes(f), Forward: min(float64(count/sources.stats[wholeWord][f].links), 1),
				Target: targets.words[wholeWord].Bytes(e), Backward: min(float64(count/targets.stats[wholeWord][e].links), 1),
				Count: int(count + 0.5),
			})
		}
	})
	lexicon.Sort(entries)
	return entries
}

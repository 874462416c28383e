package model1

import (
	"io"
	"math"
	"slices"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/vocab"
)

// rows is the compact form of a table. The entries of source word f are
// entries[starts[f]:starts[f+1]], in ascending order: each a target word, and then the
// levels of the forward and the backward probability.
type rows struct{ starts, entries []uint32 }

const (
	levelBits = 6
	topLevel  = 1<<levelBits - 1
	levelStep = 0.15 // between logarithms, so that level 1 is just below the default pruning
	wordShift = 2 * levelBits
)

var levelValues = func() (values [topLevel + 1]float32) {
	for level := 1; level <= topLevel; level++ {
		values[level] = float32(math.Exp(float64(level-topLevel) * levelStep))
	}
	return values
}()

func levelOf(p float32) uint32 {
	return uint32(max(0, math.Round(math.Log(float64(p))/levelStep)+topLevel))
}

// Get is the table's, in either form.
func (m *Model) Get(f, e vocab.ID) bitext.Weights {
	if m.rows == nil {
		return m.Table.Get(f, e)
	}
	if f == Unknown || e == Unknown {
		return bitext.Weights{}
	}
	row := m.rows.entries[m.rows.starts[f]:m.rows.starts[f+1]]
	for len(row) > 1 {
		half := len(row) / 2
		beyond := int((int64(e) - int64(row[half]>>wordShift)) >> 63) // all bits or none, without a branch
		row = row[half&^beyond:][:len(row)-half]
	}
	if len(row) == 0 || row[0]>>wordShift != e {
		return bitext.Weights{}
	}
	return bitext.Weights{Forward: levelValues[row[0]>>levelBits&topLevel], Backward: levelValues[row[0]&topLevel]}
}

// WriteCompact saves a trained model with its probabilities rounded by up to 8%, in an
// eighth of the space. One of over a million target words is saved as Write does.
func (m *Model) WriteCompact(w io.Writer) error {
	if m.Target.Len() > 1<<(32-wordShift) {
		return m.Write(w)
	}
	starts := make([]uint32, m.Source.Len()+2)
	for f := range m.Pairs() {
		starts[f+2]++
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	entries := make([]uint32, starts[len(starts)-1])
	for f, e := range m.Pairs() {
		weights := m.Get(f, e)
		entries[starts[f+1]] = e<<wordShift | levelOf(weights.Forward)<<levelBits | levelOf(weights.Backward)
		starts[f+1]++
	}
	for f := range m.Source.Len() {
		slices.Sort(entries[starts[f]:starts[f+1]])
	}
	return Format.Write(w, slices.Concat(m.Source.Spellings("source"), m.Target.Spellings("target"),
		[]modelfile.Section{modelfile.Array("starts", starts[:len(starts)-1]), modelfile.Array("entries", entries)})...)
}

func fromCompactFile(file *modelfile.File) *Model {
	r := &rows{modelfile.Get[uint32](file, "starts"), modelfile.Get[uint32](file, "entries")}
	m := &Model{bitext.NewTable(vocab.Load(file, "source"), vocab.Load(file, "target")), r}
	file.Check(len(r.starts) == m.Source.Len()+1 && slices.IsSorted(r.starts) && int(r.starts[len(r.starts)-1]) == len(r.entries), "bad rows")
	return m
}

// Package joint scores aligned translations with small neural networks that see
// both languages at once, after Devlin et al. (2014), "Fast and robust neural
// network joint models for statistical machine translation". They see the whole
// source sentence and look across rule boundaries, which a grammar cannot.
package joint

import (
	"io"
	"slices"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/vocab"
)

// Format is the kind of file that Write makes. In version 1, the weights are floats.
var Format = modelfile.Format{Kind: "joint-model", Version: 2}

// Limits on the size of a model.
const (
	MaxHidden     = 1024
	MaxVocabulary = 65000
)

// Model is a network for each task. Any number of goroutines may use it, each
// through a Scorer of its own.
type Model struct {
	source, target *vocab.Vocab
	hidden         int
	networks       []*network
}

func (m *Model) shape(task int) shape {
	return shape{tasks[task], m.hidden, int(firstWord) + m.source.Len(), int(firstWord) + m.target.Len()}
}

func find(words *vocab.Vocab, spelling []byte) word {
	if id, ok := words.Find(spelling); ok {
		return firstWord + word(id)
	}
	return rare
}

// TargetWord looks a word of a translation up.
func (m *Model) TargetWord(spelling []byte) uint16 { return find(m.target, spelling) }

// Write saves a model from Train.
func (m *Model) Write(w io.Writer) error {
	sections := slices.Concat(m.source.Spellings("source"), m.target.Spellings("target"))
	sections = append(sections, modelfile.Array("hidden", []uint32{uint32(m.hidden)}))
	for _, n := range m.networks {
		sections = slices.Concat(sections, n.packedInputs.sections(n.name+".inputs", m.hidden), n.packedOutputs.sections(n.name+".outputs", m.hidden))
		sections = append(sections, modelfile.Array(n.name+".biases", n.biases))
	}
	return Format.Write(w, sections...)
}

// Open maps the model at path.
func Open(path string) (*Model, error) {
	file, err := Format.Open(path)
	if err != nil {
		return nil, err
	}
	m := &Model{source: vocab.Load(file, "source"), target: vocab.Load(file, "target")}
	hidden := modelfile.Get[uint32](file, "hidden")
	if !file.Check(len(hidden) == 1 && hidden[0] > 0 && hidden[0] <= MaxHidden && max(m.source.Len(), m.target.Len()) <= MaxVocabulary, "bad sizes") {
		return nil, file.Err()
	}
	m.hidden = int(hidden[0])
	for t, task := range tasks {
		get := func(part string) []float32 { return modelfile.Get[float32](file, task.name+"."+part) }
		n := &network{shape: m.shape(t), biases: get("biases")}
		file.Check(len(n.biases) == n.outputRows(), "bad network")
		if file.Version >= 2 {
			n.packedInputs = loadRows(file, task.name+".inputs", n.inputRows(), m.hidden)
			n.packedOutputs = loadRows(file, task.name+".outputs", n.outputRows(), m.hidden)
		} else {
			n.inputs, n.outputs = get("inputs"), get("outputs")
			file.Check(len(n.inputs) == n.inputRows()*m.hidden && len(n.outputs) == len(n.biases)*m.hidden, "bad network")
		}
		m.networks = append(m.networks, n)
	}
	return m, file.Err()
}

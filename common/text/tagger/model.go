// Package tagger tags words from left to right with an averaged perceptron
// (Collins 2002), and keeps the dictionary from words to tags of the 2007
// paper's section 2.2.2. The tags are whatever one column of a CoNLL-U file
// holds: parts of speech, named entities or anything else.
//
// A model serves cased and lowercased text alike, with or without the
// tokenizer's escapes.
package tagger

import (
	"encoding/binary"
	"io"
	"slices"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Format is the kind of file that Write makes.
var Format = modelfile.Format{Kind: "tagger", Version: 1}

// Tag is an ID in the Tags of a Model or a Dictionary.
type Tag = vocab.ID

// maxTags lies well above the largest morphological tag sets.
const maxTags = 10000

// Model is a trained tagger. Any number of goroutines may use it, each through
// a Tagger of its own.
type Model struct {
	Tags   *vocab.Vocab
	Column Column // where the tags were in the training data

	lexicon  lexicon
	features *vocab.Vocab // of 8-byte hashes
	starts   []uint32     // feature i has weights[starts[i]:starts[i+1]]
	weights  []weight
}

type weight struct {
	tag   Tag
	value float32
}

func featureKey(f feature) (key [8]byte) {
	binary.LittleEndian.PutUint64(key[:], f)
	return key
}

// addScores adds the weights of the features to the score of each tag.
func (m *Model) addScores(scores []float32, features []feature) {
	for _, f := range features {
		key := featureKey(f)
		if id, ok := m.features.Find(key[:]); ok {
			for _, w := range m.weights[m.starts[id]:m.starts[id+1]] {
				scores[w.tag] += w.value
			}
		}
	}
}

// bestTag has the highest score, or is the first of several that do.
func bestTag(scores []float32) (best Tag) {
	top := scores[0]
	for tag, score := range scores {
		if score > top {
			best, top = Tag(tag), score
		}
	}
	return best
}

// Write saves the model.
func (m *Model) Write(w io.Writer) error {
	return Format.Write(w, slices.Concat(
		m.Tags.Sections("tags"),
		m.lexicon.words.Sections("words"),
		m.features.Sections("features"),
		[]modelfile.Section{
			modelfile.Array("column", []byte(m.Column.spec)),
			modelfile.Array("classes", m.lexicon.classes),
			modelfile.Array("starts", m.starts),
			modelfile.Array("weights", m.weights),
		})...)
}

// Open loads the model at path.
func Open(path string) (*Model, error) {
	in, err := stream.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return Load(in)
}

// Load reads what Write saved.
func Load(in *stream.Reader) (*Model, error) {
	file, err := Format.Load(in)
	if err != nil {
		return nil, err
	}
	m := &Model{
		Tags:     vocab.Load(file, "tags"),
		lexicon:  lexicon{vocab.Load(file, "words"), modelfile.Get[uint64](file, "classes")},
		features: vocab.Load(file, "features"),
		starts:   modelfile.Get[uint32](file, "starts"),
		weights:  modelfile.Get[weight](file, "weights"),
	}
	m.Column, err = ParseColumn(string(modelfile.Get[byte](file, "column")))
	if !file.Check(err == nil && m.consistent(), "bad weights") {
		return nil, file.Err()
	}
	return m, nil
}

func (m *Model) consistent() bool {
	tags := m.Tags.Len()
	return tags > 0 && tags <= maxTags &&
		len(m.lexicon.classes) == m.lexicon.words.Len() &&
		len(m.starts) == m.features.Len()+1 && slices.IsSorted(m.starts) && int(m.starts[len(m.starts)-1]) == len(m.weights) &&
		!slices.ContainsFunc(m.weights, func(w weight) bool { return int(w.tag) >= tags })
}

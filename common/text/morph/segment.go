package morph

import (
	"bytes"
	"io"
	"slices"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

var morphFormat = modelfile.Format{Kind: "morph-segmenter", Version: 1}

// MorphModel is a lexicon of morphs, and the analyses of the training words.
type MorphModel struct {
	morphs *vocab.Vocab
	costs  []float32 // -log p of each morph

	words     *vocab.Vocab
	cuts      []uint8 // word i is cut at the offsets cuts[cutStarts[i]:cutStarts[i+1]]
	cutStarts []uint32
}

// Write stores the model.
func (m *MorphModel) Write(w io.Writer) error {
	arrays := []modelfile.Section{
		modelfile.Array("costs", m.costs), modelfile.Array("cuts", m.cuts), modelfile.Array("cut-starts", m.cutStarts),
	}
	return morphFormat.Write(w, slices.Concat(m.morphs.Sections("morphs"), m.words.Sections("words"), arrays)...)
}

// ReadMorphModel loads what Write stored.
func ReadMorphModel(in *stream.Reader) (*MorphModel, error) {
	file, err := morphFormat.Load(in)
	if err != nil {
		return nil, err
	}
	m := &MorphModel{
		morphs:    vocab.Load(file, "morphs"),
		costs:     modelfile.Get[float32](file, "costs"),
		words:     vocab.Load(file, "words"),
		cuts:      modelfile.Get[uint8](file, "cuts"),
		cutStarts: modelfile.Get[uint32](file, "cut-starts"),
	}
	file.Check(m.consistent(), "bad analyses")
	return m, file.Err()
}

func (m *MorphModel) consistent() bool {
	if len(m.costs) != m.morphs.Len() || len(m.cutStarts) != m.words.Len()+1 ||
		!slices.IsSorted(m.cutStarts) || int(m.cutStarts[m.words.Len()]) != len(m.cuts) {
		return false
	}
	for word := range vocab.ID(m.words.Len()) {
		if cuts := m.cutsOf(word); len(cuts) > 0 && (!slices.IsSorted(cuts) || int(cuts[len(cuts)-1]) >= len(m.words.Bytes(word))) {
			return false
		}
	}
	return true
}

func (m *MorphModel) cutsOf(word vocab.ID) []uint8 {
	return m.cuts[m.cutStarts[word]:m.cutStarts[word+1]]
}

// Segmenter cuts words into morphs. Each goroutine needs its own.
type Segmenter struct {
	Model *MorphModel
	// KeepUnknown leaves whole the words not seen in training, as the 2012 paper does.
	KeepUnknown bool

	boundaries []int
	best       []path
	cuts       []uint8
}

// path is the cheapest series of morphs from a boundary to the end of the word.
type path struct {
	cost float32
	next int // the boundary after the first morph
}

// Append appends line with its words cut, so that AppendJoined gives it back.
func (s *Segmenter) Append(dst, line []byte) []byte { return rewriteTokens(dst, line, s.appendMorphs) }

func (s *Segmenter) appendMorphs(dst, word []byte) []byte {
	var cuts []uint8
	if id, known := s.Model.words.Find(word); known {
		cuts = s.Model.cutsOf(id)
	} else if !s.KeepUnknown && isWord(word) {
		cuts = s.viterbi(word)
	}
	start := 0
	for _, cut := range cuts {
		dst, start = append(append(dst, word[start:cut]...), joint+" "...), int(cut)
	}
	// A word that itself ends in @@ gets one more cut, lest it join the next.
	if dst = append(dst, word[start:]...); bytes.HasSuffix(word[start:], []byte(joint)) {
		dst = append(dst[:len(dst)-1], joint+" @"...)
	}
	return dst
}

// strayCost is the cost of a character that is no morph: more than any morph's.
const strayCost = 100

// viterbi finds the likeliest morphs of a new word.
func (s *Segmenter) viterbi(word []byte) []uint8 {
	s.boundaries = appendBoundaries(s.boundaries[:0], word)
	last := len(s.boundaries) - 1
	s.best = slices.Grow(s.best[:0], last+1)[:last+1]
	s.best[last] = path{}
	for start := last - 1; start >= 0; start-- {
		best := path{strayCost + s.best[start+1].cost, start + 1}
		for end := start + 1; end <= last; end++ {
			if id, ok := s.Model.morphs.Find(word[s.boundaries[start]:s.boundaries[end]]); ok && s.Model.costs[id]+s.best[end].cost < best.cost {
				best = path{s.Model.costs[id] + s.best[end].cost, end}
			}
		}
		s.best[start] = best
	}
	s.cuts = s.cuts[:0]
	for at := s.best[0].next; at < last; at = s.best[at].next {
		s.cuts = append(s.cuts, uint8(s.boundaries[at]))
	}
	return s.cuts
}

package morph

import (
	"bytes"
	"io"
	"math"
	"slices"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
	"phrasepipe/common/text/casing"
)

var compoundFormat = modelfile.Format{Kind: "compound-splitter", Version: 1}

// CompoundModel is how often each word occurs, in any case.
type CompoundModel struct {
	words  *vocab.Vocab // lowercased
	forms  *vocab.Vocab // under the same IDs, the commonest spellings
	counts []int64
}

// NewCompoundModel sums the counts of each word's spellings.
func NewCompoundModel(c *Counts) *CompoundModel {
	m := &CompoundModel{words: new(vocab.Vocab), forms: new(vocab.Vocab)}
	var commonest []vocab.ID
	for form := range vocab.ID(c.words.Len()) {
		id := m.words.Add(casing.AppendLower(nil, c.words.Bytes(form)))
		if int(id) == len(commonest) {
			commonest, m.counts = append(commonest, form), append(m.counts, 0)
		}
		if m.counts[id] += c.counts[form]; c.counts[form] > c.counts[commonest[id]] {
			commonest[id] = form
		}
	}
	for _, form := range commonest {
		m.forms.Add(c.words.Bytes(form))
	}
	return m
}

// Write stores the model.
func (m *CompoundModel) Write(w io.Writer) error {
	sections := append(m.words.Sections("words"), m.forms.Sections("forms")...)
	return compoundFormat.Write(w, append(sections, modelfile.Array("counts", m.counts))...)
}

// ReadCompoundModel loads what Write stored.
func ReadCompoundModel(in *stream.Reader) (*CompoundModel, error) {
	file, err := compoundFormat.Load(in)
	if err != nil {
		return nil, err
	}
	m := &CompoundModel{words: vocab.Load(file, "words"), forms: vocab.Load(file, "forms"), counts: modelfile.Get[int64](file, "counts")}
	file.Check(m.words.Len() == len(m.counts) && m.forms.Len() == len(m.counts), "bad counts")
	return m, file.Err()
}

// CompoundOptions say what may be split, and into what.
type CompoundOptions struct {
	MinLength int      // of a part, in characters
	MinCount  int64    // of a part
	MaxCount  int64    // a word as common as this stays whole; 0 for no limit
	Fillers   []string // letters that may stand between parts, and are dropped
}

// maxParts is more than any real compound has.
const maxParts = 8

// Splitter splits compounds. Each goroutine needs its own.
type Splitter struct {
	Model *CompoundModel
	CompoundOptions

	lower      []byte
	boundaries []int
	// best[i][n] is the best way to cover the word from boundary i with n parts.
	best [][maxParts + 1]covering
}

type covering struct {
	found    bool
	logCount float64  // summed over the parts
	first    vocab.ID // the first part
	next     int      // the boundary at which the second starts
}

// Append appends line with its compounds split.
func (s *Splitter) Append(dst, line []byte) []byte { return rewriteTokens(dst, line, s.appendParts) }

// appendParts picks the split whose parts' counts have the greatest geometric
// mean (Koehn and Knight's equation 1). The whole word competes as one part.
func (s *Splitter) appendParts(dst, word []byte) []byte {
	if len(word) < 2*s.MinLength || !isWord(word) {
		return append(dst, word...)
	}
	s.lower = casing.AppendLower(s.lower[:0], word)
	bestMean, parts := math.Inf(-1), 1
	if id, ok := s.Model.words.Find(s.lower); ok {
		if s.MaxCount > 0 && s.Model.counts[id] >= s.MaxCount {
			return append(dst, word...)
		}
		bestMean = math.Log(float64(s.Model.counts[id]))
	}
	s.cover()
	for n := 2; n <= maxParts; n++ {
		const tie = 1e-9
		if c := s.best[0][n]; c.found && c.logCount/float64(n) > bestMean+tie {
			bestMean, parts = c.logCount/float64(n), n
		}
	}
	if parts == 1 {
		return append(dst, word...)
	}
	for at := 0; parts > 0; at, parts = s.best[at][parts].next, parts-1 {
		dst = append(append(dst, s.Model.forms.Bytes(s.best[at][parts].first)...), ' ')
	}
	return dst[:len(dst)-1]
}

// cover fills in best, from the end of the word.
func (s *Splitter) cover() {
	s.boundaries = appendBoundaries(s.boundaries[:0], s.lower)
	last := len(s.boundaries) - 1
	s.best = slices.Grow(s.best[:0], last+1)[:last+1]
	clear(s.best)
	s.best[last][0].found = true
	for start := last - s.MinLength; start >= 0; start-- {
		for end := start + s.MinLength; end <= last; end++ {
			part, ok := s.Model.words.Find(s.lower[s.boundaries[start]:s.boundaries[end]])
			if !ok || s.Model.counts[part] < s.MinCount {
				continue
			}
			s.extend(start, part, end)
			for _, filler := range s.Fillers {
				next, ok := slices.BinarySearch(s.boundaries, s.boundaries[end]+len(filler))
				if ok && next < last && bytes.HasPrefix(s.lower[s.boundaries[end]:], []byte(filler)) {
					s.extend(start, part, next)
				}
			}
		}
	}
}

// extend tries part at start, before each covering from next.
func (s *Splitter) extend(start int, part vocab.ID, next int) {
	logCount := math.Log(float64(s.Model.counts[part]))
	for n, rest := range s.best[next][:maxParts] {
		if best := &s.best[start][n+1]; rest.found && (!best.found || logCount+rest.logCount > best.logCount) {
			*best = covering{true, logCount + rest.logCount, part, next}
		}
	}
}

package metric

import (
	"bytes"
	"fmt"
	"slices"
)

// The layout of an error rate's Stats.
const (
	errorEdits = iota
	errorReferenceLength
	errorRateSize
)

// distanceFunc counts the edits between two sentences, in memory of its own.
type distanceFunc func(hypothesis, reference []symbol) int

// errorRate is the edits to the nearest reference, per reference word.
type errorRate struct {
	normalization
	name        string
	newDistance func() distanceFunc
	// meanLength divides by the references' mean length, not the nearest one's.
	meanLength bool
}

func newTER(o Options) *errorRate {
	n := o.normalization("none", foldAll)
	if n.tercom = (tercom{o.TER.Normalized, o.TER.NoPunct, o.TER.AsianSupport}); o.TER.CaseSensitive {
		n.folding = keepCase
	}
	return &errorRate{n, "TER", func() distanceFunc { return new(shifter).edits }, true}
}

func newWER(o Options) *errorRate {
	return &errorRate{o.normalization("13a", keepCase), "mWER", func() distanceFunc { return new(levenshtein).distance }, false}
}

func newPER(o Options) *errorRate {
	return &errorRate{o.normalization("13a", keepCase), "mPER", func() distanceFunc { return new(bagOfWords).distance }, false}
}

func (e *errorRate) Name() string      { return e.name }
func (*errorRate) Size() int           { return errorRateSize }
func (*errorRate) LowerIsBetter() bool { return true }

func (e *errorRate) Signature() string {
	if e.name != "TER" {
		return e.normalization.Signature()
	}
	n := e.normalization
	if n.tokenizer == "none" {
		n.tokenizer = "tercom"
	}
	return n.Signature() + "|" + n.tercom.signature()
}

func (*errorRate) Score(total Stats) float64 {
	if total[errorReferenceLength] <= 0 {
		return 100 * min(total[errorEdits], 1)
	}
	return 100 * total[errorEdits] / total[errorReferenceLength]
}

func (*errorRate) Details(total Stats) string {
	return fmt.Sprintf("(edits = %.0f ref_len = %.0f)", total[errorEdits], total[errorReferenceLength])
}

func (e *errorRate) Prepare(references [][]string) Scorer {
	return newScorer(references, func() matcher { return &errorMatcher{e.newWordMatcher(), e.newDistance(), e.meanLength} })
}

type errorMatcher struct {
	wordMatcher
	distance   distanceFunc
	meanLength bool
}

// setReferences normalizes them twice, as sacreBLEU does. The second time splits the
// 's that the first has parted from a period.
func (m *errorMatcher) setReferences(references []string) {
	if m.tercom.normalized {
		references = slices.Clone(references)
		for i, reference := range references {
			references[i] = string(bytes.Join(m.split(reference), []byte(" ")))
		}
	}
	m.wordMatcher.setReferences(references)
}

func (m *errorMatcher) match(dst Stats, hypothesis string) {
	words := m.read(hypothesis)
	for i, reference := range m.references {
		edits, length := float64(m.distance(words, reference)), float64(len(reference))
		// The tie goes to the longer one, so that the references' order does not matter.
		if i == 0 || edits < dst[errorEdits] || edits == dst[errorEdits] && length > dst[errorReferenceLength] {
			dst[errorEdits], dst[errorReferenceLength] = edits, length
		}
	}
	if m.meanLength {
		dst[errorReferenceLength] = m.meanReferenceLength()
	}
}

// bagOfWords gives the position-independent distance of Tillmann et al. (1997).
type bagOfWords struct{ words ngramTable }

func (b *bagOfWords) distance(hypothesis, reference []symbol) int {
	var matches [1]float64
	b.words.set(1, reference)
	b.words.addMatches(matches[:], hypothesis, nil)
	return max(len(hypothesis), len(reference)) - int(matches[0])
}

// levenshtein computes edit distance 64 reference words at a time, with the bit
// vectors of Myers (1999), so that even a whole document on a line is quick.
type levenshtein struct {
	numbers               map[symbol]int32 // of the reference's words, from 1
	hypothesis, reference []int32
	positions             []uint64 // of each word in the current block
	carries               []int8   // differences along the last block's lower edge
}

func (l *levenshtein) distance(hypothesis, reference []symbol) int {
	l.number(hypothesis, reference)
	l.positions, l.carries = resize(l.positions, len(l.numbers)+1), resize(l.carries, len(hypothesis))
	for i := range l.carries {
		l.carries[i] = 1
	}
	for start := 0; start < len(reference); start += 64 {
		l.advance(l.reference[start:min(len(reference), start+64)])
	}
	distance := len(reference)
	for _, carry := range l.carries {
		distance += int(carry)
	}
	return distance
}

func (l *levenshtein) number(hypothesis, reference []symbol) {
	l.numbers, l.hypothesis, l.reference = make(map[symbol]int32, len(reference)), l.hypothesis[:0], l.reference[:0]
	for _, word := range reference {
		if l.numbers[word] == 0 {
			l.numbers[word] = int32(len(l.numbers) + 1)
		}
		l.reference = append(l.reference, l.numbers[word])
	}
	for _, word := range hypothesis {
		l.hypothesis = append(l.hypothesis, l.numbers[word])
	}
}

// advance moves the carries down past one block. The bits of plus and minus mark
// the cells that are one more or one less than the cell above.
func (l *levenshtein) advance(block []int32) {
	for i, word := range block {
		l.positions[word] |= 1 << i
	}
	plus, minus, last := ^uint64(0), uint64(0), len(block)-1
	for j, word := range l.hypothesis {
		carry := l.carries[j]
		carryPlus, carryMinus := uint64(max(carry, 0)), uint64(max(-carry, 0))
		vertical, equal := l.positions[word]|minus, l.positions[word]|carryMinus
		horizontal := (((equal & plus) + plus) ^ plus) | equal
		rises, falls := minus|^(horizontal|plus), plus&horizontal
		l.carries[j] = int8(rises>>last&1) - int8(falls>>last&1)
		rises, falls = rises<<1|carryPlus, falls<<1|carryMinus
		plus, minus = falls|^(vertical|rises), rises&vertical
	}
	for _, word := range block {
		l.positions[word] = 0
	}
}

package metric

import (
	"cmp"
	"fmt"
	"slices"

	"phrasepipe/common/sys/vocab"
	"phrasepipe/common/text/wordform"
	"phrasepipe/common/text/wordnet"
)

// The layout of METEOR's Stats.
const (
	meteorMatches = iota
	meteorChunks
	meteorLength
	meteorReferenceLength
	meteorSize
)

// meteorReach bounds how far from its expected place a word's match is sought,
// and meteorLookahead how much of a chunk is compared; both keep long lines linear.
const (
	meteorReach     = 150
	meteorLookahead = 8
)

// meteor is the metric of Banerjee and Lavie (2005).
type meteor struct {
	normalization
	language string
	stem     wordform.View    // nil for no stemming
	synonyms *wordnet.Lexicon // nil for none
}

func newMETEOR(o Options) (Reportable, error) {
	m := &meteor{normalization: o.normalization("13a", foldAll), language: cmp.Or(o.StemLang, "en")}
	var err error
	if m.language != "none" {
		if m.stem, err = wordform.Parse("stem:" + m.language); err != nil {
			return nil, err
		}
	}
	_, installed := wordnet.Installed()
	if o.WordNet != "none" && (o.WordNet != "" || installed && m.language == "en") {
		m.synonyms, err = wordnet.Open(o.WordNet)
	}
	return m, err
}

func (*meteor) Name() string        { return "METEOR" }
func (*meteor) Size() int           { return meteorSize }
func (*meteor) LowerIsBetter() bool { return false }

func (m *meteor) Signature() string {
	return fmt.Sprintf("%s|stem:%s|syn:%s", m.normalization.Signature(), m.language, yesOrNo(m.synonyms != nil))
}

func meteorParts(total Stats) (precision, recall, penalty float64) {
	fragmentation := ratio(total[meteorChunks], total[meteorMatches])
	return ratio(total[meteorMatches], total[meteorLength]), ratio(total[meteorMatches], total[meteorReferenceLength]),
		0.5 * fragmentation * fragmentation * fragmentation
}

func (*meteor) Score(total Stats) float64 {
	precision, recall, penalty := meteorParts(total)
	return 100 * ratio(10*precision*recall, recall+9*precision) * (1 - penalty)
}

func (*meteor) Details(total Stats) string {
	precision, recall, penalty := meteorParts(total)
	return fmt.Sprintf("(P = %.1f R = %.1f penalty = %.3f)", 100*precision, 100*recall, penalty)
}

func (m *meteor) Prepare(references [][]string) Scorer {
	return newScorer(references, func() matcher {
		return &meteorMatcher{metric: m, splitter: m.newSplitter(), known: map[symbol]*meteorWord{}, candidate: make(Stats, meteorSize)}
	})
}

type meteorWord struct {
	surface, stem symbol
	synsets       []wordnet.Synset
}

type meteorStage func(a, b *meteorWord) bool

// meteorStages each align words that the stages before have left.
var meteorStages = [...]meteorStage{
	func(a, b *meteorWord) bool { return a.surface == b.surface },
	func(a, b *meteorWord) bool { return a.stem == b.stem },
	func(a, b *meteorWord) bool {
		return slices.ContainsFunc(a.synsets, func(s wordnet.Synset) bool { return slices.Contains(b.synsets, s) })
	},
}

const unaligned = -1

type meteorMatcher struct {
	splitter
	metric                *meteor
	known                 map[symbol]*meteorWord
	references            [][]*meteorWord
	hypothesis, reference []*meteorWord
	links                 []int // a reference position for each hypothesis word
	taken                 []bool
	candidate             Stats
}

func (m *meteorMatcher) read(dst []*meteorWord, text string) []*meteorWord {
	for _, spelling := range m.split(text) {
		surface := vocab.Hash(spelling)
		word := m.known[surface]
		if word == nil {
			word = &meteorWord{surface: surface, stem: surface}
			if m.metric.stem != nil {
				word.stem = vocab.Hash(m.metric.stem.Append(nil, spelling))
			}
			if m.metric.synonyms != nil {
				word.synsets = m.metric.synonyms.Synsets(nil, spelling)
			}
			m.known[surface] = word
		}
		dst = append(dst, word)
	}
	return dst
}

func (m *meteorMatcher) setReferences(references []string) {
	m.references = m.references[:0]
	for _, text := range references {
		m.references = append(m.references, m.read(nil, text))
	}
}

func (m *meteorMatcher) match(dst Stats, text string) {
	m.hypothesis = m.read(m.hypothesis[:0], text)
	keepBestReference(dst, m.candidate, m.metric, len(m.references), func(r int) {
		m.align(m.references[r])
		m.candidate[meteorLength], m.candidate[meteorReferenceLength] = float64(len(m.hypothesis)), float64(len(m.reference))
		for i, j := range m.links {
			if j == unaligned {
				continue
			}
			m.candidate[meteorMatches]++
			if !m.continuesChunk(i, j) {
				m.candidate[meteorChunks]++
			}
		}
	})
}

func (m *meteorMatcher) continuesChunk(i, j int) bool { return i > 0 && j > 0 && m.links[i-1] == j-1 }

// align links words one to one. To keep chunks few, each stage first links the
// words that have a matching neighbour, and then the rest.
func (m *meteorMatcher) align(reference []*meteorWord) {
	m.reference, m.taken, m.links = reference, resize(m.taken, len(reference)), resize(m.links, len(m.hypothesis))
	for i := range m.links {
		m.links[i] = unaligned
	}
	for _, same := range meteorStages {
		for _, shortest := range [...]int{2, 1} {
			for i := range m.hypothesis {
				if m.links[i] == unaligned {
					m.link(i, same, shortest)
				}
			}
		}
	}
}

// link gives word i the free match that lies in the longest chunk, if that is
// long enough, and among those the one nearest to the diagonal.
func (m *meteorMatcher) link(i int, same meteorStage, shortest int) {
	expected := i * len(m.reference) / len(m.hypothesis)
	best, longest := unaligned, 0
	for j := max(0, expected-meteorReach); j < min(len(m.reference), expected+meteorReach); j++ {
		if m.taken[j] || !same(m.hypothesis[i], m.reference[j]) {
			continue
		}
		if length := m.chunkLength(i, j, same); cmp.Or(length-longest, abs(best-expected)-abs(j-expected)) > 0 {
			best, longest = j, length
		}
	}
	if longest >= shortest {
		m.links[i], m.taken[best] = best, true
	}
}

func (m *meteorMatcher) chunkLength(i, j int, same meteorStage) int {
	length, limit := 1, min(meteorLookahead, len(m.hypothesis)-i, len(m.reference)-j)
	for ; length < limit; length++ {
		link := m.links[i+length]
		if link != j+length && (link != unaligned || m.taken[j+length] || !same(m.hypothesis[i+length], m.reference[j+length])) {
			break
		}
	}
	if m.continuesChunk(i, j) {
		length += meteorLookahead
	}
	return length
}

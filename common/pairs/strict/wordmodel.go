package strict

import (
	"math"
	"unicode/utf8"

	"phrasepipe/common/sys/vocab"
)

// wordModel is the probability of a word in one language: its frequency, smoothed
// by how likely the language is to spell a new word that way.
type wordModel struct {
	counts       []uint32 // by word: the sentences that have it
	total, kinds float64
	spelling     spellingModel
}

func newWordModel(words int) *wordModel {
	return &wordModel{counts: make([]uint32, words), spelling: newSpellingModel(spellingOrder, words)}
}

// estimate follows the setting of the counts.
func (m *wordModel) estimate(words *vocab.Vocab) {
	m.total, m.kinds = 0, 0
	m.spelling.reset()
	for id, count := range m.counts {
		if count > 0 {
			m.total, m.kinds = m.total+float64(count), m.kinds+1
			m.spelling.add(words.Bytes(vocab.ID(id)))
		}
	}
	m.spelling.finish()
}

// logProb scores a word, whose id is unknown if the sample lacks it. If the word's
// own sentence was counted, it is left out again, or it would vouch for itself.
func (m *wordModel) logProb(spelling []byte, id vocab.ID, counted bool) float64 {
	const discount = 0.7 // absolute discounting (Ney, Essen and Kneser 1994)
	count := 0.0
	if id != unknown {
		count = float64(m.counts[id])
	}
	spelt := count > 0
	if counted {
		count--
	}
	asNew := math.Log(discount*m.kinds+1) + m.spelling.logProb(spelling, spelt)
	if count > 0 {
		asNew = logSum(math.Log(count-discount), asNew)
	}
	return asNew - math.Log(m.total+1)
}

func logSum(a, b float64) float64 { return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b))) }

const (
	unknown       = ^vocab.ID(0)
	spellingOrder = 4
	wordEdge      = ' '
)

// spellingModel is a character n-gram model of different words, each counted once.
// Counts share slots by their hash, so that its size is fixed.
type spellingModel struct {
	order             int
	counts            []uint32
	words, characters float64
	alphabet          float64
	// prior is how many counts the shorter history is worth. It grows with the alphabet.
	prior float64
	// slack is the probability kept for characters of any script.
	slack float64
}

func newSpellingModel(order, words int) spellingModel {
	slots := 1 << 12
	for slots < min(8*order*words, 1<<19) {
		slots *= 2
	}
	return spellingModel{order: order, counts: make([]uint32, slots)}
}

func (m *spellingModel) reset() {
	clear(m.counts)
	m.words, m.characters, m.alphabet = 0, 0, 0
}

func (m *spellingModel) slot(hash uint64) *uint32 { return &m.counts[hash>>32&uint64(len(m.counts)-1)] }

// grams holds the hashes of the n-grams that end at a character, by n-1.
type grams [spellingOrder]uint64

func (g *grams) advance(r rune) {
	for n := len(g) - 1; n > 0; n-- {
		g[n] = (g[n-1] ^ g[n-1]>>29 + uint64(r)) * 0x9e3779b97f4a7c15
	}
	g[0] = uint64(r+1) * 0xd6e8feb86659fd93
}

// next gives a word's characters, and then its edge.
func next(spelling []byte) (r rune, rest []byte) {
	if len(spelling) == 0 {
		return wordEdge, nil
	}
	r, size := utf8.DecodeRune(spelling)
	return r, spelling[size:]
}

func (m *spellingModel) add(spelling []byte) {
	var g grams
	g.advance(wordEdge)
	m.words++
	for r, length := rune(0), 2; r != wordEdge; length++ {
		r, spelling = next(spelling)
		g.advance(r)
		for n := range min(m.order, length) {
			*m.slot(g[n])++
		}
		if m.characters++; *m.slot(g[0]) == 1 {
			m.alphabet++
		}
	}
}

func (m *spellingModel) finish() { m.prior = math.Sqrt(m.alphabet + 1) }

// logProb leaves the word's own n-grams out, if it was added.
func (m *spellingModel) logProb(spelling []byte, added bool) (logProb float64) {
	const anyCharacter = 1.0 / 2000
	own, characters := 0.0, m.characters
	if added {
		own, characters = 1, characters-float64(utf8.RuneCount(spelling)+1)
	}
	var g grams
	g.advance(wordEdge)
	history, product := [spellingOrder]float64{m.words - own}, 1.0
	for r, length := rune(0), 2; r != wordEdge; length++ {
		r, spelling = next(spelling)
		g.advance(r)
		var counts [spellingOrder]float64
		counts[0] = max(float64(*m.slot(g[0]))-own, 0)
		p := (counts[0] + (m.alphabet+1)*anyCharacter) / (characters + m.alphabet + 1)
		for n := 1; n < min(m.order, length); n++ {
			counts[n] = min(max(float64(*m.slot(g[n]))-own, 0), history[n-1], counts[n-1])
			p = (counts[n] + m.prior*p) / (history[n-1] + m.prior)
		}
		if history, product = counts, product*((1-m.slack)*p+m.slack*anyCharacter); product < 1e-200 {
			logProb, product = logProb+math.Log(product), 1
		}
	}
	return logProb + math.Log(product)
}

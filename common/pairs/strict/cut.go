package strict

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"unicode/utf8"

	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/vocab"
)

// cutModel tells whether a side has been cut short. It learns to tell the corpus's
// pairs from copies of them that it has cut itself.
type cutModel struct {
	*sample
	partners [2]*partners // of each side's terms
	// endings counts the pairs by the ending of each side, and of both.
	endings map[[2]uint64]int
	// suffixes sums the uses of words by their last letters, to speak for rare words.
	suffixes [2]map[string]wordUse
	lengths  [2]*lengthModel
	networks [2]network
}

func suffixOf(spelling []byte) string { return string(spelling[max(0, len(spelling)-3):]) }

const (
	// anyEnding stands for the side that is not looked at.
	anyEnding = 1
	// shortest is the fewest bytes of a text in which a cut can be told from brevity.
	shortest = 24
)

func learnCuts(s *sample, threads int) (*cutModel, error) {
	m := &cutModel{sample: s, endings: map[[2]uint64]int{}}
	var p pair
	var index [2]termIndex
	for _, texts := range s.texts {
		p.read(texts[0], texts[1])
		index[0].add(&p[0])
		index[1].add(&p[1])
		m.endings[[2]uint64{p[0].ending, p[1].ending}]++
		m.endings[[2]uint64{p[0].ending, anyEnding}]++
		m.endings[[2]uint64{anyEnding, p[1].ending}]++
	}
	m.partners = [2]*partners{learnPartners(&index[0], &index[1]), learnPartners(&index[1], &index[0])}
	return m, parallel.For(threads, len(m.networks), func(_, side int) error {
		m.lengths[side] = learnLengths(&index[1-side], &index[side])
		m.suffixes[side] = map[string]wordUse{}
		for id, use := range s.sides[side].uses {
			suffix := suffixOf(s.words.Bytes(vocab.ID(id)))
			sum := m.suffixes[side][suffix]
			m.suffixes[side][suffix] = wordUse{all: sum.all + use.all, last: sum.last + use.last}
		}
		random := rand.New(rand.NewPCG(1, uint64(side)))
		m.networks[side].train(m.examples(side, random), random)
		return nil
	})
}

func (m *cutModel) examples(side int, random *rand.Rand) (examples []example) {
	const mostPairs = 10000
	var whole pair
	var cut sentence
	for _, i := range random.Perm(len(m.texts))[:min(len(m.texts), mostPairs)] {
		texts := m.texts[i]
		whole.read(texts[0], texts[1])
		examples = append(examples, example{m.describe(&whole[side], &whole[1-side], side, &whole), 0})
		if short := cutShort(texts[side], random); len(short) > 0 {
			if cut.read(short); len(cut.words) > 0 {
				examples = append(examples, example{m.describe(&cut, &whole[1-side], side, &whole), 1})
			}
		}
	}
	return examples
}

// cutShort keeps a quarter to two thirds of a text, mostly up to a space, and
// sometimes with its last sign. It leaves a text of a few words alone.
func cutShort(text []byte, random *rand.Rand) []byte {
	if len(text) < shortest {
		return nil
	}
	end := int(float64(len(text)) * (0.25 + 0.42*random.Float64()))
	for !utf8.RuneStart(text[end]) {
		end--
	}
	if space := bytes.LastIndexByte(text[:min(end+3, len(text))], ' '); space > end/2 && random.IntN(8) > 0 {
		end = space
	}
	short := slices.Clone(text[:end])
	if last, size := utf8.DecodeLastRune(text); random.IntN(10) == 0 && bytes.ContainsRune([]byte(".!?。"), last) {
		short = append(short, text[len(text)-size:]...)
	}
	return short
}

// describe gives the features of this side. counted is the pair as the sample has it,
// whose counts are left out, or nil.
func (m *cutModel) describe(this, other *sentence, side int, counted *pair) features {
	use, suffix := m.use(side, this.lastWord), m.suffixes[side][suffixOf(this.lastWord.spelling)]
	var own wordUse
	var wholeThis, wholeOther *sentence
	if counted != nil {
		wholeThis, wholeOther, own.all = &counted[side], &counted[1-side], min(use.all, 1)
		if this.lastWord.hash == wholeThis.lastWord.hash {
			own.last = min(use.last, 1)
		}
	}
	lastRate := func(u wordUse) float64 { return (float64(u.last-own.last) + 0.3) / float64(u.all-own.all+2) }
	var both, given [2]uint64
	both[side], both[1-side], given[side], given[1-side] = this.ending, other.ending, anyEnding, other.ending
	lacks, has := m.partners[1-side].cover(other, this, wholeThis), m.partners[side].cover(this, other, wholeOther)
	log := func(x float64) float32 { return float32(math.Log(x)) }
	return features{
		log(float64(this.characters+3) / float64(other.characters+3)),
		log(float64(len(this.terms)+1) / float64(len(other.terms)+1)),
		log(float64(other.characters + 3)),
		log(lastRate(use)),
		log(float64(use.all - own.all + 1)),
		log(float64(len(this.lastWord.spelling) + 1)),
		log(float64(m.endings[both]+2) / float64(m.endings[given]+10)),
		float32(min(this.ending, 1)),
		float32(min(other.ending, 1)),
		log(float64(lacks.missing + 1)),
		lacks.missing / (lacks.expected + 1),
		lacks.worst,
		log(float64(lacks.missingLate + 1)),
		log(float64(lacks.tail + 1)),
		has.missing / (has.expected + 1),
		log(float64(has.expected + 1)),
		(lacks.foundLate + 0.5) / (lacks.expected - lacks.missing + 1),
		lacks.reach,
		log(float64(this.tokens+1) / float64(other.tokens+1)),
		log(lastRate(suffix)),
		log(float64(this.characters+3) / (m.lengths[side].predict(other) + 3)),
		log(float64(suffix.all - own.all + 1)), // a word cut in two has a rare end
		log(float64(len(this.words) + 1)),
	}
}

// logOdds is how much likelier a side is among the cut ones than in the corpus.
func (m *cutModel) logOdds(p *pair, side int, sampled bool) float32 {
	if len(p[1-side].text) < shortest {
		return 0
	}
	var counted *pair
	if sampled {
		counted = p
	}
	f := m.describe(&p[side], &p[1-side], side, counted)
	return m.networks[side].score(&f)
}

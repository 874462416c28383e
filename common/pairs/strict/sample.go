package strict

import (
	"bytes"
	"math"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/vocab"
)

// The sample has a fixed size, so that the time and memory to learn do not grow
// with the corpus, and the result does not depend on --memory.
const (
	sampleBytes = 3 << 20
	samplePairs = 30000
	sampleWords = 120000
)

// sample is the different pairs to learn from.
type sample struct {
	texts [][2][]byte
	keys  vocab.KeySet
	words vocab.Vocab // of both sides
	sides [2]sampledSide
	// numbersAlone counts the pairs that have a numberAlone.
	numbersAlone int
}

type sampledSide struct {
	// keys number the different sentences, and unshared has their words that the other side lacks.
	keys     vocab.KeySet
	unshared [][]vocab.ID
	uses     []wordUse // by word
}

// wordUse counts the pairs that have a word on this side; on both sides; and as this side's last.
type wordUse struct{ all, shared, last uint32 }

// drawSample chooses lines by their hash, and so evenly from all of the corpus.
func drawSample(lines *spill.Lines, size int64) (*sample, error) {
	const longestLine = 4096
	s, share := &sample{}, min(1, sampleBytes/float64(size), samplePairs/float64(lines.Len()))
	var p pair
	return s, lines.Each(func(line []byte, _ int) error {
		if len(line) > longestLine || float64(vocab.Hash(line)) > share*math.MaxUint64 || s.words.Len() > sampleWords {
			return nil
		}
		sides, err := corpus.SplitPair(line)
		p.read(sides.Source, sides.Target)
		if p[0].key != p[1].key && p[0].key != 0 && p[1].key != 0 && !p.hasMojibake() {
			s.add(&p)
		}
		return err
	})
}

func (s *sample) add(p *pair) {
	if _, isNew := s.keys.Add(p.key()); !isNew {
		return
	}
	s.texts = append(s.texts, [2][]byte{bytes.Clone(p[0].text), bytes.Clone(p[1].text)})
	if compareNumbers(p) == numberAlone {
		s.numbersAlone++
	}
	for side := range p {
		to, unshared := &s.sides[side], make([]vocab.ID, 0, len(p[side].words))
		for _, w := range p[side].words {
			id := s.words.Add(w.spelling)
			to.uses = append(to.uses, make([]wordUse, s.words.Len()-len(to.uses))...)
			use := &to.uses[id]
			if use.all++; w.shared {
				use.shared++
			} else {
				unshared = append(unshared, id)
			}
			if w.hash == p[side].lastWord.hash {
				use.last++
			}
		}
		if _, isNew := to.keys.Add(p[side].key); isNew {
			to.unshared = append(to.unshared, unshared)
		}
	}
}

func (s *sample) use(side int, w word) wordUse {
	if id, known := s.words.Find(w.spelling); known && int(id) < len(s.sides[side].uses) {
		return s.sides[side].uses[id]
	}
	return wordUse{}
}

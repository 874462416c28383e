package attention

import (
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/text/subword"
)

// Scores are the natural log probabilities of a translation given its source,
// read from the left and from the right, and of the source given the translation.
type Scores [len(tasks)]float64

// Scorer scores lists of translations, on one goroutine.
type Scorer struct {
	model   *Model
	cutters [2]subword.Cutter
	pass    pass
	batch   batch

	source  []piece
	pending []pending
	logs    []float64
}

// pending is a sentence in the batch: the score that it adds to, and how many predictions it has.
type pending struct {
	score *float64
	count int
}

// NewScorer makes a scorer for one goroutine.
func (m *Model) NewScorer() *Scorer {
	return &Scorer{model: m, cutters: [2]subword.Cutter{m.cutter(source), m.cutter(target)}, pass: pass{network: m.network}}
}

// AppendWord adds the pieces of a word of a translation.
func (s *Scorer) AppendWord(dst []uint32, word []byte) []uint32 {
	return s.cutters[target].Append(dst, word)
}

// batchRows keeps a batch's matrices in the processor's cache.
const batchRows = 480

// Score scores translations of one sentence. They share its encoding, and the
// work on their common beginnings and endings, but do not affect each other's scores.
func (s *Scorer) Score(sentence []byte, translations [][]uint32) []Scores {
	s.source = s.source[:0]
	for word, rest := corpus.NextToken(sentence); len(word) > 0; word, rest = corpus.NextToken(rest) {
		s.source = s.cutters[source].Append(s.source, word)
	}
	scores, order := make([]Scores, len(translations)), make([]int, len(translations))
	for i := range order {
		order[i] = i
	}
	s.batch.reset(s.model.end())
	for _, t := range tasks {
		// Sorting keeps those that share most in the same batch.
		slices.SortFunc(order, func(a, b int) int { return compare(translations[a], translations[b], t.rightToLeft) })
		var given []piece
		for _, i := range order {
			parts := partsOf(s.source, translations[i])
			for p := range parts {
				sides := [2][]piece{part(s.source, p, parts), part(translations[i], p, parts)}
				if len(s.pending) == 0 || !slices.Equal(given, sides[t.output.other()]) {
					given = sides[t.output.other()]
					s.batch.encode(given, t.output.other())
				}
				s.batch.decode(t, len(s.batch.whole)-1, sides[t.output], true)
				s.pending = append(s.pending, pending{&scores[i][t.number], len(sides[t.output]) + 1})
				if max(len(s.batch.encoded), len(s.batch.decoded)) >= batchRows {
					s.flush()
				}
			}
		}
		s.flush()
	}
	return scores
}

func compare(a, b []piece, fromEnd bool) int {
	if !fromEnd {
		return slices.Compare(a, b)
	}
	for i := 1; i <= min(len(a), len(b)); i++ {
		if x, y := a[len(a)-i], b[len(b)-i]; x != y {
			return int(x) - int(y)
		}
	}
	return len(a) - len(b)
}

func (s *Scorer) flush() {
	if len(s.pending) == 0 {
		return
	}
	s.logs = s.pass.predict(s.logs[:0], &s.batch)
	logs := s.logs
	for _, p := range s.pending {
		for _, log := range logs[:p.count] {
			*p.score += log
		}
		logs = logs[p.count:]
	}
	s.pending = s.pending[:0]
	s.batch.reset(s.model.end())
}

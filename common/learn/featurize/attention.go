package featurize

import (
	"slices"

	"phrasepipe/common/learn/attention"
)

// Attention adds the attention model's scores, and the number of subwords that the
// first two are sums over.
func Attention(model *attention.Model) Step {
	return func() func(*List) error {
		scorer := model.NewScorer()
		var words, translations [][]uint32
		return func(l *List) error {
			words = mapWords(words, l, func(word []byte) []uint32 { return scorer.AppendWord(nil, word) })
			return l.eachSource("--attention", func(source []byte, hyps []int) error {
				translations = slices.Grow(translations[:0], len(hyps))[:len(hyps)]
				for i, hyp := range hyps {
					translations[i] = translations[i][:0]
					for _, id := range l.Target(hyp) {
						translations[i] = append(translations[i], words[id]...)
					}
				}
				for i, scores := range scorer.Score(source, translations) {
					l.set(hyps[i], "Attention", append(scores[:], float64(len(translations[i])))...)
				}
				return nil
			})
		}
	}
}

package featurize

import (
	"math"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/sparse"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/text/tagger"
	"phrasepipe/common/text/wordform"
)

// LanguageModel is an extra model of the target language.
type LanguageModel struct {
	Name    string
	Model   *ngram.Model
	View    wordform.View // of the words that it was trained on; nil for the surface
	Reverse bool          // it was trained on text read from right to left
}

// dropped marks a word that a view leaves out.
const dropped = math.MaxUint32

// Step adds the natural log probability of each hypothesis, with its end.
func (m LanguageModel) Step() func(*List) error {
	var words []ngram.Word
	var spelling []byte
	// The hypotheses of a list have most of their n-grams in common.
	type transition struct {
		from, to ngram.State
		word     ngram.Word // plus 1
		log10    float32
	}
	const cacheBits = 11
	var cache [1 << cacheBits]transition
	score := func(state ngram.State, word ngram.Word) (float32, ngram.State) {
		known := &cache[(uint64(state)<<32|uint64(word))*0x9e3779b97f4a7c15>>(64-cacheBits)]
		if known.from != state || known.word != word+1 {
			known.from, known.word = state, word+1
			known.log10, known.to = m.Model.Score(state, word)
		}
		return known.log10, known.to
	}
	return func(l *List) error {
		words = mapWords(words, l, func(word []byte) ngram.Word {
			if m.View == nil {
				return m.Model.Word(word)
			}
			if spelling = m.View.Append(spelling[:0], word); len(spelling) == 0 {
				return dropped
			}
			return m.Model.Word(spelling)
		})
		for hyp := range l.Hyps {
			target, state, sum := l.Target(hyp), m.Model.BeginState(), 0.0
			var log10 float32
			for i := range target {
				if m.Reverse {
					i = len(target) - 1 - i
				}
				if word := words[target[i]]; word != dropped {
					log10, state = score(state, word)
					sum += float64(log10)
				}
			}
			log10, _ = score(state, m.Model.EndOfSentence())
			l.set(hyp, m.Name, (sum+float64(log10))*math.Ln10)
		}
		return nil
	}
}

// Length adds a hypothesis's words, and the log of their ratio to the source's
// with its square, from which a linear model can make a preferred ratio.
func Length() func(*List) error {
	return func(l *List) error {
		return l.eachSource("the length feature", func(source []byte, hyps []int) error {
			sourceLength := float64(corpus.CountTokens(source))
			for _, hyp := range hyps {
				length := float64(len(l.Target(hyp)))
				ratio := math.Log((length + 1) / (sourceLength + 1))
				l.set(hyp, "Length", length, ratio, ratio*ratio)
			}
			return nil
		})
	}
}

// Tags adds each word's tag from a tagger.
func Tags(model *tagger.Model) Step {
	return func() func(*List) error { return addTags(model.NewTagger().AppendTags) }
}

// ViewTags adds each word's view, such as its class, as its tag. A word that the
// view drops is its own tag.
func ViewTags(v wordform.View) Step {
	return func() func(*List) error {
		return addTags(func(dst, text []byte) []byte {
			for word, rest := corpus.NextToken(text); len(word) > 0; word, rest = corpus.NextToken(rest) {
				start := len(dst)
				if dst = v.Append(dst, word); len(dst) == start {
					dst = append(dst, word...)
				}
				dst = append(dst, ' ')
			}
			return dst[:max(0, len(dst)-1)]
		})
	}
}

func addTags(appendTags func(dst, text []byte) []byte) func(*List) error {
	var tags []byte
	return func(l *List) error {
		for i := range l.Hyps {
			tags = appendTags(tags[:0], sparse.Bytes(l.Hyps[i].Text))
			l.Hyps[i].Extra.SetString(sparse.TagsField, string(tags))
		}
		return nil
	}
}

// Sparse spells out the templates' features, for programs other than rerank.
func Sparse(set sparse.Set) Step {
	return func() func(*List) error {
		extractor := sparse.Extractor{Set: set, Named: true}
		return func(l *List) error {
			features, err := extractor.Extract(l.List)
			if err != nil {
				return err
			}
			fresh := make(map[string]bool, len(features.Names))
			for _, name := range features.Names {
				fresh[name] = true
			}
			for i := range l.Hyps {
				h := &l.Hyps[i]
				h.Sparse = slices.DeleteFunc(h.Sparse, func(s kbest.Sparse) bool { return fresh[s.Name] })
				features.Each(i, func(position uint32, value float64) {
					h.Sparse = append(h.Sparse, kbest.Sparse{Name: features.Names[position], Value: value})
				})
			}
			return nil
		}
	}
}

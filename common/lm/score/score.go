// Package score rates sentences with a language model and reports the results.
package score

import (
	"math"
	"sync/atomic"

	"phrasepipe/common/corpus"
	"phrasepipe/common/lm"
	"phrasepipe/common/lm/arpa"
)

// Markers says where a sentence's <s> and </s> come from.
type Markers string

// The choices of Markers.
const (
	AddMarkers   Markers = "add"
	NoMarkers    Markers = "none"
	GivenMarkers Markers = "given" // <s>, </s> and <unk> in the text are markers
)

// Token is one scored word, or </s>.
type Token struct {
	Text   []byte
	Word   lm.Word
	Log10  float32
	Length int // of the n-gram used
}

// Sentence is the result for one line. Reusing it saves allocation.
type Sentence struct {
	Tokens       []Token
	Log10        float64
	Unknown      int
	UnknownLog10 float64 // the unknown words' part of Log10
}

var endText = []byte(arpa.End)

// Score rates a line of text.
func (s *Sentence) Score(model *lm.Model, text []byte, markers Markers) {
	*s = Sentence{Tokens: s.Tokens[:0]}
	lookup := model.Word
	if markers == GivenMarkers {
		lookup = model.Lookup
	}
	for word, rest := corpus.NextToken(text); len(word) > 0; word, rest = corpus.NextToken(rest) {
		s.Tokens = append(s.Tokens, Token{Text: word, Word: lookup(word)})
	}
	var state lm.State
	if markers == AddMarkers {
		state = model.BeginState()
		s.Tokens = append(s.Tokens, Token{Text: endText, Word: model.EndOfSentence()})
	}
	for i := range s.Tokens {
		t := &s.Tokens[i]
		t.Log10, state, t.Length = model.Match(state, t.Word)
		s.Log10 += float64(t.Log10)
		if t.Word == model.Unknown() {
			s.Unknown++
			s.UnknownLog10 += float64(t.Log10)
		}
	}
}

// Summary adds up sentences, from any goroutine. It sums in fixed point, so that
// their order does not matter.
type Summary struct {
	sentences, tokens, unknown atomic.Int64
	log10, knownLog10          atomic.Int64
}

const fixedPoint = 1 << 22

// Add counts a sentence.
func (s *Summary) Add(sentence *Sentence) {
	s.sentences.Add(1)
	s.tokens.Add(int64(len(sentence.Tokens)))
	s.unknown.Add(int64(sentence.Unknown))
	s.log10.Add(int64(math.Round(sentence.Log10 * fixedPoint)))
	s.knownLog10.Add(int64(math.Round((sentence.Log10 - sentence.UnknownLog10) * fixedPoint)))
}

// Log10 is the log10 probability of all the sentences.
func (s *Summary) Log10() float64 { return float64(s.log10.Load()) / fixedPoint }

// Perplexity is per token, with </s> and unknown words.
func (s *Summary) Perplexity() float64 { return perplexity(s.Log10(), int(s.tokens.Load())) }

// KnownPerplexity leaves out the unknown words' own scores.
func (s *Summary) KnownPerplexity() float64 {
	return perplexity(float64(s.knownLog10.Load())/fixedPoint, int(s.tokens.Load()-s.unknown.Load()))
}

func perplexity(log10 float64, tokens int) float64 {
	return min(math.Pow(10, -perToken(log10, tokens)), math.MaxFloat64)
}

// perToken is 0 where there are no tokens.
func perToken(total float64, tokens int) float64 { return total / float64(max(tokens, 1)) }

// Package perplexity rates sentences with a language model and reports the results.
package perplexity

import (
	"math"
	"sync/atomic"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/ngram"
)

// Markers says where a sentence's <s> and </s> come from.
type Markers string

// The choices of Markers.
const (
	AddMarkers   Markers = "add"
	NoMarkers    Markers = "none"
	GivenMarkers Markers = "given" // <s>, </s> and <unk> in the text are markers
)

// Sentence is the result for one line.
type Sentence struct {
	Tokens       []ngram.Query // its words, and any </s>
	Spellings    [][]byte      // beside Tokens
	Log10        float64
	Unknown      int
	UnknownLog10 float64 // the unknown words' part of Log10
}

// Scorer rates lines of text, many at once. It is for one goroutine.
type Scorer struct {
	Model   *ngram.Model
	Markers Markers

	tokens    []ngram.Query
	spellings [][]byte
	queries   [][]ngram.Query
	sentences []Sentence
}

var endSpelling = []byte(arpa.End)

// Score returns results that last until it is called again.
func (s *Scorer) Score(lines [][]byte) []Sentence {
	s.tokens, s.spellings, s.queries, s.sentences = s.tokens[:0], s.spellings[:0], s.queries[:0], s.sentences[:0]
	for _, line := range lines {
		from := len(s.tokens)
		s.appendTokens(line)
		s.queries = append(s.queries, s.tokens[from:])
		s.sentences = append(s.sentences, Sentence{Tokens: s.tokens[from:], Spellings: s.spellings[from:]})
	}
	var start ngram.State
	if s.Markers == AddMarkers {
		start = s.Model.BeginState()
	}
	s.Model.ScoreAll(start, s.queries)
	for i := range s.sentences {
		s.sentences[i].sum(s.Model.Unknown())
	}
	return s.sentences
}

func (s *Scorer) appendTokens(line []byte) {
	for word, rest := corpus.NextToken(line); len(word) > 0; word, rest = corpus.NextToken(rest) {
		s.spellings = append(s.spellings, word)
		if s.Markers != GivenMarkers {
			word = arpa.Escape(word)
		}
		s.tokens = append(s.tokens, ngram.Query{Word: s.Model.Lookup(word)})
	}
	if s.Markers == AddMarkers {
		s.spellings = append(s.spellings, endSpelling)
		s.tokens = append(s.tokens, ngram.Query{Word: s.Model.EndOfSentence()})
	}
}

func (s *Sentence) sum(unknown ngram.Word) {
	for _, t := range s.Tokens {
		s.Log10 += float64(t.Log10)
		if t.Word == unknown {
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

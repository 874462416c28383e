package mix

import (
	"errors"
	"math"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Fit finds the weights that minimize the perplexity of a text, by EM (Jelinek
// and Mercer 1980). The likelihood is concave, so the start does not matter.
func (m *Mixture) Fit(dev *stream.Reader) ([]float64, error) {
	const maxRounds, tolerance = 2000, 1e-7
	probs, err := m.predictText(dev)
	if err != nil {
		return nil, err
	}
	weights := Normalize(slices.Repeat([]float64{1}, len(m.components)))
	for range maxRounds {
		previous := weights
		weights = improve(weights, probs)
		if slices.EqualFunc(previous, weights, func(a, b float64) bool { return math.Abs(a-b) < tolerance }) {
			break
		}
	}
	return weights, nil
}

// predictText lists each component's probability of each token, token by token.
func (m *Mixture) predictText(in *stream.Reader) (probs []float64, err error) {
	states := make([]ngram.State, len(m.components))
	predict := func(word vocab.ID) {
		for i := range m.components {
			var prob float64
			prob, states[i] = m.components[i].predict(states[i], word)
			probs = append(probs, max(prob, math.SmallestNonzeroFloat32)) // a token that none can give favours none
		}
	}
	err = in.Each(func(line []byte) error {
		for i, c := range m.components {
			states[i] = c.BeginState()
		}
		for token, rest := corpus.NextToken(line); len(token) > 0; token, rest = corpus.NextToken(rest) {
			word, ok := m.words.Find(arpa.Escape(token))
			if !ok {
				word = unknown
			}
			predict(word)
		}
		predict(end)
		return nil
	})
	if err == nil && len(probs) == 0 {
		err = stream.At(in.Name(), 0, errors.New("there is no text to fit the weights on; give some sentences like those to be scored"))
	}
	return probs, err
}

// improve gives each component its expected share of the tokens.
func improve(weights, probs []float64) []float64 {
	shares := make([]float64, len(weights))
	for token := range slices.Chunk(probs, len(weights)) {
		mixed := 0.0
		for i, prob := range token {
			mixed += weights[i] * prob
		}
		for i, prob := range token {
			shares[i] += weights[i] * prob / mixed
		}
	}
	return Normalize(shares)
}

// Normalize scales weights, in place, to sum to 1.
func Normalize(weights []float64) []float64 {
	sum := 0.0
	for _, weight := range weights {
		sum += weight
	}
	for i := range weights {
		weights[i] /= sum
	}
	return weights
}

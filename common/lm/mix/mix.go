// Package mix interpolates language models linearly (NAIST 2012, section 2.3) and
// writes the mixture as one backoff model, in the manner of SRILM.
//
// The mixture lists every n-gram of every component with its exact mixed
// probability, and its backoffs make each context sum to 1. A component gives no
// probability to a word that only the others know: its <unk> stays with <unk>.
package mix

import (
	"math"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/vocab"
)

// Mixture is some models and the union of their vocabularies.
type Mixture struct {
	components []component
	words      vocab.Vocab
	order      int
}

type component struct {
	*ngram.Model
	own   []ngram.Word // by word of the mixture
	mixed []vocab.ID   // by its own word
}

// The markers' ids in the mixture.
const (
	unknown vocab.ID = iota
	begin
	end
)

// New prepares to mix models, whose orders and vocabularies may differ. Each
// must be Listable.
func New(models []*ngram.Model) *Mixture {
	m := &Mixture{components: make([]component, len(models))}
	for _, marker := range [...]string{unknown: arpa.Unknown, begin: arpa.Begin, end: arpa.End} {
		m.words.AddString(marker)
	}
	for i, model := range models {
		m.order = max(m.order, model.Order())
		m.components[i] = component{Model: model, mixed: make([]vocab.ID, model.Size(1))}
		for word := range ngram.Word(model.Size(1)) {
			if word != model.Unknown() {
				m.components[i].mixed[word] = m.words.Add(model.Spelling(word))
			}
		}
	}
	for i := range m.components {
		c := &m.components[i]
		for word := range vocab.ID(m.words.Len()) {
			c.own = append(c.own, c.Lookup(m.words.Bytes(word)))
		}
	}
	return m
}

// predict gives the component's probability of a word of the mixture.
func (c *component) predict(s ngram.State, word vocab.ID) (float64, ngram.State) {
	log10, next := c.Score(s, c.own[word])
	if c.own[word] == c.Unknown() && word != unknown {
		return 0, next
	}
	return math.Exp(float64(log10) * math.Ln10), next
}

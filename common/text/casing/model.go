package casing

import (
	"errors"
	"io"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

var format = modelfile.Format{Kind: "truecaser", Version: 1}

// Model knows the forms that each word takes in mid-sentence.
type Model struct {
	rules Rules
	forms *vocab.Vocab
	words *vocab.Vocab // lowercased
	best  []vocab.ID   // for each word, its commonest form
}

func newModel(rules Rules) *Model {
	return &Model{rules: rules, forms: new(vocab.Vocab), words: new(vocab.Vocab)}
}

func (m *Model) addBest(form []byte) {
	word := m.words.Add(m.rules.AppendLower(nil, form))
	if int(word) == len(m.best) {
		m.best = append(m.best, 0)
	}
	m.best[word] = m.forms.Add(form)
}

// Write stores the model in binary.
func (m *Model) Write(w io.Writer) error {
	turkic := []byte{0}
	if m.rules.Turkic {
		turkic[0] = 1
	}
	own := []modelfile.Section{modelfile.Array("turkic", turkic), modelfile.Array("best", m.best)}
	return format.Write(w, slices.Concat(own, m.forms.Sections("forms"), m.words.Sections("words"))...)
}

// ReadModel reads a binary model or one of Moses's. A binary one has its own rules.
func (rules Rules) ReadModel(in *stream.Reader) (*Model, error) {
	if !modelfile.Is(in) {
		m := newModel(rules)
		return m, in.Each(m.addMosesLine)
	}
	file, err := format.Load(in)
	if err != nil {
		return nil, err
	}
	m := &Model{
		rules: Rules{Turkic: slices.Contains(modelfile.Get[byte](file, "turkic"), 1)},
		forms: vocab.Load(file, "forms"),
		words: vocab.Load(file, "words"),
		best:  modelfile.Get[vocab.ID](file, "best"),
	}
	file.Check(len(m.best) == m.words.Len() && (len(m.best) == 0 || int(slices.Max(m.best)) < m.forms.Len()), "bad forms")
	return m, file.Err()
}

func (m *Model) addMosesLine(line []byte) error {
	for rank := 0; ; rank++ {
		form, rest := corpus.NextToken(line)
		count, rest := corpus.NextToken(rest)
		switch {
		case len(form) == 0:
			return nil
		case len(count) < 3 || count[0] != '(' || count[len(count)-1] != ')':
			return errors.New(`not a truecasing model; expected lines such as "the (90/100) The (10)", or the output of truecase train`)
		case rank == 0:
			m.addBest(form)
		default:
			m.forms.Add(form)
		}
		line = rest
	}
}

// Truecaser applies a model. Each goroutine needs its own.
type Truecaser struct {
	Options
	Model *Model
	// Caseless ignores the case of the input, as suits a speech recognizer's.
	Caseless bool

	lower []byte
}

// Append gives the first word of each sentence its commonest form, and likewise
// any other word whose present form was never seen.
func (t *Truecaser) Append(dst, line []byte) []byte { return t.recase(dst, line, t.appendWord) }

func (t *Truecaser) appendWord(dst, word []byte, initial bool) []byte {
	m := t.Model
	if !initial && !t.Caseless {
		if _, seen := m.forms.Find(word); seen {
			return append(dst, word...)
		}
	}
	t.lower = m.rules.AppendLower(t.lower[:0], word)
	if id, ok := m.words.Find(t.lower); ok {
		word = m.forms.Bytes(m.best[id])
	} else if t.Caseless {
		word = t.lower
	}
	return append(dst, word...)
}

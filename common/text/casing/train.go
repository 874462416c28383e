package casing

import (
	"bytes"
	"cmp"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/vocab"
)

// Trainer counts the forms that words take where case is not forced on them.
type Trainer struct {
	Options
	// FirstWords also counts a sentence's first word if it has no capital, and,
	// at a tenth of the weight, if it stands alone on its line.
	FirstWords bool

	forms  vocab.Vocab
	counts []float64
}

const loneWordWeight = 0.1

// Add counts the words of a tokenized line.
func (t *Trainer) Add(line []byte) {
	current, begun, s := atStart, false, t.scan(line)
	isLone := t.FirstWords && t.hasOneWord(line)
	for word, isTag := s.next(); len(word) > 0; word, isTag = s.next() {
		if isTag || !begun && defersStart(word) {
			continue
		}
		begun = true
		if weight := t.weigh(word, current, isLone); weight > 0 {
			if id := t.forms.Add(word); int(id) < len(t.counts) {
				t.counts[id] += weight
			} else {
				t.counts = append(t.counts, weight)
			}
		}
		// In training, Moses looks past quotes only at the start of the line.
		if !t.Typographic {
			current = inside
		}
		current = t.after(word, current)
	}
}

func (t *Trainer) weigh(word []byte, current position, isLone bool) float64 {
	first, _ := utf8.DecodeRune(word)
	switch {
	case !bytes.ContainsFunc(word, isCased):
		return 0
	case !t.isInitial(word, current), t.FirstWords && unicode.ToLower(first) == first:
		return 1
	case isLone:
		return loneWordWeight
	}
	return 0
}

func (t *Trainer) hasOneWord(line []byte) bool {
	words, s := 0, t.scan(line)
	for token, isTag := s.next(); len(token) > 0 && words < 2; token, isTag = s.next() {
		if !isTag {
			words++
		}
	}
	return words == 1
}

// ranked groups the forms of each word, the commonest first. Ties go to the form
// that sorts last, which is the one with fewer capitals.
func (t *Trainer) ranked() [][]vocab.ID {
	var (
		words  vocab.Vocab
		groups [][]vocab.ID
		lower  []byte
	)
	for form := range vocab.ID(t.forms.Len()) {
		lower = t.AppendLower(lower[:0], t.forms.Bytes(form))
		word := words.Add(lower)
		if int(word) == len(groups) {
			groups = append(groups, nil)
		}
		groups[word] = append(groups[word], form)
	}
	for _, group := range groups {
		slices.SortFunc(group, func(a, b vocab.ID) int {
			return cmp.Or(cmp.Compare(t.counts[b], t.counts[a]), bytes.Compare(t.forms.Bytes(b), t.forms.Bytes(a)))
		})
	}
	return groups
}

// Model is what the counts so far have taught.
func (t *Trainer) Model() *Model {
	m := newModel(t.Rules)
	for _, group := range t.ranked() {
		m.addBest(t.forms.Bytes(group[0]))
		for _, form := range group[1:] {
			m.forms.Add(t.forms.Bytes(form))
		}
	}
	return m
}

// WriteMoses writes the counts as train-truecaser.perl does, a word a line:
// the (90/100) The (9) THE (1)
func (t *Trainer) WriteMoses(w io.Writer) error {
	const digits = 12
	var line []byte
	for _, group := range t.ranked() {
		line = line[:0]
		for rank, form := range group {
			line = number.Append(append(append(line, t.forms.Bytes(form)...), " ("...), t.counts[form], digits)
			if rank == 0 {
				line = number.Append(append(line, '/'), t.total(group), digits)
			}
			line = append(line, ") "...)
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func (t *Trainer) total(forms []vocab.ID) (sum float64) {
	for _, form := range forms {
		sum += t.counts[form]
	}
	return sum
}

package tagger

import (
	"bytes"
	"errors"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Sentence is the words of a treebank's sentence with their tags.
type Sentence struct {
	Words, Tags  [][]byte
	contractions []contraction
}

// contraction is a multiword token: one spelling, such as "zum", for several words.
type contraction struct {
	form         []byte
	first, count int
}

// ReadCoNLLU reads every sentence of CoNLL-U or CoNLL-U Plus. Comments and empty
// nodes are passed over.
func ReadCoNLLU(in *stream.Reader, column Column) ([]Sentence, error) {
	var sentences []Sentence
	var current Sentence
	endSentence := func() {
		if len(current.Words) > 0 {
			sentences = append(sentences, current)
		}
		current = Sentence{}
	}
	fields, missing := column.among(standardColumns)
	err := in.Each(func(line []byte) error {
		switch {
		case len(bytes.TrimSpace(line)) == 0:
			endSentence()
		case line[0] == '#' && (fields.form > 0 || !bytes.Contains(line, []byte("\t"))):
			if names, ok := declaredColumns(line); ok {
				fields, missing = column.among(names)
			}
		case missing != nil:
			return missing
		default:
			// Files joined by cat may lack the empty line between two sentences.
			if fields.id == 0 && len(current.Words) > 0 && (bytes.HasPrefix(line, []byte("1\t")) || bytes.HasPrefix(line, []byte("1-"))) {
				endSentence()
			}
			return current.addLine(bytes.Split(line, []byte("\t")), fields)
		}
		return nil
	})
	endSentence()
	if err == nil && len(sentences) == 0 {
		err = stream.At(in.Name(), 0, errors.New("no tagged words; give a CoNLL-U file"))
	}
	return sentences, err
}

var errNotCoNLLU = errors.New(`not CoNLL-U; expected "1<TAB>word<TAB>lemma<TAB>tag…", with an empty line after each sentence`)

func (s *Sentence) addLine(fields [][]byte, l layout) error {
	if len(fields) <= max(l.id, l.form) {
		return errNotCoNLLU
	}
	id, form := []byte("1"), bytes.TrimSpace(fields[l.form])
	if l.id >= 0 {
		id = bytes.TrimSpace(fields[l.id])
	}
	if first, last, ok := numberPair(id, "-"); ok && last > first {
		s.contractions = append(s.contractions, contraction{form, len(s.Words), last - first + 1})
		return nil
	}
	if _, _, emptyNode := numberPair(id, "."); emptyNode {
		return nil
	}
	if _, ok := number.Index(id); !ok || len(form) == 0 {
		return errNotCoNLLU
	}
	tag, err := l.tagOf(fields)
	s.Words, s.Tags = append(s.Words, form), append(s.Tags, tag)
	return err
}

func numberPair(text []byte, separator string) (a, b int, ok bool) {
	left, right, _ := bytes.Cut(text, []byte(separator))
	a, leftOK := number.Index(left)
	b, rightOK := number.Index(right)
	return a, b, leftOK && rightOK
}

// asTranslated is the sentence as a translation system would see it: in
// lowercase, and cut as the tokenizer cuts it. "zu dem" is "zum" again, with the
// tag of its first word, and "do n't" is "don 't".
func (s Sentence) asTranslated() Sentence {
	var plain Sentence
	add := func(word, tag []byte) {
		plain.Words, plain.Tags = append(plain.Words, bytes.ToLower(word)), append(plain.Tags, tag)
	}
	pending := s.contractions
	for i := 0; i < len(s.Words); {
		for len(pending) > 0 && pending[0].first < i {
			pending = pending[1:]
		}
		if len(pending) == 0 || pending[0].first > i || i+pending[0].count > len(s.Words) {
			add(s.Words[i], s.Tags[i])
			i++
			continue
		}
		form := pending[0].form
		if cut := bytes.IndexAny(form, "'’"); cut > 0 && bytes.HasPrefix(form, s.Words[i]) {
			add(form[:cut], s.Tags[i])
			add(form[cut:], s.Tags[i+1])
		} else {
			add(form, s.Tags[i])
		}
		i += pending[0].count
	}
	return plain
}

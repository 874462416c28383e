package tagger

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// noValue is what CoNLL-U puts in an empty field.
const noValue = "_"

var columnNames = []string{"id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc"}

// Column says where on a CoNLL-U line the tag is.
type Column struct {
	spec  string
	index int
	key   string // "Key=" if the tag is one attribute of a list such as A=1|B=2
}

// ParseColumn reads a column's name or its number from 1, with an optional
// attribute: upos, 11, misc:NER.
func ParseColumn(spec string) (Column, error) {
	name, key, hasKey := strings.Cut(spec, ":")
	column := Column{spec: spec, index: slices.Index(columnNames, strings.ToLower(name))}
	if n, ok := number.Index([]byte(name)); ok {
		column.index = n - 1
	}
	if column.index < 2 || hasKey && key == "" {
		return Column{}, fmt.Errorf("%s is not a column of tags; give upos, xpos, a number from 3, or an attribute such as misc:NER", stream.Quote(spec))
	}
	if hasKey {
		column.key = key + "="
	}
	return column, nil
}

// UnmarshalText reads a flag's value.
func (c *Column) UnmarshalText(text []byte) (err error) {
	*c, err = ParseColumn(string(text))
	return err
}

func (c Column) tag(fields [][]byte) ([]byte, error) {
	if c.index >= len(fields) {
		return nil, fmt.Errorf("the tag should be in column %d, but the line has %d; check --column", c.index+1, len(fields))
	}
	tag := bytes.TrimSpace(fields[c.index])
	if c.key != "" {
		tag = attribute(tag, c.key)
	}
	if len(tag) == 0 {
		return []byte(noValue), nil
	}
	if bytes.IndexByte(tag, ' ') >= 0 {
		return nil, fmt.Errorf("the tag %s holds a space; check --column", stream.Quote(tag))
	}
	return tag, nil
}

func attribute(list []byte, key string) []byte {
	for item := range bytes.SplitSeq(list, []byte("|")) {
		if value, ok := bytes.CutPrefix(item, []byte(key)); ok {
			return value
		}
	}
	return nil
}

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

// ReadCoNLLU reads every sentence. Comments and empty nodes are passed over.
func ReadCoNLLU(in *stream.Reader, column Column) ([]Sentence, error) {
	var sentences []Sentence
	var current Sentence
	endSentence := func() {
		if len(current.Words) > 0 {
			sentences = append(sentences, current)
		}
		current = Sentence{}
	}
	err := in.Each(func(line []byte) error {
		switch {
		case len(bytes.TrimSpace(line)) == 0:
			endSentence()
		case line[0] != '#':
			// Files joined by cat may lack the empty line between two sentences.
			if len(current.Words) > 0 && (bytes.HasPrefix(line, []byte("1\t")) || bytes.HasPrefix(line, []byte("1-"))) {
				endSentence()
			}
			return current.addLine(bytes.Split(line, []byte("\t")), column)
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

func (s *Sentence) addLine(fields [][]byte, column Column) error {
	if len(fields) < 2 {
		return errNotCoNLLU
	}
	id, form := bytes.TrimSpace(fields[0]), bytes.TrimSpace(fields[1])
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
	tag, err := column.tag(fields)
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

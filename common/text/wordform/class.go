package wordform

import (
	"errors"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// UnknownClass is the class of every word that a class file does not list. It is
// no number, so it cannot be taken for one of mkcls's classes.
const UnknownClass = "UNK"

type classes struct {
	words, names vocab.Vocab
	classOf      []vocab.ID
}

func readClasses(in *stream.Reader) (step, error) {
	c := new(classes)
	return c.appendClass, in.Each(c.addLine)
}

// addLine reads word⇥class. If a word comes twice, its first class holds.
func (c *classes) addLine(line []byte) error {
	word, rest := corpus.NextToken(line)
	class, rest := corpus.NextToken(rest)
	switch {
	case len(word) == 0:
	case len(class) == 0 || corpus.CountTokens(rest) > 0:
		return errors.New(`not a word and its class; expected "word<TAB>class", as cluster-words and mkcls write`)
	case int(c.words.Add(word)) == len(c.classOf):
		c.classOf = append(c.classOf, c.names.Add(class))
	}
	return nil
}

func (c *classes) appendClass(dst, word []byte) []byte {
	if id, ok := c.words.Find(word); ok {
		return append(dst, c.names.Bytes(c.classOf[id])...)
	}
	return append(dst, UnknownClass...)
}

package ngram

import (
	"bytes"
	"fmt"
	"io"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// missingUnknown is log10 p(<unk>) in a model that does not list it, as in KenLM.
const missingUnknown = -100

// builder makes a model one order at a time, from the shortest n-grams.
type builder struct {
	*Model
	threads int
	// implied indexes, by order, the n-grams that the file lacks but its longer ones
	// start or end with. They follow the sorted nodes of their tables.
	implied [arpa.MaxOrder + 1]map[key]uint32
}

type key struct {
	context uint32
	word    Word
}

func loadARPA(in *stream.Reader, threads int) (*Model, error) {
	file, err := arpa.NewReader(in)
	if err != nil {
		return nil, err
	}
	b := &builder{Model: &Model{order: file.Order(), words: &vocab.Vocab{}}, threads: threads}
	err = b.readUnigrams(file)
	for order := 2; order <= b.order && err == nil; order++ {
		err = b.readOrder(file, order)
	}
	if err == nil {
		err = file.End()
	}
	if err == nil {
		err = b.finish()
	}
	if err != nil {
		return nil, stream.At(in.Name(), 0, err)
	}
	return b.Model, nil
}

func (b *builder) readUnigrams(file *arpa.Reader) error {
	if err := file.NextSection(); err != nil {
		return err
	}
	var line arpa.Entry
	for {
		batch, ok, err := file.NextBatch()
		if err != nil {
			return err
		}
		if !ok {
			break
		}
		for i, text := range batch.Lines {
			if err := line.Parse(text, 1); err != nil {
				return batch.Wrap(i, err)
			}
			if !b.addUnigram(line.Words[0], line.Prob, line.Backoff) {
				return batch.Wrap(i, listedTwice(line.Words[0]))
			}
		}
	}
	if _, ok := findUnknown(b.words); !ok {
		b.addUnigram([]byte(arpa.Unknown), missingUnknown, 0)
	}
	return nil
}

func listedTwice(ngram []byte) error {
	return fmt.Errorf("the n-gram %s is listed twice; remove one", stream.Quote(ngram))
}

// addUnigram reports whether the word is new.
func (b *builder) addUnigram(spelling []byte, prob, backoff float32) bool {
	t := &b.tables[1]
	word := b.words.Add(spelling)
	t.nodes = append(t.nodes, node{label: word, prob: prob})
	if b.order > 1 {
		t.backoffs = append(t.backoffs, backoff)
	}
	return b.words.Len() == len(t.nodes)
}

// chunk is a batch of lines and what a worker makes of it.
type chunk struct {
	batch   arpa.Batch
	entries []entry
	orphans []orphan
}

// orphan is an entry whose context or suffix the file lacks.
type orphan struct {
	*entry
	words []Word
}

func (b *builder) readOrder(file *arpa.Reader, order int) error {
	if err := file.NextSection(); err != nil {
		return err
	}
	var chunks []*chunk
	next := func() (*chunk, bool, error) {
		batch, ok, err := file.NextBatch()
		chunks = append(chunks, &chunk{batch: batch})
		return chunks[len(chunks)-1], ok, err
	}
	err := stream.MapRecords(next, io.Discard, b.threads, func() stream.RecordFunc[*chunk] {
		p := &parser{Model: b.Model, columns: make([][]Word, order)}
		return func(_ []byte, c *chunk) ([]byte, error) { return nil, p.parse(c) }
	})
	if err != nil {
		return err
	}
	entries := make([][]entry, len(chunks))
	for i, c := range chunks {
		for _, o := range c.orphans {
			o.context, o.suffix = b.ensure(o.words[:order-1]), b.ensure(o.words[1:])
		}
		entries[i] = c.entries
	}
	if b.tables[order], err = newTable(entries, order < b.order, b.threads); err != nil {
		return err
	}
	return b.checkDistinct(order)
}

// checkDistinct relies on equal n-grams being sorted side by side.
func (b *builder) checkDistinct(order int) error {
	nodes := b.tables[order].nodes
	for i := 1; i < len(nodes); i++ {
		if nodes[i].context == nodes[i-1].context && nodes[i].label == nodes[i-1].label {
			var text []byte
			for _, word := range b.wordsOf(make([]Word, order), uint32(i)) {
				text = append(append(text, ' '), b.words.Bytes(word)...)
			}
			return listedTwice(text[1:])
		}
	}
	return nil
}

// wordsOf fills words with the n-gram of that length at an index.
func (m *Model) wordsOf(words []Word, index uint32) []Word {
	for order := len(words); order > 0; order-- {
		n := &m.tables[order].nodes[index]
		words[order-1], index = n.word(), n.context
	}
	return words
}

// parser turns lines of one order into entries. The lower orders are complete.
type parser struct {
	*Model
	line    arpa.Entry
	columns [][]Word // columns[k][i] is word k of line i
	indices []uint32
	// recent is the words of the line before, many of which a sorted file repeats.
	recent [arpa.MaxOrder]struct {
		spelling []byte
		word     Word
	}
}

func (p *parser) parse(c *chunk) error {
	order := len(p.columns)
	c.entries = make([]entry, len(c.batch.Lines))
	for k := range p.columns {
		p.columns[k] = p.columns[k][:0]
	}
	for i, text := range c.batch.Lines {
		if err := p.line.Parse(text, order); err != nil {
			return c.batch.Wrap(i, err)
		}
		for k, spelling := range p.line.Words {
			if last := &p.recent[k]; !bytes.Equal(spelling, last.spelling) {
				word, ok := p.words.Find(spelling)
				if !ok {
					return c.batch.Wrap(i, fmt.Errorf("the word %s is not among the 1-grams; add it there", stream.Quote(spelling)))
				}
				last.spelling, last.word = spelling, word
			}
			p.columns[k] = append(p.columns[k], p.recent[k].word)
		}
		c.entries[i] = entry{node{label: p.columns[order-1][i], prob: p.line.Prob}, p.line.Backoff}
	}
	c.batch = arpa.Batch{}
	p.link(c)
	return nil
}

// link finds each entry's context and suffix.
func (p *parser) link(c *chunk) {
	order := len(p.columns)
	p.indices = append(p.indices[:0], p.columns[0]...)
	for k := 1; k < order-1; k++ {
		p.tables[k+1].extendAll(p.indices, p.columns[k])
	}
	lower := &p.tables[order-1]
	for i, context := range p.indices {
		c.entries[i].context = context
		if context != absent {
			p.indices[i] = lower.nodes[context].suffix
		}
	}
	if order == 2 {
		copy(p.indices, p.columns[1])
	} else {
		lower.extendAll(p.indices, p.columns[order-1])
	}
	for i, suffix := range p.indices {
		if c.entries[i].suffix = suffix; suffix == absent {
			words := make([]Word, 0, order)
			for _, column := range p.columns {
				words = append(words, column[i])
			}
			c.orphans = append(c.orphans, orphan{&c.entries[i], words})
		}
	}
}

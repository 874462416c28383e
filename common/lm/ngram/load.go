package ngram

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// missingUnknown is log10 p(<unk>) in a model that does not list it, as in KenLM.
const missingUnknown = -100

// builder makes a model one order at a time, from the shortest n-grams.
type builder struct {
	*Model
	repairs Repairs
	threads int
	// repeats counts the lines that list an n-gram again. As in KenLM, the first counts.
	repeats     int
	firstRepeat string
	// implied indexes, by order, the n-grams that the file lacks but its longer ones
	// start or end with. They follow the sorted nodes of their tables.
	implied [arpa.MaxOrder + 1]map[key]uint32
}

type key struct {
	context uint32
	word    Word
}

func loadARPA(in *stream.Reader, repairs Repairs, threads int) (*Model, error) {
	file, err := arpa.NewReader(in)
	if err != nil {
		return nil, err
	}
	b := &builder{Model: &Model{order: file.Order(), words: &vocab.Vocab{}}, repairs: repairs, threads: threads}
	err = b.readUnigrams(file)
	for order := 2; order <= b.order && err == nil; order++ {
		err = b.readOrder(file, order)
	}
	if err == nil {
		err = file.End()
	}
	if err == nil {
		err = b.checkMarkers()
	}
	if err == nil {
		err = b.finish()
	}
	if err != nil {
		return nil, stream.At(in.Name(), 0, err)
	}
	if b.repeats > 0 {
		b.notes = append(b.notes, fmt.Sprintf("left out %d line(s) that list an n-gram again, such as %s; the first listing counts", b.repeats, b.firstRepeat))
	}
	return b.Model, nil
}

func (b *builder) readUnigrams(file *arpa.Reader) error {
	if err := file.NextSection(); err != nil {
		return err
	}
	line := arpa.Entry{ZeroPositive: b.repairs.ZeroPositive}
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
			b.addUnigram(line.Words[0], line.Prob, line.Backoff)
		}
	}
	if _, ok := findUnknown(b.words); !ok {
		prob := float32(missingUnknown)
		if b.repairs.UnknownLog10 != nil {
			prob = *b.repairs.UnknownLog10
		}
		b.addUnigram([]byte(arpa.Unknown), prob, 0)
	}
	return nil
}

func (b *builder) checkMarkers() error {
	if b.repairs.AllowNoMarkers {
		return nil
	}
	if _, ok := b.words.FindString(arpa.End); !ok {
		return errors.New("the model has no </s>, so it cannot score the end of a sentence; add it to the 1-grams, or give --allow-no-markers to score-lm or compile-model (-s to build_binary)")
	}
	if _, ok := b.words.FindString(arpa.Begin); !ok && b.order > 1 {
		b.notes = append(b.notes, "the model has no <s>, so sentences start with no context")
	}
	return nil
}

func (b *builder) addUnigram(spelling []byte, prob, backoff float32) {
	t := &b.tables[1]
	word := b.words.Add(spelling)
	if int(word) < len(t.nodes) {
		b.noteRepeat(1, word)
		return
	}
	t.nodes = append(t.nodes, node{label: word, prob: prob})
	if b.order > 1 {
		t.backoffs = append(t.backoffs, backoff)
	}
}

func (b *builder) noteRepeat(order int, index uint32) {
	if b.repeats++; b.repeats == 1 {
		var text []byte
		for _, word := range b.wordsOf(make([]Word, order), index) {
			text = append(append(text, ' '), b.words.Bytes(word)...)
		}
		b.firstRepeat = stream.Quote(text[1:])
	}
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
		p := &parser{Model: b.Model, columns: make([][]Word, order), line: arpa.Entry{ZeroPositive: b.repairs.ZeroPositive}}
		return func(_ []byte, c *chunk) ([]byte, error) { return nil, p.parse(c) }
	})
	if err != nil {
		return err
	}
	return b.addOrder(order, chunks)
}

func (b *builder) addOrder(order int, chunks []*chunk) (err error) {
	entries := make([][]entry, len(chunks))
	for i, c := range chunks {
		for _, o := range c.orphans {
			o.context, o.suffix = b.ensure(o.words[:order-1]), b.ensure(o.words[1:])
		}
		entries[i] = c.entries
	}
	b.tables[order], err = newTable(entries, order < b.order, b.threads)
	if err == nil && b.dropRepeats(order, entries) {
		b.tables[order], err = newTable(entries, order < b.order, b.threads)
	}
	return err
}

// dropRepeats keeps only the first entry for each n-gram, and reports whether
// there were others. It relies on equal n-grams being side by side in the table.
func (b *builder) dropRepeats(order int, entries [][]entry) bool {
	nodes, seen := b.tables[order].nodes, map[key]bool{}
	for i := 1; i < len(nodes); i++ {
		if nodes[i].context == nodes[i-1].context && nodes[i].label == nodes[i-1].label {
			b.noteRepeat(order, uint32(i))
			seen[key{nodes[i].context, nodes[i].word()}] = false
		}
	}
	if len(seen) == 0 {
		return false
	}
	for i := range entries {
		entries[i] = slices.DeleteFunc(entries[i], func(e entry) bool {
			again, repeated := seen[key{e.context, e.word()}]
			if repeated {
				seen[key{e.context, e.word()}] = true
			}
			return again
		})
	}
	return true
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

// Package itg is pialign's model (Neubig et al. 2011), as the 2012 paper uses it in
// section 3.2: an inversion transduction grammar whose Pitman-Yor process remembers
// phrase pairs at every level of a derivation. It gives word links, and the
// remembered pairs are a small phrase table.
//
// Training is block sampling: take some sentence pairs out of the model
// (restaurant.go), draw a derivation for each (parse.go), and put them back.
package itg

import (
	"cmp"
	"io"
	"maps"
	"math/rand/v2"
	"slices"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
)

const (
	// MaxLength is the longest sentence that gets links.
	MaxLength = 100
	// MaxPhrase is the longest side of a pair that is reused, or written.
	MaxPhrase = 7
	// batchSize is how many pairs are drawn at once, which lets threads share them.
	batchSize = 64
)

// Options control training. The result does not depend on Threads.
type Options struct {
	Iterations int
	Beam       int // bispans kept of each size
	Seed       uint64
	Threads    int
}

// Model is a corpus and its derivations.
type Model struct {
	// TooLong counts the pairs left without links for a side of over MaxLength words.
	TooLong int

	text       text
	restaurant *restaurant
	roots      []*table // by pair; nil for one that is left out
}

// New starts an empty corpus.
func New() *Model {
	return &Model{text: text{sides: [2]*bitext.Side{bitext.NewSide(), bitext.NewSide()}}, restaurant: newRestaurant()}
}

// Add takes the next pair of tokenized sentences.
func (m *Model) Add(sourceText, targetText []byte) {
	if max(corpus.CountTokens(sourceText), corpus.CountTokens(targetText)) > MaxLength {
		sourceText, targetText = nil, nil
		m.TooLong++
	}
	m.text.sides[source].Add(sourceText)
	m.text.sides[target].Add(targetText)
	m.roots = append(m.roots, nil)
}

// Train samples derivations. Its last pass takes the likeliest choices instead.
func (m *Model) Train(options Options) error {
	var order []int
	for n := range m.roots {
		if p := m.text.pair(n); len(p.words[source]) > 0 && len(p.words[target]) > 0 {
			order = append(order, n)
		}
	}
	if err := m.text.prepare(options.Threads); err != nil {
		return err
	}
	parsers := slices.Repeat([]parser{{text: &m.text, restaurant: m.restaurant, beam: options.Beam}}, options.Threads)
	random := rand.New(rand.NewPCG(options.Seed, 0))
	progress := stream.NewProgress("sampling", int64(options.Iterations*len(order)))
	defer progress.Finish()
	for left := options.Iterations; left > 0; left-- {
		random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		for batch := range slices.Chunk(order, min(batchSize, 1+len(order)/batchSize)) {
			if err := m.resample(batch, parsers, random, left > 1); err != nil {
				return err
			}
			progress.Add(len(batch))
		}
		m.restaurant.fitDiscount()
	}
	return nil
}

func (m *Model) resample(batch []int, parsers []parser, random *rand.Rand, draw bool) error {
	for _, n := range batch {
		if m.roots[n] != nil {
			m.restaurant.leave(m.roots[n], &m.text)
		}
	}
	seed, derivations := random.Uint64(), make([][]node, len(batch))
	err := parallel.For(len(parsers), len(batch), func(worker, i int) error {
		p := &parsers[worker]
		if p.random = nil; draw {
			p.random = rand.New(rand.NewPCG(seed, uint64(i)))
		}
		derivations[i] = p.parse(m.text.pair(batch[i]))
		return nil
	})
	if err != nil {
		return err
	}
	for i, n := range batch {
		p := m.text.pair(n)
		m.roots[n], _ = m.restaurant.seat(derivations[i], &p, random)
	}
	return nil
}

// Links gives the word links of pair n: all those within its smallest phrase pairs.
func (m *Model) Links(n int) []corpus.Link {
	if m.roots[n] == nil {
		return nil
	}
	return corpus.SortLinks(m.roots[n].appendLinks(nil, 0, 0))
}

// appendLinks is for the table's pair placed at the given positions.
func (t *table) appendLinks(links []corpus.Link, i, j int) []corpus.Link {
	if t.made == terminal {
		for f := range t.dish.place[source].length() {
			for e := range t.dish.place[target].length() {
				links = append(links, corpus.Link{Source: int32(i + f), Target: int32(j + e)})
			}
		}
		return links
	}
	first, second := t.parts[0].dish.place, t.parts[1].dish.place
	firstAt, secondAt := j, j+first[target].length()
	if t.made == inverted {
		firstAt, secondAt = j+second[target].length(), j
	}
	return t.parts[1].appendLinks(t.parts[0].appendLinks(links, i, firstAt), i+first[source].length(), secondAt)
}

// WritePhrases writes the remembered phrase pairs as rule counts. The counts are
// the discounted ones, so their relative frequencies are the model's probabilities.
func (m *Model) WritePhrases(out io.Writer) error {
	var line []byte
	for _, key := range slices.Sorted(maps.Keys(m.restaurant.dishes)) {
		d := m.restaurant.dishes[key]
		f, e := d.place[source].length(), d.place[target].length()
		if min(f, e) == 0 || max(f, e) > MaxPhrase {
			continue
		}
		p := m.text.pair(int(d.pair))
		line = line[:0]
		for side, s := range d.place {
			for _, word := range p.phrase(side, s) {
				line = append(rule.AppendWord(line, m.text.sides[side].Words.Bytes(word)), ' ')
			}
			line[len(line)-1] = '\t'
		}
		usual := slices.MaxFunc(d.tables, func(a, b *table) int { return cmp.Compare(a.customers, b.customers) })
		line = append(corpus.AppendLinks(line, corpus.SortLinks(usual.appendLinks(nil, 0, 0))), '\t')
		if _, err := out.Write(append(number.Append(line, m.restaurant.weight(d), 6), "\tphrase\n"...)); err != nil {
			return err
		}
	}
	return nil
}

package lexicon

import (
	"bytes"
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Counts are how often each source word was linked to each target word.
type Counts struct {
	source, target tally
	links          map[uint64]int // by source ID << 32 | target ID
}

// tally is one language's words, with their links in total and in the current pair.
type tally struct {
	words    *vocab.Vocab
	totals   []int
	sentence []vocab.ID
	linked   []bool
}

func (t *tally) start(tokens [][]byte) {
	t.sentence = t.sentence[:0]
	for _, token := range tokens {
		t.sentence = append(t.sentence, t.words.Add(token))
	}
	t.totals = append(t.totals, make([]int, t.words.Len()-len(t.totals))...)
	t.linked = append(t.linked[:0], make([]bool, len(tokens))...)
}

// Count reads aligned pairs. A link counts 1, and so does an unaligned word with
// the empty word. A pair with an empty side says nothing and is passed over.
func Count(in *stream.Reader) (*Counts, error) {
	c := &Counts{tally{words: bitext.NewVocab()}, tally{words: bitext.NewVocab()}, map[uint64]int{}}
	var pair corpus.AlignedPair
	return c, in.Each(func(line []byte) error {
		err := pair.Parse(line)
		if err == nil && len(pair.Source) > 0 && len(pair.Target) > 0 {
			c.addPair(&pair)
		}
		return err
	})
}

func (c *Counts) addPair(pair *corpus.AlignedPair) {
	c.source.start(pair.Source)
	c.target.start(pair.Target)
	for _, link := range pair.Links {
		c.add(c.source.sentence[link.Source], c.target.sentence[link.Target])
		c.source.linked[link.Source], c.target.linked[link.Target] = true, true
	}
	for i, f := range c.source.sentence {
		if !c.source.linked[i] {
			c.add(f, Null)
		}
	}
	for j, e := range c.target.sentence {
		if !c.target.linked[j] {
			c.add(Null, e)
		}
	}
}

func (c *Counts) add(f, e vocab.ID) {
	c.links[uint64(f)<<32|uint64(e)]++
	c.source.totals[f]++
	c.target.totals[e]++
}

// Entry is a pair of words with its relative frequencies.
type Entry struct {
	Source, Target    []byte  // empty for the empty word
	Forward, Backward float64 // w(e|f) and w(f|e)
	Count             int
}

// Entries lists the pairs, sorted.
func (c *Counts) Entries() []Entry {
	entries := make([]Entry, 0, len(c.links))
	for pair, count := range c.links {
		f, e := vocab.ID(pair>>32), vocab.ID(pair)
		entries = append(entries, Entry{
			Source: c.source.words.Bytes(f), Forward: float64(count) / float64(c.source.totals[f]),
			Target: c.target.words.Bytes(e), Backward: float64(count) / float64(c.target.totals[e]),
			Count: count,
		})
	}
	Sort(entries)
	return entries
}

// Sort orders entries by source word, the likeliest translation first.
func Sort(entries []Entry) {
	slices.SortFunc(entries, func(a, b Entry) int {
		if order := bytes.Compare(a.Source, b.Source); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(b.Forward, a.Forward), bytes.Compare(a.Target, b.Target))
	})
}

// Invert swaps the two languages of the entries, and sorts them again.
func Invert(entries []Entry) {
	for i, e := range entries {
		entries[i] = Entry{Source: e.Target, Target: e.Source, Forward: e.Backward, Backward: e.Forward, Count: e.Count}
	}
	Sort(entries)
}

// Shortlist keeps the first size entries of each source word, which in a sorted
// lexicon are its likeliest translations.
func Shortlist(entries []Entry, size int) []Entry {
	kept, rank := entries[:0], 0
	for _, entry := range entries {
		if len(kept) > 0 && !bytes.Equal(entry.Source, kept[len(kept)-1].Source) {
			rank = 0
		}
		if rank++; rank <= size {
			kept = append(kept, entry)
		}
	}
	return kept
}

// Write writes a line for each entry, in the form that one of the Append
// functions gives it.
func Write(w io.Writer, entries []Entry, appendEntry func([]byte, Entry) []byte) error {
	var line []byte
	for _, entry := range entries {
		line = append(appendEntry(line[:0], entry), '\n')
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

const digits = 7

// AppendTSV writes an entry as Read reads it.
func AppendTSV(dst []byte, entry Entry) []byte {
	dst = append(corpus.AppendPair(dst, entry.Source, entry.Target), '\t')
	dst = append(number.Append(dst, entry.Forward, digits), '\t')
	dst = append(number.Append(dst, entry.Backward, digits), '\t')
	return strconv.AppendInt(dst, int64(entry.Count), 10)
}

// AppendF2E writes an entry of Moses's lex.f2e: "e f w(e|f)".
func AppendF2E(dst []byte, entry Entry) []byte {
	return appendMoses(dst, entry.Target, entry.Source, entry.Forward)
}

// AppendE2F writes an entry of Moses's lex.e2f: "f e w(f|e)".
func AppendE2F(dst []byte, entry Entry) []byte {
	return appendMoses(dst, entry.Source, entry.Target, entry.Backward)
}

// FastAlignNull is how fast_align's tables spell the empty word.
const FastAlignNull = "<eps>"

// AppendFastAlign writes an entry of fast_align's table: "f⇥e⇥ln w(e|f)".
func AppendFastAlign(dst []byte, entry Entry) []byte {
	if len(entry.Source) == 0 {
		entry.Source = []byte(FastAlignNull)
	}
	return number.Append(append(corpus.AppendPair(dst, entry.Source, entry.Target), '\t'), math.Log(entry.Forward), digits)
}

func appendMoses(dst, word, given []byte, p float64) []byte {
	for _, field := range [][]byte{word, given} {
		if len(field) == 0 {
			dst = append(dst, mosesNull...)
		}
		dst = append(append(dst, field...), ' ')
	}
	return strconv.AppendFloat(dst, p, 'f', digits, 64)
}

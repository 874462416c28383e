package bitext

import (
	"iter"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/vocab"
)

// Weights are the two conditional probabilities of a source word f and a target
// word e. Both are 0 for a pair that a table lacks.
type Weights struct {
	Forward  float32 // of e given f
	Backward float32 // of f given e
}

// Table gives the Weights of word pairs. Any number of goroutines may read it
// while none adds.
type Table struct {
	Source, Target *vocab.Vocab

	slots []slot // open addressing; the length is a power of two
	used  int
}

type slot struct {
	pair    uint64 // 0, which would pair the two empty words, marks a free slot
	weights Weights
}

// NewTable makes an empty table over two vocabularies from NewVocab.
func NewTable(source, target *vocab.Vocab) *Table {
	return &Table{Source: source, Target: target, slots: make([]slot, 16)}
}

// SourceID is the ID of a source word, or Unknown.
func (t *Table) SourceID(word []byte) vocab.ID { return Find(t.Source, word) }

// TargetID is the ID of a target word, or Unknown.
func (t *Table) TargetID(word []byte) vocab.ID { return Find(t.Target, word) }

// SourceIDs appends the SourceID of each token of text.
func (t *Table) SourceIDs(dst []vocab.ID, text []byte) []vocab.ID {
	return findAll(dst, t.Source, text)
}

// TargetIDs appends the TargetID of each token of text.
func (t *Table) TargetIDs(dst []vocab.ID, text []byte) []vocab.ID {
	return findAll(dst, t.Target, text)
}

func findAll(dst []vocab.ID, words *vocab.Vocab, text []byte) []vocab.ID {
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		dst = append(dst, Find(words, token))
	}
	return dst
}

// Get looks a pair up in both directions at once. Either word may be Null or
// Unknown: Get(Null, e).Forward is the probability of e given the empty word.
func (t *Table) Get(f, e vocab.ID) Weights { return t.find(pack(f, e)).weights }

func pack(f, e vocab.ID) uint64 { return uint64(f)<<32 | uint64(e) }

// find returns the pair's slot, or the free one where it belongs.
func (t *Table) find(pair uint64) *slot {
	mask := uint64(len(t.slots) - 1)
	for i := vocab.Mix(0, pair); ; i++ {
		if s := &t.slots[i&mask]; s.pair == pair || s.pair == 0 {
			return s
		}
	}
}

// Entry adds a pair if it is new, and returns its weights for changing until the
// next call. The words must not both be Null.
func (t *Table) Entry(f, e vocab.ID) *Weights {
	if 3*(t.used+1) > 2*len(t.slots) {
		old := t.slots
		t.slots = make([]slot, 2*len(old))
		for _, s := range old {
			if s.pair != 0 {
				*t.find(s.pair) = s
			}
		}
	}
	s := t.find(pack(f, e))
	if s.pair == 0 {
		s.pair = pack(f, e)
		t.used++
	}
	return &s.weights
}

// Pairs visits every source and target word that have an entry, in no order.
func (t *Table) Pairs() iter.Seq2[vocab.ID, vocab.ID] {
	return func(yield func(f, e vocab.ID) bool) {
		for _, s := range t.slots {
			if s.pair != 0 && !yield(vocab.ID(s.pair>>32), vocab.ID(s.pair)) {
				return
			}
		}
	}
}

// Sections is the table's part of a binary model.
func (t *Table) Sections() []modelfile.Section {
	sections := append(t.Source.Sections("source"), t.Target.Sections("target")...)
	return append(sections, modelfile.Array("pairs", t.slots))
}

// LoadTable views what Sections stored; it cannot be added to. Faults go to file.Err.
func LoadTable(file *modelfile.File) *Table {
	t := &Table{
		Source: vocab.Load(file, "source"),
		Target: vocab.Load(file, "target"),
		slots:  modelfile.Get[slot](file, "pairs"),
	}
	for range t.Pairs() {
		t.used++
	}
	file.Check(t.used < len(t.slots) && len(t.slots)&(len(t.slots)-1) == 0, "bad table of word pairs")
	return t
}

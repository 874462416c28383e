package kenlm

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/store"
)

// Kneser-Ney backoffs take few values, so they need fewer bits than probabilities.
const (
	packedProbBits    = 8
	packedBackoffBits = 6
	mostHighBits      = 22
)

// Ngram is one of a model's n-grams, in its caller's numbering.
type Ngram struct {
	Suffix        uint32 // the index, one order down, of all its words but the first
	First         store.Word
	Prob, Backoff float32
	IsState       bool
}

// Packer lays a model out as a quantized trie with compressed pointers.
type Packer struct {
	spellings [][]byte // in the trie's numbering, as are the hashes
	hashes    []uint64
	numbers   []uint32 // of the caller's words
	places    []uint32 // in the trie, of the latest order's n-grams
	unigrams  []Ngram
	orders    []packedOrder // from 2
}

type packedOrder struct {
	records         []packedNgram
	starts          []uint32 // by suffix, and one more
	probs, backoffs []float32
}

type packedNgram struct {
	word          store.Word
	prob, backoff uint8
}

// NewPacker starts a model of these words, unless one has a zero byte or two share a hash.
func NewPacker(spellings [][]byte, unknown store.Word) (_ *Packer, ok bool) {
	hashes, byHash := make([]uint64, len(spellings)), make([]store.Word, 0, len(spellings))
	for word, spelling := range spellings {
		if slices.Contains(spelling, 0) {
			return nil, false
		}
		if hashes[word] = hashWord(spelling); store.Word(word) != unknown {
			byHash = append(byHash, store.Word(word))
		}
	}
	slices.SortFunc(byHash, func(a, b store.Word) int { return cmp.Compare(hashes[a], hashes[b]) })
	p := &Packer{spellings: [][]byte{[]byte(arpa.Unknown)}, numbers: make([]uint32, len(spellings))}
	for i, word := range byHash {
		if i > 0 && p.hashes[i-1] == hashes[word] {
			return nil, false
		}
		p.numbers[word], p.spellings, p.hashes = uint32(i+1), append(p.spellings, spellings[word]), append(p.hashes, hashes[word])
	}
	return p, true
}

// AddOrder takes the n-grams of the next order, starting with a unigram for each word.
func (p *Packer) AddOrder(ngrams []Ngram) {
	if p.unigrams == nil {
		p.unigrams, p.places = make([]Ngram, len(ngrams)), p.numbers
		for word, n := range ngrams {
			p.unigrams[p.numbers[word]] = n
		}
		return
	}
	starts := make([]uint32, len(p.places)+2)
	var probs, backoffs quantizer
	for _, n := range ngrams {
		starts[p.places[n.Suffix]+2]++
		if probs.add(n.Prob); n.Backoff != 0 {
			backoffs.add(n.Backoff)
		}
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	sorted := make([]uint64, len(ngrams)) // a word, then an index
	for i, n := range ngrams {
		next := &starts[p.places[n.Suffix]+1]
		sorted[*next] = uint64(p.numbers[n.First])<<32 | uint64(i)
		*next++
	}
	// The first two backoffs are the zero of an n-gram that is no state, and that of one that is.
	o := packedOrder{
		records: make([]packedNgram, len(ngrams)), starts: starts[:len(starts)-1], probs: probs.choose(1 << packedProbBits),
		backoffs: append([]float32{math.Float32frombits(signBit), 0}, backoffs.choose(1<<packedBackoffBits-2)...),
	}
	for suffix := range p.places {
		slices.Sort(sorted[starts[suffix]:starts[suffix+1]])
	}
	p.places = make([]uint32, len(ngrams))
	for place, key := range sorted {
		n := &ngrams[uint32(key)]
		p.places[uint32(key)], o.records[place] = uint32(place), packedNgram{word: store.Word(key >> 32), prob: probs.code(n.Prob)}
		if n.Backoff != 0 {
			o.records[place].backoff = 2 + backoffs.code(n.Backoff)
		} else if n.IsState {
			o.records[place].backoff = 1
		}
	}
	p.orders = append(p.orders, o)
}

// Bytes is the file, for a model of two orders or more.
func (p *Packer) Bytes() []byte {
	data := p.appendHeader(make([]byte, 0, 1<<16))
	data = le.AppendUint64(data, uint64(len(p.hashes)))
	for _, hash := range append(p.hashes, 0) {
		data = le.AppendUint64(data, hash)
	}
	data = append(data, 2, packedProbBits, packedBackoffBits, 0, 0, 0, 0, 0)
	for i, o := range p.orders {
		if data = appendFloats(data, o.probs...); i+1 < len(p.orders) {
			data = appendFloats(data, o.backoffs...)
		}
	}
	for word, n := range append(p.unigrams, Ngram{}, Ngram{}) {
		if !n.IsState {
			n.Backoff = math.Float32frombits(signBit)
		} else if n.Backoff == 0 {
			n.Backoff = 0 // not -0
		}
		data = le.AppendUint64(appendFloats(data, n.Prob, n.Backoff), uint64(p.orders[0].starts[min(word, len(p.unigrams))]))
	}
	for i := range p.orders {
		data = p.appendLevel(data, i)
	}
	for _, spelling := range p.spellings {
		data = append(append(data, spelling...), 0)
	}
	return data
}

func (p *Packer) appendHeader(data []byte) []byte {
	data = fmt.Appendf(data, versionLine, version)
	data = append(append(data, make([]byte, 56-len(data))...), testValues...)
	data = appendFloats(le.AppendUint32(data, uint32(len(p.orders)+1)), 1.5)
	for _, value := range []uint32{quantizedArrayTrieLayout, 1, 1} { // it is spelled, and the trie's version
		data = le.AppendUint32(data, value)
	}
	data = le.AppendUint64(data, uint64(len(p.unigrams)))
	for _, o := range p.orders {
		data = le.AppendUint64(data, uint64(len(o.records)))
	}
	return append(data, 0, 0, 0, 0)
}

func appendFloats(data []byte, values ...float32) []byte {
	for _, value := range values {
		data = le.AppendUint32(data, math.Float32bits(value))
	}
	return data
}

// appendLevel is the inverse of readLevel.
func (p *Packer) appendLevel(data []byte, i int) []byte {
	records := p.orders[i].records
	l := level{count: uint64(len(records)), top: i+1 == len(p.orders)}
	var pointers []uint32
	if l.word = l.addField(bitsFor(uint64(len(p.unigrams)))); !l.top {
		l.backoff = l.addField(packedBackoffBits)
	}
	if l.prob = l.addField(packedProbBits); !l.top {
		pointers, l.longer = p.orders[i+1].starts, uint64(len(p.orders[i+1].records))
		l.pointer = l.addField(l.pointerWidth(mostHighBits))
		data = l.appendHighBits(data, pointers)
	}
	start := len(data)
	data = append(data, make([]byte, l.size())...)
	l.records = data[start:]
	for index, record := range records {
		l.write(index, l.word, uint64(record.word))
		l.write(index, l.backoff, uint64(record.backoff))
		l.write(index, l.prob, uint64(record.prob))
	}
	for index, pointer := range pointers {
		l.write(index, l.pointer, uint64(pointer))
	}
	return data
}

func (l *level) appendHighBits(data []byte, pointers []uint32) []byte {
	padding := -uint64(len(data)) % 8
	data = append(append(data, 0, mostHighBits), make([]byte, padding+8-2)...)
	high := uint64(0)
	for index, pointer := range pointers {
		for ; high <= uint64(pointer)>>l.pointer.width; high++ {
			data = le.AppendUint64(data, uint64(index))
		}
	}
	return append(data, make([]byte, 7-padding)...)
}

func (l *level) write(index int, f field, value uint64) {
	bit := uint64(index)*l.width + f.offset
	le.PutUint64(l.records[bit/8:], le.Uint64(l.records[bit/8:])|value&f.mask<<(bit%8))
}

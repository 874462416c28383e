package kenlm

import (
	"bytes"
	"errors"
	"math"
	"math/bits"
	"slices"

	"phrasepipe/common/lm/store"
)

// trie keeps each order in an array, sorted by suffix and then by first word. An
// n-gram points to the first of the longer ones that end in it, and the next
// n-gram's pointer says where those stop: a node's Cursor and Limit.
type trie struct {
	*file
	hashes   []byte  // of every word but <unk>, sorted; a word is its place, from 1
	unigrams []byte  // by word: a probability, a backoff and a pointer of 8 bytes
	levels   []level // by order, from 2
}

const unigramSize = 16

func readTrie(f *file, parts *cutter) *trie {
	t := &trie{file: f, levels: make([]level, len(f.counts))}
	vocabulary := parts.take(8 + 8*f.counts[1])
	if parts.err != nil || !parts.check(le.Uint64(vocabulary) < f.counts[1], "two different numbers of words") {
		return nil
	}
	f.words, t.hashes = le.Uint64(vocabulary)+1, vocabulary[8:]
	if f.layout == quantizedTrieLayout || f.layout == quantizedArrayTrieLayout {
		t.readBins(parts)
	}
	t.unigrams = parts.take((f.counts[1] + 2) * unigramSize)
	for order := 2; order <= f.Order() && parts.err == nil; order++ {
		t.readLevel(order, parts)
	}
	return t
}

// readBins reads the values that a quantized model's codes stand for.
func (t *trie) readBins(parts *cutter) {
	header := parts.take(8)
	if parts.err != nil {
		return
	}
	parts.checkVersion("quantization", uint32(header[0]), 2)
	probBits, backoffBits := header[1], header[2]
	parts.check(min(probBits, backoffBits) >= 1 && max(probBits, backoffBits) <= 25, "an impossible quantization")
	for order := 2; order <= t.Order(); order++ {
		l := &t.levels[order]
		if l.prob.width, l.probs = uint64(probBits), parts.take(4<<probBits); order < t.Order() {
			l.backoff.width, l.backoffs = uint64(backoffBits), parts.take(4<<backoffBits)
		}
	}
}

func (t *trie) readLevel(order int, parts *cutter) {
	l := &t.levels[order]
	l.count, l.words, l.top = t.counts[order], t.counts[1], order == t.Order()
	l.word = l.addField(bitsFor(t.counts[1]))
	if l.probs != nil {
		l.backoff = l.addField(l.backoff.width)
		l.prob = l.addField(l.prob.width)
	} else if l.prob = l.addField(31); !l.top {
		l.backoff = l.addField(32)
	}
	if !l.top {
		l.longer = t.counts[order+1]
		width := bitsFor(l.longer)
		if t.layout >= arrayTrieLayout {
			width = l.readHighBits(parts)
		}
		l.pointer = l.addField(width)
	}
	l.records = parts.take(l.size())
	if l.firsts != nil && parts.err == nil {
		l.makeGuide()
	}
}

func bitsFor(largest uint64) uint64 { return uint64(bits.Len64(largest)) }

func (t *trie) Slots(order int) uint64 {
	if order == 1 {
		return t.words
	}
	return t.counts[order]
}

// Lookup is an interpolation search, which suits hashes since they are uniform.
func (t *trie) Lookup(spelling []byte) store.Word {
	key := hashWord(spelling)
	from, to, least, most := uint64(0), t.words-1, uint64(0), uint64(math.MaxUint64)
	for from < to {
		i := from + (key-least)>>32*(to-from)/((most-least)>>32+1)
		switch hash := le.Uint64(t.hashes[8*i:]); {
		case hash < key:
			from, least = i+1, hash
		case hash > key:
			to, most = i, hash
		default:
			return store.Word(i + 1)
		}
	}
	return 0
}

func (t *trie) Unigram(w store.Word) (n store.Node) {
	t.setUnigram(&n, w)
	return n
}

func (t *trie) setUnigram(n *store.Node, w store.Word) {
	record := t.unigrams[uint64(w)*unigramSize:][:2*unigramSize]
	backoff := le.Uint32(record[4:])
	n.Index, n.Prob, n.Backoff, n.IsState = uint64(w), logarithm(le.Uint32(record)), logarithm(backoff), isState(backoff)
	setRange(n, le.Uint64(record[8:]), le.Uint64(record[unigramSize+8:]), t.counts[2])
}

func setRange(n *store.Node, from, to, count uint64) {
	n.Cursor, n.Limit = from, min(to, count)
	n.ExtendsLeft = n.Cursor < n.Limit
}

func (t *trie) Extend(order int, suffix store.Node, left store.Word) store.Node {
	l := &t.levels[order]
	var s search
	l.start(&s, &suffix, left)
	for s.from < s.to {
		s.narrow(l.wordAt(l.aim(&s)))
	}
	l.describe(&suffix, s.found)
	return suffix
}

// ExtendAll takes many searches one probe at a time.
func (t *trie) ExtendAll(order int, text []store.Word, nodes []store.Node, at []int32) {
	if order == 1 {
		for _, i := range at {
			t.setUnigram(&nodes[i], text[i])
		}
		return
	}
	var searches [lanes]search
	var places [lanes]uint8
	var probes [lanes]uint64
	l := &t.levels[order]
	for part := range slices.Chunk(at, lanes) {
		open := places[:0]
		for k, i := range part {
			if l.start(&searches[k], &nodes[i], text[int(i)+1-order]) {
				open = append(open, uint8(k))
			}
		}
		for len(open) > 0 {
			for k, i := range open {
				probes[k] = l.aim(&searches[i])
			}
			for k, bit := range probes[:len(open)] { // the shorter this loop, the more of its loads overlap
				probes[k] = uint64(l.wordAt(bit))
			}
			kept := 0
			for k, i := range open {
				s := &searches[i]
				s.narrow(uint32(probes[k]))
				if open[kept] = i; s.from < s.to {
					kept++
				}
			}
			open = open[:kept]
		}
		for k, i := range part {
			l.describe(&nodes[i], searches[k].found)
		}
	}
}

func (t *trie) Backoff(order int, index uint64) float32 {
	if order == 1 {
		return t.Unigram(store.Word(index)).Backoff
	}
	return logarithm(t.levels[order].backoffBits(index))
}

func (t *trie) Listing() (store.Listing, error) {
	if !t.spelled {
		return store.Listing{}, errors.New("this KenLM model was built without its list of words (build_binary -v), so its n-grams cannot be listed; give the ARPA file")
	}
	spellings := bytes.Split(t.spellings, []byte{0})[:t.words]
	for word, spelling := range spellings {
		if t.Lookup(spelling) != store.Word(word) {
			return store.Listing{}, errors.New("this KenLM model's list of words does not match its n-grams; give the ARPA file")
		}
	}
	return store.Listing{Spellings: spellings, Each: t.each}, nil
}

func (t *trie) each(order int, visit func(words []store.Word, n store.Node)) {
	words := make([]store.Word, order)
	next := make([]uint64, order+1) // no record is visited twice, whatever the pointers say
	var descend func(length int, n store.Node)
	descend = func(length int, n store.Node) {
		if length == order {
			visit(words, n)
			return
		}
		l, i := &t.levels[length+1], &next[length+1]
		for *i = max(*i, n.Cursor); *i < n.Limit; *i++ {
			if word := l.read(*i, l.word); word < t.words {
				var longer store.Node
				l.describe(&longer, *i)
				words[order-length-1] = store.Word(word)
				descend(length+1, longer)
			}
		}
	}
	for word := range store.Word(t.words) {
		words[order-1] = word
		descend(1, t.Unigram(word))
	}
}

package sparse

import (
	"fmt"
	"unsafe"

	"github.com/valyala/fastjson"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/vocab"
)

// maxBag bounds the words that each target word is paired with.
const maxBag = 128

// Features are those of one list. They come in groups that always fire together,
// such as a target word's pairs with every source word, so that a group is
// scored once for the list and not once for each hypothesis.
type Features struct {
	Hits    []Hit
	HitEnds []uint32 // by hypothesis
	Keys    []uint64
	KeyEnds []uint32 // by group
	Names   []string // parallel to Keys, if the Extractor is Named
}

// Hit says that a hypothesis has each feature of a group, with a value.
type Hit struct {
	Group uint32
	Value float32
}

// Span is where part i lies among items that are cut at the given ends.
func Span(ends []uint32, i int) (start, end uint32) {
	if i > 0 {
		start = ends[i-1]
	}
	return start, ends[i]
}

// Part is part i of items that are cut at the given ends.
func Part[T any](items []T, ends []uint32, i int) []T {
	start, end := Span(ends, i)
	return items[start:end]
}

// Each visits the features of a hypothesis, as positions in Keys and Names.
func (f *Features) Each(hyp int, visit func(position uint32, value float64)) {
	for _, hit := range Part(f.Hits, f.HitEnds, hyp) {
		for position, end := Span(f.KeyEnds, int(hit.Group)); position < end; position++ {
			visit(position, float64(hit.Value))
		}
	}
}

// token is a word, or several, with its hash. Reranker files hold keys made of
// such hashes, so how they are combined can never change.
type token struct {
	hash uint64
	text string
}

// Bytes views text as bytes, which must not be changed.
func Bytes(text string) []byte { return unsafe.Slice(unsafe.StringData(text), len(text)) }

func newToken(text string) token { return token{vocab.Hash(Bytes(text)), text} }

// The markers' hashes are not those of their spellings, which are ordinary words.
var null, begin, finish = token{1, "NULL"}, token{2, "<s>"}, token{3, "</s>"}

func appendTokens(dst []token, text string) []token {
	for word, rest := corpus.NextToken(Bytes(text)); len(word) > 0; word, rest = corpus.NextToken(rest) {
		end := len(text) - len(rest)
		dst = append(dst, token{vocab.Hash(word), text[end-len(word) : end]})
	}
	return dst
}

// Extractor applies templates on one goroutine.
type Extractor struct {
	Set   Set
	Named bool

	features Features
	groups   vocab.KeySet
	lastHit  []int // by group: the hypothesis, from 1, that had it last
	err      error

	bags                 bags
	hyp                  *kbest.Hyp
	sourceText           string
	source, target, tags []token
	links                [3]parsedLinks
	linked               []bool
	json                 fastjson.Parser
}

// Extract returns a list's features, which last until the next call.
func (x *Extractor) Extract(list *kbest.List) (*Features, error) {
	if err := x.Set.check(list); err != nil {
		return nil, err
	}
	f := &x.features
	*f = Features{f.Hits[:0], f.HitEnds[:0], f.Keys[:0], f.KeyEnds[:0], f.Names[:0]}
	x.groups.Reset()
	x.lastHit, x.err = x.lastHit[:0], nil
	x.fillBags(list)
	for i := range list.Hyps {
		if len(x.Set) > 0 {
			x.read(list, &list.Hyps[i])
		}
		for t := range x.Set {
			x.apply(&x.Set[t])
		}
		if x.err != nil {
			return nil, fmt.Errorf("hypothesis %d: %w", i+1, x.err)
		}
		f.HitEnds = append(f.HitEnds, uint32(len(f.Hits)))
	}
	return f, nil
}

func (x *Extractor) read(list *kbest.List, h *kbest.Hyp) {
	if source := SourceOf(list, h); source != x.sourceText {
		x.sourceText, x.source = source, appendTokens(x.source[:0], source)
	}
	x.hyp, x.target, x.tags = h, appendTokens(x.target[:0], h.Text), x.tags[:0]
	for i := range x.links {
		x.links[i].ready = false
	}
}

func (x *Extractor) apply(t *Template) {
	if t.needs&needTags == 0 {
		t.emit(x, &t.labels, x.target)
		return
	}
	if len(x.tags) == 0 {
		x.tags = appendTokens(x.tags, Text(x.hyp.Extra, TagsField))
	}
	if len(x.tags) != len(x.target) {
		x.err = fmt.Errorf("%d tags for %d words; put the lists through featurize again", len(x.tags), len(x.target))
		return
	}
	t.emit(x, &t.labels, x.tags)
}

// hit gives the hypothesis a group, once. It reports whether the group is new to
// the list, in which case the caller must define its features.
func (x *Extractor) hit(key uint64, value float32) bool {
	f := &x.features
	group, isNew := x.groups.Add(key)
	if isNew {
		x.lastHit, f.KeyEnds = append(x.lastHit, 0), append(f.KeyEnds, uint32(len(f.Keys)))
	}
	if hyp := len(f.HitEnds) + 1; x.lastHit[group] != hyp {
		x.lastHit[group], f.Hits = hyp, append(f.Hits, Hit{group, value})
	}
	return isNew
}

// define adds a feature to the newest group. Its name is Label_part~part.
func (x *Extractor) define(key uint64, label token, parts ...token) {
	f := &x.features
	f.Keys = append(f.Keys, key)
	f.KeyEnds[len(f.KeyEnds)-1]++
	if x.Named {
		name, separator := append(make([]byte, 0, 64), label.text...), byte('_')
		for _, part := range parts {
			name, separator = append(append(name, separator), part.text...), '~'
		}
		f.Names = append(f.Names, string(name))
	}
}

func combine(label token, parts []token) uint64 {
	key := label.hash
	for _, part := range parts {
		key = vocab.Mix(key, part.hash)
	}
	return key
}

// fire gives the hypothesis one binary feature.
func (x *Extractor) fire(label token, parts ...token) {
	if key := combine(label, parts); x.hit(key, 1) {
		x.define(key, label, parts...)
	}
}

// fireWithEach gives the hypothesis a binary feature for each token of a bag.
func (x *Extractor) fireWithEach(bag []token, label token, parts ...token) {
	if key := combine(label, parts); x.hit(key, 1) {
		spelt := append(append(make([]token, 0, 4), token{}), parts...)
		for _, spelt[0] = range bag {
			x.define(vocab.Mix(key, spelt[0].hash), label, spelt...)
		}
	}
}

// bags are the distinct words that a list's target words are paired with.
type bags struct {
	source, sourceBigrams, sourceContext, targetContext []token
	seen                                                vocab.KeySet
}

func (x *Extractor) fillBags(list *kbest.List) {
	b := &x.bags
	words := appendTokens(b.source[:0], list.Source)
	words, b.sourceBigrams = words[:min(len(words), 4*maxBag)], b.sourceBigrams[:0]
	eachBigram(words, func(first, second token) {
		bigram := token{hash: vocab.Mix(first.hash, second.hash)}
		if x.Named {
			bigram.text = first.text + "~" + second.text
		}
		b.sourceBigrams = append(b.sourceBigrams, bigram)
	})
	b.source, b.sourceBigrams = b.distinct(words), b.distinct(b.sourceBigrams)
	b.sourceContext = b.distinct(appendTokens(b.sourceContext[:0], Text(list.Extra, SourceContextField)))
	b.targetContext = b.distinct(appendTokens(b.targetContext[:0], Text(list.Extra, TargetContextField)))
}

func (b *bags) distinct(tokens []token) []token {
	b.seen.Reset()
	kept := tokens[:0]
	for _, t := range tokens {
		if _, isNew := b.seen.Add(t.hash); isNew && len(kept) < maxBag {
			kept = append(kept, t)
		}
	}
	return kept
}

// eachBigram includes the sentence's edges.
func eachBigram(words []token, visit func(first, second token)) {
	previous := begin
	for _, word := range words {
		visit(previous, word)
		previous = word
	}
	visit(previous, finish)
}

package sparse

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/vocab"
)

// maxSkip is how many words a skip bigram may pass over (2008, section 3.3.3).
const maxSkip = 2

// MaxValue bounds a feature's size, so that sums of them stay finite.
const MaxValue = 1e12

func (x *Extractor) words(labels *[2]token, target []token) {
	for _, e := range target {
		x.fire(labels[0], e)
	}
}

func (x *Extractor) skipBigrams(labels *[2]token, target []token) {
	for i, first := range target {
		for _, second := range target[i+1 : min(len(target), i+2+maxSkip)] {
			x.fire(labels[0], first, second)
		}
	}
}

// allPairs and allBigramPairs need no alignment (2008, section 3.3.2).
func (x *Extractor) allPairs(labels *[2]token, target []token) {
	for _, e := range target {
		x.fireWithEach(x.bags.source, labels[0], e)
	}
}

func (x *Extractor) allBigramPairs(labels *[2]token, target []token) {
	eachBigram(target, func(first, second token) { x.fireWithEach(x.bags.sourceBigrams, labels[0], first, second) })
}

// contextPairs pair each target word with the previous sentence (2008, 3.3.4).
func (x *Extractor) contextPairs(labels *[2]token, target []token) {
	for _, e := range target {
		x.fireWithEach(x.bags.sourceContext, labels[0], e)
		x.fireWithEach(x.bags.targetContext, labels[1], e)
	}
}

// The alignments that a hypothesis can carry. The first two index labels too.
const (
	forward = iota
	backward
	decoder
)

type parsedLinks struct {
	links []corpus.Link
	ready bool
}

// alignment parses a hypothesis's links once, and orders them by target word.
func (x *Extractor) alignment(kind int) []corpus.Link {
	p := &x.links[kind]
	if p.ready {
		return p.links
	}
	text := x.hyp.Links
	if kind != decoder {
		text = Text(x.hyp.Extra, [...]string{forward: ForwardField, backward: BackwardField}[kind])
	}
	links, err := corpus.ParseLinks(p.links[:0], Bytes(text))
	if err = cmp.Or(err, corpus.CheckLinks(links, len(x.source), len(x.target))); err != nil {
		x.err = err
		return nil
	}
	slices.SortFunc(links, func(a, b corpus.Link) int { return cmp.Or(int(a.Target-b.Target), int(a.Source-b.Source)) })
	*p = parsedLinks{links, true}
	return links
}

// model1Pairs are the AL features of 2006: each predicted word with its best
// word on the other side, or NULL.
func (x *Extractor) model1Pairs(labels *[2]token, target []token) {
	x.linkedPairs(labels[forward], forward, target)
	x.linkedPairs(labels[backward], backward, target)
}

// decoderPairs are the decoder's own word pairs, insertions and deletions.
func (x *Extractor) decoderPairs(labels *[2]token, target []token) {
	if x.hyp.Links != "" {
		x.linkedPairs(labels[0], decoder, target)
	}
}

func (x *Extractor) linkedPairs(label token, kind int, target []token) {
	x.linked = append(x.linked[:0], make([]bool, len(x.source)+len(target))...)
	sourceLinked, targetLinked := x.linked[:len(x.source)], x.linked[len(x.source):]
	for _, link := range x.alignment(kind) {
		sourceLinked[link.Source], targetLinked[link.Target] = true, true
		x.fire(label, x.source[link.Source], target[link.Target])
	}
	for j, f := range x.source {
		if kind != forward && !sourceLinked[j] {
			x.fire(label, f, null)
		}
	}
	for i, e := range target {
		if kind != backward && !targetLinked[i] {
			x.fire(label, null, e)
		}
	}
}

// model1Bigrams are consecutive word pairs in the target's order (2007, 2.2.2).
func (x *Extractor) model1Bigrams(labels *[2]token, target []token) {
	for kind, label := range labels {
		previousF, previousE := begin, begin
		for _, link := range x.alignment(kind) {
			f, e := x.source[link.Source], target[link.Target]
			x.fire(label, previousF, previousE, f, e)
			previousF, previousE = f, e
		}
	}
}

// rules and ruleShapes are the RU features of 2006.
func (x *Extractor) rules(labels *[2]token, _ []token) {
	x.eachRule(func(rule []byte) { x.fireText(labels[0], rule) })
}

func (x *Extractor) ruleShapes(labels *[2]token, _ []token) {
	var shape []byte
	x.eachRule(func(rule []byte) {
		shape = appendShape(shape[:0], rule)
		x.fireText(labels[0], shape)
	})
}

func (x *Extractor) fireText(label token, text []byte) {
	if key := vocab.Mix(label.hash, vocab.Hash(text)); x.hit(key, 1) {
		x.define(key, label, token{text: strings.ReplaceAll(string(text), " ", "~")})
	}
}

var errRules = errors.New(`"rules" must be an array of strings, as decode-kbest --rules writes`)

func (x *Extractor) eachRule(visit func(rule []byte)) {
	raw, ok := x.hyp.Extra.Get(RulesField)
	if !ok {
		return
	}
	value, err := x.json.Parse(raw)
	if err != nil || raw[0] != '[' {
		x.err = errRules
		return
	}
	for _, item := range value.GetArray() {
		rule, err := item.StringBytes()
		if err != nil {
			x.err = errRules
			return
		}
		visit(rule)
	}
}

// appendShape keeps a rule's gaps and writes W for each run of words.
func appendShape(dst, rule []byte) []byte {
	inWords := false
	for symbol, rest := corpus.NextToken(rule); len(symbol) > 0; symbol, rest = corpus.NextToken(rest) {
		isGap := len(symbol) > 4 && symbol[0] == '[' && symbol[len(symbol)-3] == ',' && symbol[len(symbol)-1] == ']'
		switch {
		case isGap || string(symbol) == "|||":
			dst, inWords = append(append(dst, symbol...), ' '), false
		case !inWords:
			dst, inWords = append(dst, "W "...), true
		}
	}
	return dst[:max(0, len(dst)-1)]
}

// given are the sparse features that a hypothesis came with.
func (x *Extractor) given(*[2]token, []token) {
	for _, feature := range x.hyp.Sparse {
		name := newToken(feature.Name)
		if key := vocab.Mix(name.hash, 0); x.hit(key, float32(min(max(feature.Value, -MaxValue), MaxValue))) {
			x.define(key, name)
		}
	}
}

package decoder

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/format/rule"
)

// Optional fields of a hypothesis.
const (
	// RulesField is a JSON array of the rules used, each as "source ||| target".
	RulesField = "rules"
	// UnknownField is a JSON array of the source positions that were copied or dropped.
	UnknownField = "unknown"
	// traceField is the text with each phrase's source span after it, as in "a house |0-1|".
	traceField  = "trace"
	sourceField = "source" // the path through a lattice, which the links refer to
)

// DroppedField, on a list, has the spans of the terms that gave way to others, as in "0-1 4".
const DroppedField = "dropped"

// Unknown is the source positions in a hypothesis's UnknownField. Its links tell
// where their copies are.
func Unknown(hyp *kbest.Hyp) (positions []int) {
	if field, ok := hyp.Extra.Get(UnknownField); ok {
		for text := range strings.SplitSeq(strings.Trim(field, "[]"), ",") {
			if position, err := strconv.Atoi(text); err == nil {
				positions = append(positions, position)
			}
		}
	}
	return positions
}

// offsets count what comes before a piece of a long line.
type offsets struct{ nodes, source, target int32 }

// derivationReader turns a derivation into a hypothesis.
type derivationReader struct {
	*Worker
	replay
	values feature.Values
	before offsets

	text, scratch []byte
	length        int32 // target words so far
	links         []corpus.Link
	source        []sourceWord
	applied       []appliedRule
}

type sourceWord struct {
	position int32
	word     feature.Symbol
	unknown  bool
}

// appliedRule is a rule of a derivation, with the target words that it spans.
type appliedRule struct {
	*feature.Rule
	step       *feature.Step
	start, end int32
}

func (r *derivationReader) read(d hypergraph.Derivation) (hyp kbest.Hyp) {
	r.setFeatures(&hyp, d)
	r.text, r.length, r.links, r.source, r.applied = r.text[:0], 0, r.links[:0], r.source[:0], r.applied[:0]
	r.walk(d)
	hyp.Text = string(r.text)
	if r.lattices {
		hyp.Extra.SetString(sourceField, r.followPath())
	}
	for i := range r.links {
		r.links[i].Source += r.before.source
		r.links[i].Target += r.before.target
	}
	r.scratch = corpus.AppendLinks(r.scratch[:0], corpus.SortLinks(r.links))
	hyp.Links = string(r.scratch)
	if r.request.Rules {
		hyp.Extra.Set(RulesField, r.listRules())
	}
	if r.request.Segmentation {
		hyp.Extra.SetString(kbest.SegmentationField, r.listSpans())
	}
	if r.request.trace {
		hyp.Extra.SetString(traceField, r.trace(tokens(r.text)))
	}
	if r.request.Unknown {
		hyp.Extra.Set(UnknownField, r.listUnknown())
	}
	return hyp
}

func (r *derivationReader) walk(d hypergraph.Derivation) {
	edge := r.kbest.Edge(d)
	applied := appliedRule{Rule: r.searcher.Rule(edge.Rule), step: &r.searcher.Steps[edge.Site], start: r.length}
	var room [16]int32
	targetPositions := room[:0]
	for _, symbol := range applied.Target {
		targetPositions = append(targetPositions, r.length)
		if symbol.IsWord() {
			if r.length++; r.length > 1 {
				r.text = append(r.text, ' ')
			}
			r.appendWord(symbol, applied.Kind)
			continue
		}
		r.walk(r.kbest.Child(d, symbol.Tail()))
		if r.search.Algorithm != search.Chart {
			applied.start = r.length
		}
	}
	if applied.end = r.length; len(applied.Source) == 0 {
		return
	}
	r.applied = append(r.applied, applied)
	ownLinks := applied.Links
	if links, ok := r.searcher.TermLinks(applied.Rule, applied.step); ok {
		ownLinks = nil
		for _, link := range links {
			r.links = append(r.links, corpus.Link{Source: link.Source, Target: targetPositions[link.Target]})
		}
	}
	position := int32(applied.step.Span.Start)
	for i, symbol := range applied.Source {
		if !symbol.IsWord() {
			position = int32(applied.step.Gaps[symbol.Tail()].End)
			continue
		}
		for _, link := range ownLinks {
			if int(link.Source) == i {
				r.links = append(r.links, corpus.Link{Source: position, Target: targetPositions[link.Target]})
			}
		}
		r.source = append(r.source, sourceWord{position, symbol, applied.Kind == feature.Unknown})
		position++
	}
}

func (r *derivationReader) appendWord(word feature.Symbol, kind feature.Kind) {
	spelling := r.searcher.Words.Bytes(uint32(word))
	if r.markUnknown && kind == feature.Unknown {
		r.text = append(append(append(r.text, r.unknownPrefix...), spelling...), r.unknownSuffix...)
	} else {
		r.text = append(r.text, spelling...)
	}
}

func (r *derivationReader) sortSource() {
	slices.SortFunc(r.source, func(a, b sourceWord) int { return cmp.Compare(a.position, b.position) })
}

func (r *derivationReader) listUnknown() string {
	r.sortSource()
	var positions []string
	for i, w := range r.source {
		if w.unknown {
			positions = append(positions, strconv.Itoa(i+int(r.before.source)))
		}
	}
	return "[" + strings.Join(positions, ",") + "]"
}

// followPath spells the path taken through a lattice. Positions there are in
// order but not consecutive, so it also renumbers the links.
func (r *derivationReader) followPath() string {
	r.sortSource()
	for i, link := range r.links {
		rank, _ := slices.BinarySearchFunc(r.source, link.Source, func(w sourceWord, position int32) int { return cmp.Compare(w.position, position) })
		r.links[i].Source = int32(rank)
	}
	words := make([][]byte, len(r.source))
	for i, w := range r.source {
		words[i] = r.searcher.Words.Bytes(uint32(w.word))
	}
	return string(corpus.AppendJoined(nil, words))
}

// listRules is a JSON array of "source ||| target", without the glue rules.
func (r *derivationReader) listRules() string {
	list := []byte{'['}
	for i, applied := range r.applied {
		if i > 0 {
			list = append(list, ',')
		}
		target := applied.Target
		if r.search.Algorithm != search.Chart {
			target = slices.Clone(target[1:])
			for _, symbol := range applied.Source {
				if !symbol.IsWord() {
					target = append(target, hypergraph.Tail(int(applied.Order[symbol.Tail()])))
				}
			}
		}
		r.scratch = r.appendSide(append(r.appendSide(r.scratch[:0], applied.Source), " |||"...), target)
		list = kbest.AppendString(list, string(r.scratch[1:]))
	}
	return string(append(list, ']'))
}

// appendSide puts a space before each symbol.
func (r *derivationReader) appendSide(dst []byte, symbols []feature.Symbol) []byte {
	for _, symbol := range symbols {
		if dst = append(dst, ' '); symbol.IsWord() {
			dst = rule.AppendWord(dst, r.searcher.Words.Bytes(uint32(symbol)))
		} else {
			dst = rule.AppendGap(dst, symbol.Tail()+1)
		}
	}
	return dst
}

// listSpans gives each rule's source and target spans as Moses does: "0-1=0 2=1-2".
func (r *derivationReader) listSpans() string {
	var list []byte
	for _, applied := range r.applied {
		if applied.start == applied.end {
			continue
		}
		if len(list) > 0 {
			list = append(list, ' ')
		}
		list = appendSpan(list, r.before.nodes+int32(applied.step.Span.Start), r.before.nodes+int32(applied.step.Span.End))
		list = appendSpan(append(list, '='), r.before.target+applied.start, r.before.target+applied.end)
	}
	return string(list)
}

// trace needs a phrase-based search, whose rules are applied in target order.
func (r *derivationReader) trace(words []string) string {
	var parts []string
	for _, applied := range r.applied {
		span := applied.step.Span
		parts = append(parts, words[applied.start:applied.end]...)
		parts = append(parts, fmt.Sprintf("|%d-%d|", r.before.nodes+int32(span.Start), r.before.nodes+int32(span.End)-1))
	}
	return strings.Join(parts, " ")
}

func appendSpan(dst []byte, start, end int32) []byte {
	if dst = strconv.AppendInt(dst, int64(start), 10); end > start+1 {
		dst = strconv.AppendInt(append(dst, '-'), int64(end-1), 10)
	}
	return dst
}

package search

import (
	"cmp"
	"encoding/binary"
	"slices"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
)

// leftToRightSearch parses the source top down, Earley style, in the order of
// the target (NTT 2006, section 2.5). A hypothesis has a stack of uncovered
// spans. A rule that covers the top span appends its target words, which all
// come before its gaps, and pushes the gaps' spans. As in the phrase-based
// search, there is one bin for each number of covered positions.
type leftToRightSearch struct {
	*Searcher
	// rest is, for each span, the best score of translating it without context.
	rest []float32
	// optionsOf is, for each span that has been on top of a stack, its options.
	optionsOf []run
	all       []option
	ranked    []hypergraph.Ranked // indexes all, each span's best first
	phrases   []*site             // those without gaps, by start and then end
	next      []byte
	trial     option
}

// option is one way to take the top span off the stack.
type option struct {
	step  feature.Step
	rules run
	// pending is the gaps in target order.
	pending  [feature.MaxGaps]feature.Span
	gaps     int8
	behind   uint8 // a bit for each pending gap that is reached by backtracking
	words    int16 // positions covered
	rest     float32
	estimate float32 // of the rule, the step and the gaps together
}

// frame is an uncovered span. The search's state is a stack of them, top last.
type frame struct {
	span    feature.Span
	nesting int16 // how many backtracked subtrees it lies in
	parent  int32
}

const frameSize = 10

func (f frame) pushOn(stack []byte) []byte {
	for _, field := range [...]int16{f.span.Start, f.span.End, f.nesting} {
		stack = binary.LittleEndian.AppendUint16(stack, uint16(field))
	}
	return binary.LittleEndian.AppendUint32(stack, uint32(f.parent))
}

func popFrame(stack []byte) (below []byte, top frame) {
	below, last := stack[:len(stack)-frameSize], stack[len(stack)-frameSize:]
	field := func(i int) int16 { return int16(binary.LittleEndian.Uint16(last[2*i:])) }
	return below, frame{feature.Span{Start: field(0), End: field(1)}, field(2), int32(binary.LittleEndian.Uint32(last[6:]))}
}

func (l *leftToRightSearch) search() {
	length := l.input.length
	l.estimateRest()
	l.optionsOf, l.all, l.ranked = resized(l.optionsOf, l.input.spans()), l.all[:0], l.ranked[:0]
	l.resetBins(length+1, l.options.PopLimit)
	whole := l.keys.Add(frame{span: feature.Span{End: int16(length)}, parent: l.beginRule}.pushOn(nil))
	groups := []group{{key: int32(whole), nodes: l.begin()}}
	for covered := range length {
		for _, g := range groups {
			l.expand(g, covered)
		}
		groups = l.fillByCubePruning(&l.bins[covered+1], l.fullEffort())
	}
	l.end(groups)
}

func (l *leftToRightSearch) index(span feature.Span) int {
	return l.input.span(int(span.Start), int(span.End))
}

// estimateRest aggregates the rest costs bottom up.
func (l *leftToRightSearch) estimateRest() {
	in := &l.input
	l.phrases = l.phrases[:0]
	for i := range l.sites.all {
		if l.sites.all[i].gaps == 0 {
			l.phrases = append(l.phrases, &l.sites.all[i])
		}
	}
	l.rest = resized(l.rest, in.spans())
	for width := 1; width <= in.length; width++ {
		for start := 0; start+width <= in.length; start++ {
			best := feature.Impossible
			l.eachOption(feature.Span{Start: int16(start), End: int16(start + width)}, func(o *option) {
				best = max(best, o.estimate)
			})
			l.rest[in.span(start, start+width)] = best
		}
	}
}

// eachOption visits the rules that cover a span, then the glue around each
// phrase within it.
func (l *leftToRightSearch) eachOption(span feature.Span, visit func(*option)) {
	sites := l.sitesAt(int(span.Start), int(span.End))
	for i := range sites {
		at := &sites[i]
		for rules := l.rulesAt(at); rules.count > 0; {
			order, same := l.Rule(rules.first).Order, int32(1)
			for same < rules.count && l.Rule(rules.first+same).Order == order {
				same++
			}
			var pending [feature.MaxGaps]feature.Span
			for gap := range at.gaps {
				pending[gap] = at.step.Gaps[order[gap]]
			}
			l.try(span, at, run{rules.first, same}, feature.NoGlue, pending[:at.gaps], visit)
			rules = run{rules.first + same, rules.count - same}
		}
	}
	first, _ := slices.BinarySearchFunc(l.phrases, span.Start, func(at *site, start int16) int {
		return cmp.Compare(at.step.Span.Start, start)
	})
	for _, at := range l.phrases[first:] {
		left, right := feature.Span{Start: span.Start, End: at.step.Span.Start}, feature.Span{Start: at.step.Span.End, End: span.End}
		if left.End >= span.End {
			break
		}
		if right.Start > right.End || at.step.Span == span || l.input.jump(int(left.Start), int(left.End)) > l.longestJump {
			continue
		}
		switch rules := l.rulesAt(at); {
		case rules.count == 0:
		case left.Start == left.End:
			l.try(span, at, rules, feature.GlueRight, []feature.Span{right}, visit)
		case right.Start == right.End:
			l.try(span, at, rules, feature.GlueLeft, []feature.Span{left}, visit)
		default:
			l.try(span, at, rules, feature.GlueStraight, []feature.Span{left, right}, visit)
			l.try(span, at, rules, feature.GlueInverted, []feature.Span{right, left}, visit)
		}
	}
}

// try scores an option and visits it, unless one of its gaps cannot be translated.
func (l *leftToRightSearch) try(span feature.Span, at *site, rules run, glue feature.Glue, pending []feature.Span, visit func(*option)) {
	if l.demands.active && glue != feature.NoGlue && !l.demands.allowsGlue(span, at.step.Span, pending) {
		return
	}
	o := &l.trial
	*o = option{step: at.step, rules: rules, gaps: int8(len(pending)), words: span.End - span.Start}
	o.step.Glue, o.step.TopDown = glue, true
	copy(o.pending[:], pending)

	// The source is visited in this order: the rule's words, then each gap.
	words := at.step.Words
	jump, position, reached := l.input.jump(int(span.Start), int(words.Start)), words.End, words.End
	for i, gap := range pending {
		o.rest += l.rest[l.index(gap)]
		o.words -= gap.End - gap.Start
		jump, position = jump+l.input.jump(int(position), int(gap.Start)), gap.End
		if gap.Start < reached {
			o.behind |= 1 << i
			o.step.Width += int16(l.input.jump(int(gap.Start), int(gap.End)))
		}
		reached = max(reached, gap.End)
	}
	o.step.Jump = int16(jump + l.input.jump(int(position), int(span.End)))
	if o.rest != feature.Impossible && o.words > 0 {
		o.estimate = l.scores[rules.first].score + l.scoreStep(&o.step) + o.rest
		visit(o)
	}
}

// optionsFor is a span's options, best first.
func (l *leftToRightSearch) optionsFor(span feature.Span) []hypergraph.Ranked {
	options := &l.optionsOf[l.index(span)]
	if options.count == 0 {
		first := len(l.all)
		l.eachOption(span, func(o *option) {
			l.ranked, l.all = append(l.ranked, hypergraph.Rank(o.estimate, int32(len(l.all)))), append(l.all, *o)
		})
		hypergraph.SortBestFirst(l.ranked[first:])
		*options = run{int32(first), int32(len(l.all) - first)}
	}
	return l.ranked[options.first:options.end()]
}

func (l *leftToRightSearch) expand(g group, covered int) {
	stack, top := popFrame(l.keys.Bytes(uint32(g.key)))
	var below float32
	for len(stack) > 0 {
		var waiting frame
		stack, waiting = popFrame(stack)
		below += l.rest[l.index(waiting.span)]
	}
	base := l.Graph.Best[g.nodes.first] + below
	for _, item := range l.optionsFor(top.span) {
		o := &l.all[item.Index()]
		to := &l.bins[covered+int(o.words)]
		if base+o.estimate <= to.floor {
			continue
		}
		l.trial.step = o.step
		l.trial.step.Parent = top.parent
		l.trial.step.Height = top.nesting // the rule adds one to each backtracked subtree that it is in
		l.offer(to, &cube{
			Step: l.trial.step, stepScore: l.scoreStep(&l.trial.step), rest: below + o.rest,
			rules: o.rules, tails: [2]run{g.nodes, noTail},
			from: g.key, option: item.Index(), key: unknown, step: unknown,
		})
	}
}

// advance is the key of the stack after a cube's step.
func (l *leftToRightSearch) advance(c *cube) int32 {
	below, top := popFrame(l.keys.Bytes(uint32(c.from)))
	l.next = append(l.next[:0], below...)
	o := &l.all[c.option]
	if l.NeedParent {
		top.parent = o.rules.first
	}
	for gap := o.gaps - 1; gap >= 0; gap-- {
		l.next = frame{o.pending[gap], top.nesting + int16(o.behind>>gap&1), top.parent}.pushOn(l.next)
	}
	return int32(l.keys.Add(l.next))
}

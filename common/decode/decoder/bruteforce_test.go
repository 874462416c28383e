package decoder

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// The enumerators here list every derivation from the papers' definitions and
// score it as a whole. They share no code with the searches or the features.

// derivation is a target string with the feature values gathered on the way.
type derivation struct {
	words  []string
	pairs  []string // linked "source~target", in target order
	values map[string]float64
	top    []string // the source words of the top rule
}

func (d derivation) plus(other derivation) derivation {
	sum := derivation{slices.Concat(d.words, other.words), slices.Concat(d.pairs, other.pairs), map[string]float64{}, d.top}
	maps.Copy(sum.values, d.values)
	for name, value := range other.values {
		sum.values[name] += value
	}
	return sum
}

func only(name string, value float64) derivation {
	return derivation{values: map[string]float64{name: value}}
}

type span struct{ start, end int }

type enumerator struct {
	*toyModel
	rules           []toyRule
	input           []string
	distortionLimit int
	itg             bool
}

// own is what a rule scores alone.
func (e *enumerator) own(r toyRule) derivation {
	d := derivation{values: map[string]float64{"TM/0": math.Log(r.probability), "Rules/0": 1}}
	d.top = slices.DeleteFunc(slices.Clone(r.source), isGap)
	target := slices.DeleteFunc(slices.Clone(r.target), isGap)
	deleted, inserted := d.top, target
	if r.unknown {
		d.values["Unknown/0"] = -100
	}
	if r.linked {
		d.values["WP_"+d.top[0]+"~"+target[0]]++
		deleted, inserted = deleted[1:], inserted[1:]
	}
	for _, f := range deleted {
		for _, word := range target {
			d.values["Del_"+f+"~"+word]++
		}
	}
	for _, word := range inserted {
		for _, f := range slices.Compact(slices.Sorted(slices.Values(e.input))) {
			d.values["Ins_"+f+"~"+word]++
		}
	}
	return d
}

// fill is every way to complete a rule's target, given its gaps' derivations.
func (e *enumerator) fill(r toyRule, target []string, gaps [][]derivation) []derivation {
	all := []derivation{e.own(r)}
	for i, symbol := range target {
		choices := []derivation{{words: []string{symbol}}}
		if isGap(symbol) {
			choices = gaps[symbol[0]-'1']
		} else if r.linked && i == firstWord(target) {
			choices[0].pairs = []string{r.source[firstWord(r.source)] + "~" + symbol}
		}
		var longer []derivation
		for _, d := range all {
			for _, choice := range choices {
				next := d.plus(choice)
				for _, parent := range d.top {
					for _, child := range choice.top {
						next.values["H_"+parent+"~"+child]++
					}
				}
				longer = append(longer, next)
			}
		}
		all = longer
	}
	return all
}

// matches is each way that symbols cover the span exactly, as the gaps' spans.
func (e *enumerator) matches(symbols []string, s span) (ways [][]span) {
	if len(symbols) == 0 || s.start == s.end {
		if len(symbols) == 0 && s.start == s.end {
			return [][]span{nil}
		}
		return nil
	}
	if symbols[0] == e.input[s.start] {
		return e.matches(symbols[1:], span{s.start + 1, s.end})
	}
	for end := s.start + 1; isGap(symbols[0]) && end <= s.end; end++ {
		for _, rest := range e.matches(symbols[1:], span{end, s.end}) {
			ways = append(ways, append([]span{{s.start, end}}, rest...))
		}
	}
	return ways
}

func (e *enumerator) chartX(s span) (all []derivation) {
	for _, r := range e.rules {
		for _, gaps := range e.matches(r.source, s) {
			var below [][]derivation
			for _, gap := range gaps {
				below = append(below, e.chartX(gap))
			}
			all = append(all, e.fill(r, r.target, below)...)
		}
	}
	return all
}

func (e *enumerator) chart(end int) (all []derivation) {
	if end == 0 { // <s> and </s> are each a rule and a word
		return []derivation{only("Rules/0", 2).plus(only("Words/0", -2))}
	}
	for middle := range end {
		for _, prefix := range e.chart(middle) {
			for _, last := range e.chartX(span{middle, end}) {
				all = append(all, prefix.plus(last).plus(only("Rules/0", 1)))
			}
		}
	}
	return all
}

func (e *enumerator) leftToRight(s span) (all []derivation) {
	for _, r := range e.rules {
		for _, gaps := range e.matches(r.source, s) {
			all = append(all, e.applyTopDown(r, r.source, r.target, s, gaps)...)
		}
		if slices.ContainsFunc(r.source, isGap) {
			continue
		}
		one, two := []string{"1"}, []string{"2"}
		for kind, glued := range [][2][]string{
			{slices.Concat(r.source, one), slices.Concat(r.target, one)},
			{slices.Concat(one, r.source), slices.Concat(r.target, one)},
			{slices.Concat(one, r.source, two), slices.Concat(r.target, one, two)},
			{slices.Concat(one, r.source, two), slices.Concat(r.target, two, one)},
		} {
			for _, gaps := range e.matches(glued[0], s) {
				for _, d := range e.applyTopDown(r, glued[0], glued[1], s, gaps) {
					all = append(all, d.plus(only(fmt.Sprint("Glue/", kind), -1)))
				}
			}
		}
	}
	return all
}

func (e *enumerator) applyTopDown(r toyRule, source, target []string, s span, gaps []span) (all []derivation) {
	var words []int
	position := s.start
	for _, symbol := range source {
		if isGap(symbol) {
			position = gaps[symbol[0]-'1'].end
		} else {
			words, position = append(words, position), position+1
		}
	}
	below := make([][]derivation, len(gaps))
	position = words[len(words)-1] + 1
	jump, rightmost := math.Abs(float64(words[0]-s.start)), position
	for _, symbol := range target[len(target)-len(gaps):] {
		gap := gaps[symbol[0]-'1']
		for _, d := range e.leftToRight(gap) {
			if gap.start < rightmost {
				d = d.plus(only("Back/0", -d.values["Rules/0"])).plus(only("Back/1", float64(gap.start-gap.end)))
			}
			below[symbol[0]-'1'] = append(below[symbol[0]-'1'], d)
		}
		jump, position, rightmost = jump+math.Abs(float64(gap.start-position)), gap.end, max(rightmost, gap.end)
	}
	for _, d := range e.fill(r, target, below) {
		all = append(all, d.plus(only("Jump/0", -jump-math.Abs(float64(s.end-position)))))
	}
	return all
}

// phrases extends a derivation that has translated the spans in done, in that order.
func (e *enumerator) phrases(d derivation, done []span, previous toyRule) (all []derivation) {
	covered := func(position int) bool {
		return slices.ContainsFunc(done, func(s span) bool { return s.start <= position && position < s.end })
	}
	firstGap := 0
	for covered(firstGap) {
		firstGap++
	}
	if firstGap == len(e.input) {
		if e.itg && !separable(done) {
			return nil
		}
		return []derivation{d}
	}
	last := span{}
	if len(done) > 0 {
		last = done[len(done)-1]
	}
	for start := range e.input {
		for end := start + 1; end <= len(e.input) && !covered(end-1); end++ {
			jump := max(start-last.end, last.end-start)
			if jump > e.distortionLimit || start != firstGap && end-firstGap > e.distortionLimit {
				continue
			}
			orientation := 2
			if start == last.end {
				orientation = 0
			} else if end == last.start {
				orientation = 1
			}
			for _, r := range e.rules {
				if !slices.Equal(r.source, e.input[start:end]) {
					continue
				}
				next := d.plus(e.fill(r, r.target, nil)[0]).plus(only("Jump/0", -float64(jump)))
				next.values[fmt.Sprint("Order/", orientation)] += math.Log(r.orientations[orientation])
				if len(done) > 0 {
					next.values[fmt.Sprint("Order/", 3+orientation)] += math.Log(previous.orientations[3+orientation])
				}
				all = append(all, e.phrases(next, append(slices.Clone(done), span{start, end}), r)...)
			}
		}
	}
	return all
}

// separable reports whether merging adjacent neighbours leaves one span.
func separable(order []span) bool {
	for i := 1; i < len(order); i++ {
		if a, b := order[i-1], order[i]; a.end == b.start || b.end == a.start {
			return separable(slices.Concat(order[:i-1], []span{{min(a.start, b.start), max(a.end, b.end)}}, order[i+1:]))
		}
	}
	return len(order) <= 1
}

func (e *enumerator) all(search string) []derivation {
	switch search {
	case "chart":
		return e.chart(len(e.input))
	case "left-to-right":
		return e.leftToRight(span{0, len(e.input)})
	}
	return e.phrases(derivation{}, nil, toyRule{})
}

// score adds the features of the whole string and weights everything.
func (e *enumerator) score(d derivation) (total float64) {
	d = d.plus(only("LM/0", e.logProbability(d.words))).plus(only("Words/0", -float64(len(d.words))))
	for owner, items := range map[string][]string{"TB_": d.words, "WPB_": d.pairs} {
		for i := 1; i < len(items); i++ {
			d.values[owner+items[i-1]+"~"+items[i]]++
		}
	}
	for name, value := range d.values {
		total += e.weights[name] * value
	}
	return total
}

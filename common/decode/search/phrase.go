package search

import (
	"encoding/binary"
	"math/bits"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/decode/feature"
)

// phraseSearch grows translations from left to right, phrase by phrase, in one
// bin for each number of covered positions (NTT 2005, section 4; Koehn 2004).
type phraseSearch struct {
	*Searcher
	limit int
	// future is, for each span, the best score of translating it without context.
	future  []float32
	current coverage
	next    coverage
	step    feature.Step
}

// coverage is the search's state: where the last phrase ended (2 bytes), then
// one bit for each position.
type coverage []byte

func (c coverage) lastEnd() int { return int(binary.LittleEndian.Uint16(c)) }

func (c coverage) has(position int) bool { return c[2+position/8]>>(position%8)&1 != 0 }

// seek is the first position from the given one that is covered (or not), or else length.
func (c coverage) seek(position, length int, covered bool) int {
	for position < length {
		b := c[2+position/8]
		if !covered {
			b = ^b
		}
		if b >>= position % 8; b != 0 {
			return min(length, position+bits.TrailingZeros8(b))
		}
		position += 8 - position%8
	}
	return length
}

func (p *phraseSearch) search(distortionLimit int) bool {
	length := p.input.length
	p.limit = distortionLimit
	p.estimateFuture()
	fill, cubeLimit := func(b *bin) []group { return p.fillByCubePruning(b, p.fullEffort()) }, p.options.PopLimit
	if p.options.Algorithm == PhraseStack {
		fill, cubeLimit = p.fillExhaustively, Unlimited
	}
	p.resetBins(length+1, cubeLimit)
	empty := p.keys.Add(make(coverage, 2+(length+7)/8))
	groups := []group{{key: int32(empty), nodes: p.begin()}}
	for covered := range length {
		for _, g := range groups {
			p.expand(g, covered)
		}
		groups = fill(&p.bins[covered+1])
	}
	return p.end(groups)
}

func (p *phraseSearch) estimateFuture() {
	in := &p.input
	p.future = resized(p.future, in.spans())
	for start := in.length - 1; start >= 0; start-- {
		row := p.future[in.span(start, 0):][:in.length+1]
		for end := start + 1; end <= in.length; end++ {
			row[end] = feature.Impossible
		}
		for middle := start + 1; middle <= p.sites.farthest[start]; middle++ {
			first, sites := feature.Impossible, p.sitesAt(start, middle)
			for i := range sites {
				if rules := p.rulesAt(&sites[i]); rules.count > 0 {
					first = max(first, p.scores[rules.first].score+p.scoreStep(&sites[i].step))
				}
			}
			for end := middle; end <= in.length; end++ {
				row[end] = max(row[end], first+p.future[in.span(middle, end)])
			}
		}
	}
}

// expand offers every phrase that may follow the hypotheses of a group.
func (p *phraseSearch) expand(g group, covered int) {
	in := &p.input
	p.current = p.keys.Bytes(uint32(g.key))
	firstGap := p.current.seek(0, in.length, false)
	var future float32
	for start := firstGap; start < in.length; {
		end := p.current.seek(start, in.length, true)
		future += p.future[in.span(start, end)]
		start = p.current.seek(end, in.length, false)
	}
	if future == feature.Impossible {
		return
	}
	for gapStart := firstGap; gapStart < in.length; {
		gapEnd := p.current.seek(gapStart, in.length, true)
		elsewhere := future - p.future[in.span(gapStart, gapEnd)]
		for start := gapStart; start < gapEnd; start++ {
			jump := in.jump(p.current.lastEnd(), start)
			if jump > p.limit || p.options.ITG && p.breaksITG(start) {
				continue
			}
			for end := start + 1; end <= min(gapEnd, p.sites.farthest[start]); end++ {
				if start != firstGap && in.jump(end, firstGap) > p.limit {
					continue // the way back would be too long
				}
				if p.demands.active && p.breaksOrder(constraint.Span{Start: start, End: end}, firstGap) {
					continue
				}
				rest := elsewhere + p.future[in.span(gapStart, start)] + p.future[in.span(end, gapEnd)]
				p.offerPhrases(g, p.sitesAt(start, end), jump, rest, &p.bins[covered+end-start])
			}
		}
		gapStart = p.current.seek(gapEnd, in.length, false)
	}
}

func (p *phraseSearch) offerPhrases(g group, sites []site, jump int, rest float32, to *bin) {
	for i := range sites {
		if sites[i].rules.count == 0 {
			continue
		}
		p.step = sites[i].step
		p.step.Jump = int16(jump)
		p.offer(to, &cube{
			Step: p.step, stepScore: p.scoreStep(&p.step), rest: rest,
			rules: sites[i].rules, tails: [2]run{g.nodes, noTail},
			from: g.key, key: unknown, step: unknown,
		})
	}
}

// breaksITG reports whether the way from the last phrase to start leads from
// an uncovered position onto a covered one. That makes the order 3-1-4-2 or
// 2-4-1-3, which no binary tree gives (Zens, Ney, Watanabe and Sumita 2004).
func (p *phraseSearch) breaksITG(start int) bool {
	from, direction := p.current.lastEnd(), 1
	if start < from {
		from, direction = from-1, -1
	}
	for position := from; position != start; position += direction {
		if !p.current.has(position) && p.current.has(position+direction) {
			return true
		}
	}
	return false
}

// advance is the key of the coverage after a cube's step.
func (p *phraseSearch) advance(c *cube) int32 {
	p.next = append(p.next[:0], p.keys.Bytes(uint32(c.from))...)
	binary.LittleEndian.PutUint16(p.next, uint16(c.Span.End))
	for position := c.Span.Start; position < c.Span.End; position++ {
		p.next[2+position/8] |= 1 << (position % 8)
	}
	return int32(p.keys.Add(p.next))
}

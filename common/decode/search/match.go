package search

import (
	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/grammar/table"
)

// site is a place where a source side matches the input.
type site struct {
	step   feature.Step
	side   sourceSide
	source run // in siteIndex.symbols
	gaps   int8
	ranked bool
	rules  run // once ranked
}

// siteIndex lists the sites of each span.
type siteIndex struct {
	all     []site
	bySpan  []run
	symbols []feature.Symbol
	// farthest is, for each start, the last end that has a site.
	farthest []int

	found   []site     // from the current start
	wordIDs [][]uint32 // by position and arc: the word's ID in the current table
	path    []feature.Symbol
	reached map[matchState]matchResult // in a confusion network, from the current start
}

// matchState is all that tells two matches apart, except their paths' scores.
type matchState struct {
	node     table.Node
	position int32
	gaps     [feature.MaxGaps]feature.Span
}

type matchResult struct {
	score float32
	site  int32 // in found, if the node has rules
}

func (s *Searcher) sitesAt(start, end int) []site {
	sites := s.sites.bySpan[s.input.span(start, end)]
	return s.sites.all[sites.first:sites.end()]
}

// rulesAt ranks a site's rules only when the search first asks for them.
func (s *Searcher) rulesAt(at *site) run {
	if !at.ranked {
		at.ranked, at.rules = true, s.forSource(at.side, s.sites.symbols[at.source.first:at.source.end()])
	}
	return at.rules
}

const notInTable = table.Gap - 1

func (s *Searcher) findSites() {
	index, in := &s.sites, &s.input
	index.found, index.symbols = index.found[:0], index.symbols[:0]
	for which := range s.tables {
		m := matcher{index: index, input: in, Table: &s.tables[which], which: int32(which)}
		m.lookUpWords(s.Rules)
		for start := range in.length {
			m.step = feature.Step{Span: feature.Span{Start: int16(start)}}
			clear(index.reached)
			m.extend(table.Root, start, 0)
		}
	}
	if s.demands.active {
		s.admitSites()
	}
	index.sortBySpan(in)
	s.addUnknownWords()
	s.addTermSites()
	index.sortBySpan(in)
}

// matcher walks a table's trie and the input together.
type matcher struct {
	index *siteIndex
	input *input
	*Table
	which int32
	step  feature.Step
}

func (m *matcher) lookUpWords(rules *Rules) {
	for len(m.index.wordIDs) < len(m.input.arcs) {
		m.index.wordIDs = append(m.index.wordIDs, nil)
	}
	for position, arcs := range m.input.arcs {
		ids := m.index.wordIDs[position][:0]
		for _, a := range arcs {
			id, known := m.Source.Find(rules.Words.Bytes(uint32(a.word)))
			if !known {
				id = notInTable
			}
			ids = append(ids, id)
		}
		m.index.wordIDs[position] = ids
	}
}

// extend finds the source sides that begin with node, which has matched the
// input up to position.
func (m *matcher) extend(node table.Node, position, gaps int) {
	index, start := m.index, int(m.step.Span.Start)
	first := true
	if m.input.inSlots {
		var better bool
		if first, better = m.compare(node, position); !better {
			return
		}
	}
	if first && m.HasRules(node) {
		m.step.Span.End = int16(position)
		m.step.Words = withoutOuterGaps(m.step.Span, m.step.Gaps[:gaps])
		source := run{int32(len(index.symbols)), int32(len(index.path))}
		index.symbols = append(index.symbols, index.path...)
		index.found = append(index.found, site{step: m.step, side: sourceSide{m.which, node}, source: source, gaps: int8(gaps)})
	}
	depth, path := len(index.path), m.step.Path
	for i := range m.input.arcs[position] {
		a := &m.input.arcs[position][i]
		if child, ok := m.Child(node, index.wordIDs[position][i]); ok && (depth == 0 || m.input.width(start, a.end) <= m.MaxSpan) {
			index.path, m.step.Path = append(index.path[:depth], a.word), m.input.follow(path, a)
			m.extend(child, a.end, gaps)
		}
	}
	m.step.Path = path
	if child, ok := m.Child(node, table.Gap); ok {
		for end := position + 1; end <= m.input.length; end++ {
			if m.input.width(start, end) <= m.MaxSpan && m.input.width(position, end) != unreachable {
				index.path = append(index.path[:depth], hypergraph.Tail(gaps))
				m.step.Gaps[gaps] = feature.Span{Start: int16(position), End: int16(end)}
				m.extend(child, end, gaps+1)
			}
		}
		m.step.Gaps[gaps] = feature.Span{}
	}
	index.path = index.path[:depth]
}

// compare reports whether the current path is the first to reach a state, and
// whether it is the best so far. A better one takes over the state's site.
func (m *matcher) compare(node table.Node, position int) (first, better bool) {
	index, state := m.index, matchState{node, int32(position), m.step.Gaps}
	score := m.input.sentence.PathScores[m.step.Path][0]
	known, seen := index.reached[state]
	switch {
	case !seen:
		known.site = int32(len(index.found))
	case score <= known.score:
		return false, false
	case m.HasRules(node):
		index.found[known.site].step.Path = m.step.Path
	}
	if index.reached == nil {
		index.reached = map[matchState]matchResult{}
	}
	index.reached[state] = matchResult{score, known.site}
	return !seen, true
}

func withoutOuterGaps(span feature.Span, gaps []feature.Span) feature.Span {
	for ; len(gaps) > 0 && gaps[0].Start == span.Start; gaps = gaps[1:] {
		span.Start = gaps[0].End
	}
	for ; len(gaps) > 0 && gaps[len(gaps)-1].End == span.End; gaps = gaps[:len(gaps)-1] {
		span.End = gaps[len(gaps)-1].Start
	}
	return span
}

// sortBySpan is a counting sort of found into all; it keeps the tables' order.
func (index *siteIndex) sortBySpan(in *input) {
	index.bySpan, index.all = resized(index.bySpan, in.spans()), resized(index.all, len(index.found))
	index.farthest = resized(index.farthest, in.length+1)
	spanOf := func(at *site) *run { return &index.bySpan[in.span(int(at.step.Span.Start), int(at.step.Span.End))] }
	for i := range index.found {
		span := index.found[i].step.Span
		spanOf(&index.found[i]).count++
		index.farthest[span.Start] = max(index.farthest[span.Start], int(span.End))
	}
	first := int32(0)
	for i, sites := range index.bySpan {
		index.bySpan[i], first = run{first, 0}, first+sites.count
	}
	for i := range index.found {
		sites := spanOf(&index.found[i])
		index.all[sites.end()] = index.found[i]
		sites.count++
	}
}

// addUnknownWords refills found: without the sites that a back-off table must
// leave to others, and with one for each word that no rule translates alone.
func (s *Searcher) addUnknownWords() {
	index := &s.sites
	index.found = index.found[:0]
	for _, at := range index.all {
		start, end := int(at.step.Span.Start), int(at.step.Span.End)
		backoff := s.tables[at.side.table].Backoff
		if backoff == 0 || s.input.width(start, end) <= backoff && s.sitesAt(start, end)[0].side.table == at.side.table {
			index.found = append(index.found, at)
		}
	}
	for start, arcs := range s.input.arcs {
		for _, a := range arcs {
			if !s.translatesAlone(start, a) && !s.demands.translates(start) {
				span := feature.Span{Start: int16(start), End: int16(a.end)}
				index.found = append(index.found, site{
					step:   feature.Step{Span: span, Words: span, Path: s.input.follow(0, &a)},
					side:   sourceSide{feature.NoTable, table.Node(a.word)},
					source: run{int32(len(index.symbols)), 1},
				})
				index.symbols = append(index.symbols, a.word)
			}
		}
	}
}

func (s *Searcher) translatesAlone(start int, a arc) bool {
	sites := s.sitesAt(start, a.end)
	for _, at := range sites {
		usable := s.tables[at.side.table].Backoff == 0 || at.side.table == sites[0].side.table
		if usable && at.source.count == 1 && s.sites.symbols[at.source.first] == a.word {
			return true
		}
	}
	return false
}

package search

import (
	"encoding/binary"
	"math"
	"slices"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/grammar/table"
)

// Constraints act on sites, so all three searches obey them alike: a term gets a
// site of its own, and the tables' sites keep only the rules that agree with the
// terms (here) and with the zones and walls (order.go).

// demands is a sentence's plan in the search's own terms.
type demands struct {
	constraint.Plan
	active   bool
	wanted   [][][]feature.Symbol // by term and translation
	reserved []feature.Symbol
	// binding is, for each word, 1 + the index of its binding term, or 0.
	binding []int32
	// borders is, for each position, how many walls and ends of zones lie before it.
	borders []int32

	// About the latest site:
	positions []int32 // by source symbol
	covered   []int32 // the binding terms among its words
	// About the latest rule:
	links   []corpus.Link
	claimed []bool // by target symbol: it is part of a term's translation
	parts   []part

	admitted []site
	key      []byte
}

func (s *Searcher) readPlan(plan constraint.Plan) {
	d := &s.demands
	if d.Plan, d.active = plan, !plan.Empty(); !d.active {
		return
	}
	d.reserved, d.wanted = s.symbolsOf(plan.Reserved), resized(d.wanted, len(plan.Terms))
	d.binding = resized(d.binding, s.input.length+1)
	for i, term := range plan.Terms {
		for _, translation := range term.Translations {
			d.wanted[i] = append(d.wanted[i], s.symbolsOf(translation.Words))
		}
		for position := term.Start; term.Binding() && position < term.End; position++ {
			d.binding[position] = int32(i + 1)
		}
	}
	d.countBorders(s.input.length)
}

func (r *Rules) symbolsOf(words []string) []feature.Symbol {
	symbols := make([]feature.Symbol, len(words))
	for i, word := range words {
		symbols[i] = feature.Symbol(r.Words.AddString(word))
	}
	return symbols
}

// splits reports whether a span begins or ends inside a binding term.
func (d *demands) splits(span feature.Span) bool {
	inside := func(at int16) bool { return at > 0 && d.binding[at] != 0 && d.binding[at] == d.binding[at-1] }
	return inside(span.Start) || inside(span.End)
}

// translates reports whether a term spares a word from being copied.
func (d *demands) translates(position int) bool {
	alone := constraint.Span{Start: position, End: position + 1}
	return d.active && (d.binding[position] != 0 || slices.ContainsFunc(d.Terms, func(t constraint.Term) bool { return t.Span == alone }))
}

// admitSites leaves in found what the constraints allow. A site that loses some
// rules becomes one site for each run of those left, so no rule is scored anew.
func (s *Searcher) admitSites() {
	d, index := &s.demands, &s.sites
	d.admitted = d.admitted[:0]
	for i := range index.found {
		at := &index.found[i]
		if !d.locate(&at.step, index.symbols[at.source.first:at.source.end()]) {
			continue
		}
		ordered := (at.gaps > 0 || !d.Loose) && d.ordersWithin(&at.step, at.gaps)
		if !ordered && len(d.covered)+len(d.reserved) == 0 {
			d.admitted = append(d.admitted, *at)
			continue
		}
		rules, running := s.rulesAt(at), false
		for id := rules.first; id < rules.end(); id++ {
			rule := s.Rule(id)
			allowed := d.placeTerms(rule, ordered) && (!ordered || d.keepsOrder(at.step.Span, d.partsOf(rule, at, s.options.Algorithm)))
			if allowed && running {
				d.admitted[len(d.admitted)-1].rules.count++
			} else if allowed {
				at.rules = run{id, 1}
				d.admitted = append(d.admitted, *at)
			}
			running = allowed
		}
	}
	index.found, d.admitted = d.admitted, index.found
}

// locate finds a source side's words in the input, and the binding terms among
// them. It reports whether those terms allow any rule there.
func (d *demands) locate(step *feature.Step, source []feature.Symbol) bool {
	d.positions, d.covered = d.positions[:0], d.covered[:0]
	allowed, position := !d.splits(step.Span), int32(step.Span.Start)
	for _, symbol := range source {
		d.positions = append(d.positions, position)
		if !symbol.IsWord() {
			gap := step.Gaps[symbol.Tail()]
			allowed, position = allowed && !d.splits(gap), int32(gap.End)
			continue
		}
		if term := d.binding[position] - 1; term >= 0 && d.Terms[term].Start == int(position) {
			d.covered = append(d.covered, term)
			allowed = allowed && d.Terms[term].Mode == constraint.Constraint
		}
		position++
	}
	return allowed
}

// placeTerms reports whether a rule at the located site translates each of its
// terms exactly once, and writes no other reserved word. If it has terms, or links
// are asked for, it leaves d.links as the rule's, with each term linked to its
// translation and to nothing else.
func (d *demands) placeTerms(rule *feature.Rule, wantLinks bool) bool {
	d.links = d.links[:0]
	if wantLinks || len(d.covered) > 0 {
		for _, link := range rule.Links {
			d.links = append(d.links, corpus.Link{Source: d.positions[link.Source], Target: int32(link.Target)})
		}
	}
	if len(d.covered)+len(d.reserved) == 0 {
		return true
	}
	d.claimed = resized(d.claimed, len(rule.Target))
	for _, term := range d.covered {
		start, end := d.findTranslation(term, rule.Target)
		if start == end {
			return false
		}
		d.claim(d.Terms[term].Span, start, end)
	}
	for _, term := range d.covered {
		if start, end := d.findTranslation(term, rule.Target); start != end {
			return false
		}
	}
	for i, symbol := range rule.Target {
		if !d.claimed[i] && slices.Contains(d.reserved, symbol) {
			return false
		}
	}
	return true
}

// findTranslation is where a target has an unclaimed translation of a term: the
// longest of those that the rule links to the term, or else of all.
func (d *demands) findTranslation(term int32, target []feature.Symbol) (start, end int) {
	best := 0
	for _, words := range d.wanted[term] {
		for at := 0; len(words) > 0 && at+len(words) <= len(target); at++ {
			if !slices.Equal(target[at:at+len(words)], words) || slices.Contains(d.claimed[at:at+len(words)], true) {
				continue
			}
			merit := len(words)
			if slices.ContainsFunc(d.links, func(l corpus.Link) bool {
				return d.binding[l.Source] == term+1 && at <= int(l.Target) && int(l.Target) < at+len(words)
			}) {
				merit += len(target)
			}
			if merit > best {
				best, start, end = merit, at, at+len(words)
			}
		}
	}
	return start, end
}

func (d *demands) claim(term constraint.Span, start, end int) {
	d.links = slices.DeleteFunc(d.links, func(l corpus.Link) bool {
		return term.Start <= int(l.Source) && int(l.Source) < term.End || start <= int(l.Target) && int(l.Target) < end
	})
	for target := start; target < end; target++ {
		d.claimed[target] = true
		for source := term.Start; source < term.End; source++ {
			d.links = append(d.links, corpus.Link{Source: int32(source), Target: int32(target)})
		}
	}
}

// TermLinks is the links of a rule that translates a term, from input positions to
// indexes in its target, valid until the next call. For any other rule, ok is false.
func (s *Searcher) TermLinks(rule *feature.Rule, step *feature.Step) (links []corpus.Link, ok bool) {
	d := &s.demands
	switch {
	case rule.Kind == feature.Given:
		first := 0
		if s.options.Algorithm != Chart {
			first = 1 // past the tail
		}
		d.links, d.claimed = d.links[:0], resized(d.claimed, len(rule.Target))
		d.claim(wide(step.Span), first, len(rule.Target))
		return d.links, true
	case d.active && rule.Kind == feature.FromTable && d.locate(step, rule.Source) && len(d.covered) > 0:
		ok = d.placeTerms(rule, true)
		return d.links, ok
	}
	return nil, false
}

func (s *Searcher) addTermSites() {
	d, index := &s.demands, &s.sites
	for i, term := range d.Terms {
		source := run{int32(len(index.symbols)), int32(term.Len())}
		for _, arcs := range s.input.arcs[term.Start:term.End] {
			index.symbols = append(index.symbols, arcs[0].word)
		}
		span := feature.Span{Start: int16(term.Start), End: int16(term.End)}
		index.found = append(index.found, site{
			step: feature.Step{Span: span, Words: span}, side: sourceSide{table: feature.NoTable}, source: source,
			ranked: true, rules: s.forTerm(index.symbols[source.first:], i),
		})
	}
}

// forTerm is a term's rules, best first. They join the cache, since the same
// placeholders and glossary entries come again and again.
func (s *Searcher) forTerm(source []feature.Symbol, term int) run {
	d := &s.demands
	translations := d.Terms[term].Translations
	d.key = appendKey(d.key[:0], source)
	for i, translation := range translations {
		d.key = binary.LittleEndian.AppendUint64(appendKey(d.key, d.wanted[term][i]), math.Float64bits(translation.LogProbability))
	}
	rules, known := s.byTerm[string(d.key)]
	if !known {
		s.kept, source = s.kept[:0], slices.Clone(source)
		for i, translation := range translations {
			s.keepGiven(source, d.wanted[term][i], translation.LogProbability)
		}
		slices.SortStableFunc(s.kept, byScore)
		rules = s.addKept()
		s.byTerm[string(d.key)] = rules
	}
	return rules
}

func appendKey(key []byte, symbols []feature.Symbol) []byte {
	key = binary.AppendUvarint(key, uint64(len(symbols)))
	for _, symbol := range symbols {
		key = binary.AppendUvarint(key, uint64(symbol))
	}
	return key
}

// keepGiven scores a translation as Moses does: its probability is spread evenly
// over the first table's scores.
func (r *Rules) keepGiven(source, words []feature.Symbol, logProbability float64) {
	first := r.tables[0]
	rule := feature.Rule{Kind: feature.Given, Table: first.Index, Source: source}
	share := min(max(logProbability, table.LogFloor), -table.LogFloor) / float64(first.Scores)
	rule.Scores = slices.Repeat([]float32{float32(share)}, int(first.Scores))
	if r.options.Algorithm != Chart {
		rule.Target = append(rule.Target, hypergraph.Tail(0))
	}
	for _, word := range words {
		for i := 0; i < len(source) && max(len(source), len(words)) < table.MaxSymbols; i++ {
			rule.Links = append(rule.Links, table.Link{Source: uint8(i), Target: uint8(len(rule.Target))})
		}
		rule.Target = append(rule.Target, word)
	}
	if score := r.score(r.Ranking, &rule); score > feature.Impossible {
		r.kept = append(r.kept, scoredRule{rule, score})
	}
}

package search

import (
	"bytes"
	"cmp"
	"slices"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/grammar/table"
)

// cachedRules and cachedWords bound a worker's memory on endless input.
const (
	cachedRules = 200_000
	cachedWords = 200_000
	blockSize   = 1 << 10
)

// Rules holds the rules that one worker has met, scored and ranked, from one
// sentence to the next.
type Rules struct {
	*feature.Scorers

	features []*feature.Feature
	weights  *feature.Weights
	tables   []Table
	options  Options
	values   feature.Values

	blocks   []*[blockSize]feature.Rule // by ID; blocks never move, as a slice would in growing
	scores   []ruleScore
	bySource map[sourceSide]run
	byTerm   map[string]run
	targets  [][]feature.Symbol // by table and target word: 1 + its ID in Words, or 0

	beginRule, endRule, joinRule int32

	ranked  []hypergraph.Ranked
	path    []uint32 // a source side, as its table numbers it
	entries []table.Entry
	kept    []scoredRule
	scratch feature.Rule
	symbols []feature.Symbol // the unused end of a block
}

type ruleScore struct {
	score float32
	// bound is the score plus the features' hopes; boundOnward is the highest
	// bound of this and the later rules in its run.
	bound, boundOnward float32
}

// sourceSide is a node of a table, or a word (as the node) of no table.
type sourceSide struct {
	table int32
	node  table.Node
}

type scoredRule struct {
	feature.Rule
	score float32
}

func byScore(a, b scoredRule) int { return cmp.Compare(b.score, a.score) }

// Rule is the rule with the given ID, valid until the next search.
func (r *Rules) Rule(id int32) *feature.Rule { return &r.blocks[id/blockSize][id%blockSize] }

// Forget empties the cache. Call it after changing the weights.
func (r *Rules) Forget() { r.Scorers = nil }

func (r *Rules) refresh() {
	if r.Scorers != nil && !r.Volatile && len(r.scores) < cachedRules && r.Words.Len() < cachedWords && !r.AreOutdone() {
		return
	}
	r.Scorers, r.values = feature.NewScorers(r.features, r.weights), r.weights.NewValues()
	r.scores, r.bySource, r.byTerm = r.scores[:0], map[sourceSide]run{}, map[string]run{}
	r.targets = slices.Grow(r.targets[:0], len(r.tables))[:len(r.tables)]
	for i, t := range r.tables {
		r.targets[i] = resized(r.targets[i], t.Target.Len())
	}
	first, second := hypergraph.Tail(0), hypergraph.Tail(1)
	r.beginRule = r.addGlue(feature.Begin, table.GlueBegin)
	r.endRule = r.addGlue(feature.End, table.GlueEnd, first)
	r.joinRule = r.addGlue(feature.Join, table.GlueJoin, first, second)
}

// addGlue takes the rule's scores from a table with a glue grammar, if there is one.
func (r *Rules) addGlue(kind feature.Kind, which int, target ...feature.Symbol) int32 {
	rule := feature.Rule{Kind: kind, Target: target, Table: feature.NoTable, Implicit: r.options.Algorithm != Chart}
	for _, t := range r.tables {
		if scores := t.Glue(which); scores != nil && !rule.Implicit {
			rule.Table, rule.Scores = t.Index, scores
		}
	}
	r.kept = append(r.kept[:0], scoredRule{rule, r.score(r.Ranking, &rule)})
	return r.addKept().first
}

func (r *Rules) score(scorers []feature.RuleScorer, rule *feature.Rule) float32 {
	r.values.Score = 0
	for _, scorer := range scorers {
		scorer.ScoreRule(rule, &r.values)
	}
	return r.values.Score
}

// forSource is the rules of a source side, best first. The left-to-right search
// has them by gap order, and best first within each.
func (r *Rules) forSource(side sourceSide, source []feature.Symbol) run {
	rules, known := r.bySource[side]
	if !known {
		r.kept = r.kept[:0]
		if side.table == feature.NoTable {
			r.keepUnknown(source[0])
		} else {
			r.keepBest(side, r.save(source))
		}
		rules = r.addKept()
		r.bySource[side] = rules
	}
	return rules
}

func (r *Rules) keepUnknown(word feature.Symbol) {
	rule := feature.Rule{Kind: feature.Unknown, Table: feature.NoTable, Source: []feature.Symbol{word}}
	if r.options.Algorithm != Chart {
		rule.Target = append(rule.Target, hypergraph.Tail(0))
	}
	// Like Moses, never drop a number.
	if !r.options.DropUnknown || bytes.ContainsAny(r.Words.Bytes(uint32(word)), "0123456789") {
		rule.Links = []table.Link{{Target: uint8(len(rule.Target))}}
		rule.Target = append(rule.Target, word)
	}
	if score := r.score(r.Ranking, &rule); score > feature.Impossible {
		r.kept = append(r.kept, scoredRule{rule, score})
	}
}

// keepBest is observation pruning.
func (r *Rules) keepBest(side sourceSide, source []feature.Symbol) {
	t := &r.tables[side.table]
	r.ranked, r.entries = r.ranked[:0], r.entries[:0]
	r.path = r.path[:0]
	for _, symbol := range source {
		id := table.Gap
		if symbol.IsWord() {
			id, _ = t.Source.Find(r.Words.Bytes(uint32(symbol)))
		}
		r.path = append(r.path, id)
	}
	for entry := range t.Rules(side.node, r.path) {
		if score := r.score(r.Ranking, r.convert(side.table, source, entry)); score > feature.Impossible {
			r.ranked = append(r.ranked, hypergraph.Rank(score, int32(len(r.entries))))
			r.entries = append(r.entries, entry)
		}
	}
	if t.Limit > 0 && len(r.ranked) > t.Limit {
		hypergraph.SelectBest(r.ranked, t.Limit)
		r.ranked = r.ranked[:t.Limit]
	}
	slices.Sort(r.ranked)
	for _, item := range slices.Backward(r.ranked) {
		rule := *r.convert(side.table, source, r.entries[item.Index()])
		rule.Target = r.save(rule.Target)
		if r.options.Algorithm != Chart {
			rule.Links = slices.Clone(rule.Links)
			for i := range rule.Links {
				rule.Links[i].Target++ // past the tail
			}
		}
		r.kept = append(r.kept, scoredRule{rule, item.Score()})
	}
}

// convert gives a table's entry the form that this search applies.
func (r *Rules) convert(which int32, source []feature.Symbol, entry table.Entry) *feature.Rule {
	t, ids, rule := &r.tables[which], r.targets[which], &r.scratch
	rule.Source, rule.Links, rule.Scores, rule.Table = source, entry.Links, entry.Scores, t.Index
	rule.Sparse, rule.Order, rule.Added = entry.Sparse, [feature.MaxGaps]int8{}, t.Added
	target, gaps := rule.Target[:0], 0
	if r.options.Algorithm != Chart {
		target = append(target, hypergraph.Tail(0))
	}
	for _, symbol := range entry.Target {
		switch {
		case symbol >= 0:
			if ids[symbol] == 0 {
				ids[symbol] = 1 + feature.Symbol(r.Words.Add(t.Target.Bytes(uint32(symbol))))
			}
			target = append(target, ids[symbol]-1)
		case r.options.Algorithm == Chart:
			target = append(target, feature.Symbol(symbol))
		default:
			rule.Order[gaps] = int8(^symbol)
			gaps++
		}
	}
	rule.Target = target
	return rule
}

func (r *Rules) save(symbols []feature.Symbol) []feature.Symbol {
	if len(r.symbols) < len(symbols) {
		r.symbols = make([]feature.Symbol, 1<<13)
	}
	n := copy(r.symbols, symbols)
	saved := r.symbols[:n:n]
	r.symbols = r.symbols[n:]
	return saved
}

// addKept gives IDs to the rules in r.kept.
func (r *Rules) addKept() run {
	for i := range r.kept {
		r.kept[i].score += r.score(r.Late, &r.kept[i].Rule)
	}
	if len(r.Late) > 0 || r.options.Algorithm == LeftToRight {
		slices.SortStableFunc(r.kept, func(a, b scoredRule) int {
			return cmp.Or(slices.Compare(a.Order[:], b.Order[:]), byScore(a, b))
		})
	}
	added := run{int32(len(r.scores)), int32(len(r.kept))}
	for i := range r.kept {
		kept := &r.kept[i]
		bound := kept.score
		for _, scorer := range r.Edges {
			bound += scorer.Prepare(&kept.Rule)
		}
		if len(r.scores) == len(r.blocks)*blockSize {
			r.blocks = append(r.blocks, new([blockSize]feature.Rule))
		}
		*r.Rule(int32(len(r.scores))) = kept.Rule
		r.scores = append(r.scores, ruleScore{kept.score, bound, bound})
	}
	for id := added.end() - 2; id >= added.first; id-- {
		r.scores[id].boundOnward = max(r.scores[id].bound, r.scores[id+1].boundOnward)
	}
	return added
}

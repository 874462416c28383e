package feature

import "phrasepipe/common/decode/hypergraph"

// bigrams fires for each two neighbours in a chain of items that follows the
// target, across rule boundaries too. The items are target words, or linked word
// pairs (NTT 2007, figure 1).
type bigrams struct {
	*sparse
	pairs  bool
	itemOf map[[2]Symbol]uint32
	tokens [][]token // by item; 0 is no item
	rules  []bigramRule
	memo   pairMemo
}

// chain is a run of items by its two ends, and so the feature's state. It is
// zero if there are none.
type chain struct{ first, last uint32 }

type bigramRule struct {
	runs     [hypergraph.MaxTails + 1]chain
	tails    uint8
	inverted bool
}

const (
	beginItem = 1 + iota
	endItem
)

func attachBigrams(pairs bool) func(*sparse, *Scorers) {
	return func(s *sparse, to *Scorers) {
		scorer := &bigrams{
			sparse: s, pairs: pairs, itemOf: map[[2]Symbol]uint32{},
			tokens: [][]token{beginItem: {newToken("<s>")}, endItem: {newToken("</s>")}},
		}
		to.Late, to.Edges = append(to.Late, scorer), append(to.Edges, scorer)
	}
}

func (s *bigrams) item(source, target Symbol) chain {
	item, known := s.itemOf[[2]Symbol{source, target}]
	if !known {
		tokens := s.target.get(target)
		if s.pairs {
			tokens = nil
			for _, f := range s.source.get(source) {
				for _, e := range s.target.get(target) {
					tokens = append(tokens, pairToken(f, e))
				}
			}
		}
		item = uint32(len(s.tokens))
		s.tokens, s.itemOf[[2]Symbol{source, target}] = append(s.tokens, tokens), item
	}
	return chain{item, item}
}

// join fires for the bigram where two chains meet, unless out is nil.
func (s *bigrams) join(a, b chain, out *Values) chain {
	switch {
	case a.last == 0:
		return b
	case b.first == 0:
		return a
	case out != nil:
		s.memo.apply(a.last, b.first, out, func(out *Values) { s.fire(s.tokens[a.last], s.tokens[b.first], out) })
	}
	return chain{a.first, b.last}
}

func (s *bigrams) digest(rule *Rule, out *Values) (digest bigramRule) {
	add := func(next chain) { digest.runs[digest.tails] = s.join(digest.runs[digest.tails], next, out) }
	if rule.Kind == Begin {
		add(chain{beginItem, beginItem})
	}
	for i, symbol := range rule.Target {
		switch {
		case !symbol.IsWord():
			digest.inverted = digest.inverted || digest.tails == 0 && symbol.Tail() == 1
			digest.tails++
		case !s.pairs:
			add(s.item(0, symbol))
		default:
			for _, link := range rule.Links {
				if int(link.Target) == i {
					add(s.item(rule.Source[link.Source], symbol))
				}
			}
		}
	}
	if rule.Kind == End {
		add(chain{endItem, endItem})
	}
	return digest
}

func (s *bigrams) ScoreRule(rule *Rule, out *Values) { s.digest(rule, out) }

func (s *bigrams) Prepare(rule *Rule) float32 {
	s.rules = append(s.rules, s.digest(rule, nil))
	return 0
}

func (s *bigrams) ScoreEdge(id int32, _ *Step, left, right State, out *Values) State {
	rule := &s.rules[id]
	if rule.inverted {
		left, right = right, left
	}
	whole := rule.runs[0]
	for i := range rule.tails {
		whole = s.join(s.join(whole, chain{uint32(left >> 32), uint32(left)}, out), rule.runs[i+1], out)
		left = right
	}
	return State(whole.first)<<32 | State(whole.last)
}

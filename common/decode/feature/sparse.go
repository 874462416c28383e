package feature

import (
	"encoding/binary"
	"slices"

	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/vocab"
)

// The sparse features of NTT 2007, section 2.2.2. bigram.go has the other two.

// attachWordPair fires for the two words of each link.
func attachWordPair(s *sparse, to *Scorers) {
	to.Late = append(to.Late, ruleFunc(func(rule *Rule, out *Values) {
		for _, link := range rule.Links {
			s.fire(s.source.get(rule.Source[link.Source]), s.target.get(rule.Target[link.Target]), out)
		}
	}))
}

// attachDeletion pairs each unlinked source word with its rule's target words.
func attachDeletion(s *sparse, to *Scorers) {
	to.Late = append(to.Late, ruleFunc(func(rule *Rule, out *Values) {
		for i, deleted := range rule.Source {
			if !deleted.IsWord() || slices.ContainsFunc(rule.Links, func(l table.Link) bool { return int(l.Source) == i }) {
				continue
			}
			for _, word := range rule.Target {
				if word.IsWord() {
					s.fire(s.source.get(deleted), s.target.get(word), out)
				}
			}
		}
	}))
}

// insertion pairs each unlinked target word with the words of the whole source
// sentence. That is context, so it scores edges, though it needs no state.
type insertion struct {
	*sparse
	inserted [][]Symbol // by rule
	source   []token
	sentence uint32 // a count, to tell this sentence's memos from earlier ones
	memo     pairMemo
}

func attachInsertion(s *sparse, to *Scorers) {
	scorer := &insertion{sparse: s}
	to.Edges, to.Sentences = append(to.Edges, scorer), append(to.Sentences, scorer)
}

func (s *insertion) ReadSentence(sentence *Sentence) {
	s.sentence++
	s.source = s.source[:0]
	for _, word := range sentence.Words {
		s.source = append(s.source, s.sparse.source.get(word)...)
	}
}

func (s *insertion) Prepare(rule *Rule) float32 {
	var inserted []Symbol
	for i, word := range rule.Target {
		if word.IsWord() && !slices.ContainsFunc(rule.Links, func(l table.Link) bool { return int(l.Target) == i }) {
			inserted = append(inserted, word)
		}
	}
	s.inserted = append(s.inserted, inserted)
	return 0
}

func (s *insertion) ScoreEdge(rule int32, _ *Step, _, _ State, out *Values) State {
	for _, word := range s.inserted[rule] {
		s.memo.apply(s.sentence, uint32(word), out, func(out *Values) { s.fire(s.source, s.target.get(word), out) })
	}
	return 0
}

// hierarchical pairs the source words of a rule with those of the rules that
// fill its gaps. The paper takes only linked words; taking all lets the rules of
// one source side share a state.
type hierarchical struct {
	*sparse
	sides  vocab.Vocab // each distinct list of source words
	tokens [][]token   // by side
	sideOf []uint32    // by rule: 1 + its side, or 0 if it has no words
	memo   pairMemo
}

func attachHierarchical(s *sparse, to *Scorers) {
	to.Edges, to.NeedParent = append(to.Edges, &hierarchical{sparse: s}), true
}

func (s *hierarchical) Prepare(rule *Rule) float32 {
	var key []byte
	var tokens []token
	for _, word := range rule.Source {
		if word.IsWord() {
			key, tokens = binary.LittleEndian.AppendUint32(key, uint32(word)), append(tokens, s.source.get(word)...)
		}
	}
	side := uint32(0)
	if len(key) > 0 {
		if side = 1 + s.sides.Add(key); int(side) > len(s.tokens) {
			s.tokens = append(s.tokens, tokens)
		}
	}
	s.sideOf = append(s.sideOf, side)
	return 0
}

// Bottom up, the state is the top rule's side. Top down, the step names the parent.
func (s *hierarchical) ScoreEdge(rule int32, step *Step, left, right State, out *Values) State {
	side := s.sideOf[rule]
	if step.TopDown {
		s.pair(s.sideOf[step.Parent], side, out)
		return 0
	}
	s.pair(side, uint32(left), out)
	s.pair(side, uint32(right), out)
	return State(side)
}

func (s *hierarchical) pair(parent, child uint32, out *Values) {
	if parent != 0 && child != 0 {
		s.memo.apply(parent, child, out, func(out *Values) { s.fire(s.tokens[parent-1], s.tokens[child-1], out) })
	}
}

package feature

import "slices"

// Forced is the feature behind forced decoding: it forbids every hypothesis
// that is not a part of the sentence's reference. It has no values.
func Forced() *Feature {
	return &Feature{attach: func(_ *Feature, to *Scorers) {
		s := &forcedScorer{}
		to.Ranking, to.Edges, to.Sentences = append(to.Ranking, s), append(to.Edges, s), append(to.Sentences, s)
		to.Volatile = true
	}}
}

// Stand-ins for <s> and </s>, so that a whole translation matches only the whole reference.
const (
	beginMark Symbol = 1<<31 - 1
	endMark   Symbol = 1<<31 - 2
)

// The state is where the hypothesis's words first occur in the reference.
type forcedScorer struct {
	reference []Symbol
	targets   [][]Symbol
	yield     []Symbol
}

func (s *forcedScorer) ReadSentence(sentence *Sentence) {
	s.reference = slices.Concat([]Symbol{beginMark}, sentence.Reference, []Symbol{endMark})
}

func (s *forcedScorer) find(words []Symbol) (start int, found bool) {
	for start := 0; start+len(words) <= len(s.reference); start++ {
		if slices.Equal(s.reference[start:start+len(words)], words) {
			return start, true
		}
	}
	return 0, false
}

func (s *forcedScorer) ScoreRule(rule *Rule, out *Values) {
	for rest := rule.Target; len(rest) > 0; {
		end := slices.IndexFunc(rest, func(symbol Symbol) bool { return !symbol.IsWord() })
		if end < 0 {
			end = len(rest)
		}
		if _, found := s.find(rest[:end]); !found {
			out.Forbid()
		}
		rest = rest[min(end+1, len(rest)):]
	}
}

func (s *forcedScorer) Prepare(rule *Rule) float32 {
	target := rule.Target
	switch rule.Kind {
	case Begin:
		target = []Symbol{beginMark}
	case End:
		target = append(slices.Clone(target), endMark)
	}
	s.targets = append(s.targets, target)
	return 0
}

func (s *forcedScorer) ScoreEdge(rule int32, _ *Step, left, right State, out *Values) State {
	s.yield = s.yield[:0]
	for _, symbol := range s.targets[rule] {
		if symbol.IsWord() {
			s.yield = append(s.yield, symbol)
		} else {
			tail := [...]State{left, right}[symbol.Tail()]
			s.yield = append(s.yield, s.reference[tail>>32:uint32(tail)]...)
		}
	}
	start, found := s.find(s.yield)
	if !found {
		out.Forbid()
		return 0
	}
	return State(start)<<32 | State(start+len(s.yield))
}

package feature

import (
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/grammar/table"
)

// reordering is the lexicalized reordering model (Koehn et al. 2005; NAIST 2012,
// section 3.3): for each phrase pair, the probability of each orientation to the
// phrase before it (backward) and to the one after (forward).
type reordering struct {
	table             *table.Table
	orientations      int // 3 for monotone, swap, discontinuous; 2 for monotone or not
	backward, forward bool
	sourceOnly        bool
	collapsed         bool // one value for each direction
}

const (
	monotone = iota
	swap
	discontinuous
)

func loadReordering(args *arguments) (f *Feature, err error) {
	path := args.path()
	model, err := parseReorderingType(args.text("type", ""))
	if err != nil {
		return nil, err
	}
	if err := args.check(); err != nil {
		return nil, err
	}
	if model.table, err = table.Open(path, args.threads); err != nil {
		return nil, err
	}
	directions := 1
	if model.backward && model.forward {
		directions = 2
	}
	if columns := int(model.table.Scores); columns != 0 && columns != directions*model.orientations {
		return nil, fmt.Errorf("%s has %d scores a line, but this type needs %d; correct type=", path, columns, directions*model.orientations)
	}
	return &Feature{Size: directions * model.valuesPerDirection(), Contextual: true, attach: model.attach}, nil
}

func parseReorderingType(name string) (*reordering, error) {
	model := &reordering{}
	for part := range strings.SplitSeq(name, "-") {
		switch part {
		case "msd":
			model.orientations = 3
		case "monotonicity":
			model.orientations = 2
		case "backward", "unidirectional":
			model.backward = true
		case "forward":
			model.forward = true
		case "bidirectional":
			model.backward, model.forward = true, true
		case "f":
			model.sourceOnly = true
		case "collapseff":
			model.collapsed = true
		case "wbe", "phrase", "fe", "allff", "": // wbe and phrase differ only in training
		default:
			return nil, fmt.Errorf("%s in type=%s is not supported; an example is wbe-msd-bidirectional-fe-allff", part, name)
		}
	}
	if model.orientations == 0 {
		return nil, fmt.Errorf("type=%s names neither msd nor monotonicity; an example is wbe-msd-bidirectional-fe-allff", name)
	}
	model.backward = model.backward || !model.forward
	return model, nil
}

func (m *reordering) valuesPerDirection() int {
	if m.collapsed {
		return 1
	}
	return m.orientations
}

func (m *reordering) attach(f *Feature, to *Scorers) {
	s := &reorderingScorer{
		reordering: m,
		source:     tableWords(to, m.table.Source.Find),
		target:     tableWords(to, m.table.Target.Find),
		forwards:   make([]byOrientation, 1),
		forwardID:  map[byOrientation]uint32{{}: 0},
	}
	for o := range s.backwardAt {
		s.backwardAt[o] = f.Offset + min(o, m.valuesPerDirection()-1)
		s.forwardAt[o] = s.backwardAt[o] + f.Size - m.valuesPerDirection()
	}
	to.Edges = append(to.Edges, s)
}

// absent is the table ID of a word that a table lacks; no gap or word has it.
const absent = 1<<31 - 1

func tableWords(to *Scorers, find func([]byte) (uint32, bool)) perWord[uint32] {
	return perWord[uint32]{words: to.Words, compute: func(word []byte) uint32 {
		if id, ok := find(word); ok {
			return id
		}
		return absent
	}}
}

type byOrientation [3]float32

type reorderingScorer struct {
	*reordering
	source, target        perWord[uint32]
	backwardAt, forwardAt [3]int
	rules                 []reorderingRule
	// Phrases with the same forward scores share an ID, so that they recombine.
	forwards  []byOrientation
	forwardID map[byOrientation]uint32
	wanted    []int32
}

type reorderingRule struct {
	backward byOrientation
	forward  uint32
	phrase   bool // not Begin or End
}

func (s *reorderingScorer) Prepare(rule *Rule) float32 {
	prepared := reorderingRule{phrase: rule.Kind != Begin && rule.Kind != End}
	if scores := s.find(rule); prepared.phrase && scores != nil {
		if s.backward {
			prepared.backward = s.spread(scores)
		}
		if s.forward {
			prepared.forward = s.internForward(s.spread(scores[len(scores)-s.orientations:]))
		}
	}
	s.rules = append(s.rules, prepared)
	return 0
}

func (s *reorderingScorer) spread(scores []float32) byOrientation {
	return byOrientation{scores[monotone], scores[swap], scores[s.orientations-1]}
}

func (s *reorderingScorer) internForward(scores byOrientation) uint32 {
	id, known := s.forwardID[scores]
	if !known {
		id = uint32(len(s.forwards))
		s.forwards, s.forwardID[scores] = append(s.forwards, scores), id
	}
	return id
}

// find returns nil for a pair that the table lacks, which then scores 0. A rule
// of the left-to-right search is looked up by its words, as if they were a phrase.
func (s *reorderingScorer) find(rule *Rule) []float32 {
	node := table.Root
	for _, word := range rule.Source {
		if !word.IsWord() {
			continue
		}
		var ok bool
		if node, ok = s.table.Child(node, s.source.get(word)); !ok {
			return nil
		}
	}
	s.wanted = s.wanted[:0]
	for _, word := range rule.Target {
		if word.IsWord() {
			s.wanted = append(s.wanted, int32(s.target.get(word)))
		}
	}
	for entry := range s.table.Rules(node) {
		if s.sourceOnly || slices.Equal(entry.Target, s.wanted) {
			return entry.Scores
		}
	}
	return nil
}

// The state is the last phrase's span and forward scores. That of Begin is 0:
// an empty phrase before the first word.
func (s *reorderingScorer) ScoreEdge(id int32, step *Step, previous, _ State, out *Values) State {
	rule := &s.rules[id]
	if !rule.phrase {
		return 0
	}
	orientation := discontinuous
	if start, end := int16(previous), int16(previous>>16); step.Words.Start == end {
		orientation = monotone
	} else if step.Words.End == start {
		orientation = swap
	}
	out.Add(s.backwardAt[orientation], rule.backward[orientation])
	out.Add(s.forwardAt[orientation], s.forwards[previous>>32][orientation])
	return State(rule.forward)<<32 | State(step.Words.End)<<16 | State(step.Words.Start)
}

package feature

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/number"
)

// reordering is the lexicalized reordering model (Koehn et al. 2005; NAIST 2012,
// section 3.3): for each phrase pair, the probability of each orientation to the
// phrase before it (backward) and to the one after (forward).
type reordering struct {
	rule.Reordering
	table *table.Table
	// fallback scores a pair that the table lacks; without it, such a pair adds 0.
	fallback []float32
	// usual scores an added phrase pair, which 0 would put ahead of all the table's.
	usual func() []float32
}

func loadReordering(args *arguments) (f *Feature, err error) {
	path, model := args.path(), &reordering{}
	if model.Reordering, err = rule.ParseReordering(args.text("type", "")); err != nil {
		return nil, err
	}
	if err := model.readFallback(args.text("default-scores", "")); err != nil {
		return nil, err
	}
	if err := args.check(); err != nil {
		return nil, err
	}
	if model.table, err = args.openTable(path); err != nil {
		return nil, err
	}
	if columns := int(model.table.Scores); columns != 0 && columns != model.Columns() {
		return nil, fmt.Errorf("%s has %d scores a line, but this type needs %d; correct type=", path, columns, model.Columns())
	}
	model.usual = sync.OnceValue(model.meanScores)
	return &Feature{Size: model.Values(), Contextual: true, PhrasesOnly: model.Basis == rule.Hierarchical, attach: model.attach}, nil
}

func (m *reordering) readFallback(list string) error {
	if list == "" {
		return nil
	}
	texts := strings.Split(list, ",")
	for _, text := range texts {
		p, err := number.Float([]byte(text))
		if err != nil || p < 0 || len(texts) != m.Columns() {
			return fmt.Errorf("default-scores=%s is not %d probabilities with commas between them", list, m.Columns())
		}
		m.fallback = append(m.fallback, float32(max(math.Log(p), table.LogFloor)))
	}
	return nil
}

// meanScores is nil for an empty table.
func (m *reordering) meanScores() (logs []float32) {
	const sampleSize = 2000
	sums, count := make([]float64, m.table.Scores), 0.0
	for entry := range m.table.Sample(sampleSize) {
		for i, score := range entry.Scores {
			sums[i] += math.Exp(float64(score))
		}
		count++
	}
	for i := 0; i < len(sums) && count > 0; i++ {
		logs = append(logs, float32(math.Log(sums[i]/count)))
	}
	return logs
}

func (m *reordering) attach(f *Feature, to *Scorers) {
	s := &reorderingScorer{
		reordering: m,
		source:     tableWords(to, m.table.Source.Find),
		target:     tableWords(to, m.table.Target.Find),
		forwards:   make([]byOrientation, 1),
		forwardID:  map[byOrientation]uint32{{}: 0},
	}
	perDirection := f.Size / m.Directions()
	for _, o := range orientations {
		s.backwardAt[o] = f.Offset + min(m.Outcomes[o], perDirection-1)
		s.forwardAt[o] = s.backwardAt[o] + f.Size - perDirection
	}
	if m.Basis == rule.Hierarchical {
		s.blocks = &blockStacks{}
		to.Sentences = append(to.Sentences, s.blocks)
	}
	to.Edges = append(to.Edges, s)
}

var orientations = [...]rule.Orientation{rule.Monotone, rule.Swap, rule.Left, rule.Right}

func orientation(previous, next Span) rule.Orientation {
	switch {
	case next.Start == previous.End:
		return rule.Monotone
	case next.End == previous.Start:
		return rule.Swap
	case next.Start > previous.End:
		return rule.Right
	}
	return rule.Left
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

type byOrientation [rule.Right + 1]float32

type reorderingScorer struct {
	*reordering
	source, target        perWord[uint32]
	backwardAt, forwardAt [rule.Right + 1]int
	blocks                *blockStacks // nil unless the model is hierarchical
	rules                 []reorderingRule
	// Phrases with the same forward scores share an ID, so that they recombine.
	forwards  []byOrientation
	forwardID map[byOrientation]uint32
	wanted    []int32

	// The latest source looked up:
	path    []uint32
	node    table.Node
	entries []table.Entry
}

type reorderingRule struct {
	backward byOrientation
	forward  uint32
	phrase   bool // not Begin or End
}

func (s *reorderingScorer) Prepare(rule *Rule) float32 {
	prepared := reorderingRule{phrase: rule.Kind != Begin && rule.Kind != End}
	scores := s.find(rule)
	if scores == nil && rule.Added && !slices.ContainsFunc(rule.Source, func(s Symbol) bool { return !s.IsWord() }) {
		scores = s.usual()
	}
	if prepared.phrase && scores != nil {
		if s.Backward {
			prepared.backward = s.spread(scores)
		}
		if s.Forward {
			prepared.forward = s.internForward(s.spread(scores[len(scores)-s.Outcomes.Len():]))
		}
	}
	s.rules = append(s.rules, prepared)
	return 0
}

func (s *reorderingScorer) spread(scores []float32) (spread byOrientation) {
	for _, o := range orientations {
		spread[o] = scores[s.Outcomes[o]]
	}
	return spread
}

func (s *reorderingScorer) internForward(scores byOrientation) uint32 {
	id, known := s.forwardID[scores]
	if !known {
		id = uint32(len(s.forwards))
		s.forwards, s.forwardID[scores] = append(s.forwards, scores), id
	}
	return id
}

// find returns the fallback for a pair that the table lacks. A rule
// of the left-to-right search is looked up by its words, as if they were a phrase.
func (s *reorderingScorer) find(rule *Rule) []float32 {
	node := table.Root
	s.path = s.path[:0]
	for _, word := range rule.Source {
		if !word.IsWord() {
			continue
		}
		var ok bool
		s.path = append(s.path, s.source.get(word))
		if node, ok = s.table.Child(node, s.source.get(word)); !ok {
			return s.fallback
		}
	}
	if node != s.node { // the rules of a source come together
		s.node, s.entries = node, slices.AppendSeq(s.entries[:0], s.table.Rules(node, s.path))
	}
	s.wanted = s.wanted[:0]
	for _, word := range rule.Target {
		if word.IsWord() {
			s.wanted = append(s.wanted, int32(s.target.get(word)))
		}
	}
	for _, entry := range s.entries {
		if s.BySource || slices.Equal(entry.Target, s.wanted) {
			return entry.Scores
		}
	}
	return s.fallback
}

// The state is the last phrase's forward scores, with its span or, in a
// hierarchical model, the stack of blocks. That of Begin is 0: an empty phrase
// before the first word.
func (s *reorderingScorer) ScoreEdge(id int32, step *Step, previous, _ State, out *Values) State {
	prepared := &s.rules[id]
	if !prepared.phrase {
		return 0
	}
	backward := orientation(Span{int16(previous), int16(previous >> 16)}, step.Words)
	forward, place := backward, State(step.Words.End)<<16|State(step.Words.Start)
	if s.blocks != nil {
		shift := s.blocks.shift(uint32(previous), step.Words)
		backward, forward, place = shift.backward, shift.forward, State(shift.to)
	}
	out.Add(s.backwardAt[backward], prepared.backward[backward])
	out.Add(s.forwardAt[forward], s.forwards[previous>>32][forward])
	return State(prepared.forward)<<32 | place
}

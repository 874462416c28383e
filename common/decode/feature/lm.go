package feature

import (
	"fmt"
	"math"
	"strconv"

	"phrasepipe/common/decode/hypergraph"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/text/wordform"
)

// loadLanguageModel opens an n-gram model. With view=, the model is over
// classes, prefixes or suffixes of the words (NTT 2005, section 3.1).
func loadLanguageModel(args *arguments) (*Feature, error) {
	path, spec := args.path(), args.text("view", "surface")
	if classes := args.text("classes", ""); classes != "" {
		spec += "+class:" + classes
	}
	order, countUnknown := args.text("order", ""), args.flag("oov-feature")
	args.text("lazyken", "") // these change no result
	args.text("load", "")
	if err := args.check(); err != nil {
		return nil, err
	}
	wordView, err := wordform.ParseIn(spec, args.config.Resolve)
	if err != nil {
		return nil, err
	}
	model, err := ngram.Open(path, args.threads)
	if err != nil {
		return nil, err
	}
	// KenLM takes the order from the file, but SRILM would leave out the longer n-grams.
	if n, err := strconv.Atoi(order); err == nil && n < model.Order() && args.line.Type == "SRILM" {
		return nil, fmt.Errorf("order=%d is not supported for a model of order %d; remove it, or train a model of that order", n, model.Order())
	}
	for _, note := range model.Notes() {
		args.notes = append(args.notes, path+": "+note)
	}
	size := 1
	if countUnknown {
		size = 2
	}
	return &Feature{Size: size, Contextual: true, attach: func(f *Feature, to *Scorers) {
		model := model.Quickest()
		s := &lmScorer{model: model, offset: f.Offset, joiner: model.NewJoiner(), weight: to.Weights.Dense[f.Offset]}
		var spelling []byte
		s.words = perWord[scoredFragment]{words: to.Words, compute: func(word []byte) (single scoredFragment) {
			if spelling = wordView.Append(spelling[:0], word); len(spelling) > 0 {
				id := model.Word(spelling)
				single.score, single.Fragment = model.Single(id)
				single.unknown = id == model.Unknown()
			}
			return single
		}}
		to.joiners = append(to.joiners, s.joiner)
		to.NgramWeight += max(s.weight, -s.weight)
		to.Ranking, to.Edges = append(to.Ranking, s), append(to.Edges, s)
		if countUnknown {
			to.Ranking = append(to.Ranking, ruleFunc(s.countUnknown))
		}
	}}, nil
}

// lmScorer scores each run of a rule's words without context, as part of the
// rule. An edge then only corrects that score where runs and tails meet.
type lmScorer struct {
	model  *ngram.Model
	offset int
	weight float32
	words  perWord[scoredFragment]
	rules  []lmRule
	joiner *ngram.Joiner
}

type scoredFragment struct {
	ngram.Fragment
	score   float32 // log10
	unknown bool
}

// lmRule is a target side: runs[0], a tail, runs[1], the other tail, runs[2].
type lmRule struct {
	runs     [hypergraph.MaxTails + 1]ngram.Fragment
	tails    uint8
	inverted bool
}

func (s *lmScorer) digest(rule *Rule) (digest lmRule, score float32) {
	if rule.Kind == Begin {
		digest.runs[0] = s.model.Start()
	}
	add := func(word scoredFragment) {
		correction, run := s.joiner.Concat(digest.runs[digest.tails], word.Fragment)
		digest.runs[digest.tails] = run
		score += word.score + correction
	}
	for _, symbol := range rule.Target {
		if symbol.IsWord() {
			add(s.words.get(symbol))
		} else {
			digest.inverted = digest.inverted || digest.tails == 0 && symbol.Tail() == 1
			digest.tails++
		}
	}
	if rule.Kind == End {
		var end scoredFragment
		end.score, end.Fragment = s.model.Single(s.model.EndOfSentence())
		add(end)
	}
	return digest, score
}

func (s *lmScorer) ScoreRule(rule *Rule, out *Values) {
	_, score := s.digest(rule)
	out.Add(s.offset, score*math.Ln10)
}

// countUnknown is the second value, with oov-feature=1.
func (s *lmScorer) countUnknown(rule *Rule, out *Values) {
	for _, symbol := range rule.Target {
		if symbol.IsWord() && s.words.get(symbol).unknown {
			out.Add(s.offset+1, 1)
		}
	}
}

// The hope is that the first word turns out certain in its context.
func (s *lmScorer) Prepare(rule *Rule) float32 {
	digest, _ := s.digest(rule)
	s.rules = append(s.rules, digest)
	for _, symbol := range rule.Target {
		if symbol.IsWord() {
			return max(0, -s.weight*s.words.get(symbol).score*math.Ln10)
		}
	}
	return 0
}

func (s *lmScorer) ScoreEdge(id int32, _ *Step, left, right State, out *Values) State {
	rule := &s.rules[id]
	if rule.inverted {
		left, right = right, left
	}
	whole, total := rule.runs[0], float32(0)
	for i := range rule.tails {
		var before, after float32
		before, whole = s.joiner.Concat(whole, ngram.Fragment{Left: uint32(left >> 32), Right: ngram.State(left)})
		after, whole = s.joiner.Concat(whole, rule.runs[i+1])
		total, left = total+before+after, right
	}
	out.Add(s.offset, total*math.Ln10)
	return State(whole.Left)<<32 | State(whole.Right)
}

package feature

// The features here count something about a rule or a step.

// ruleFunc is a RuleScorer without a cache.
type ruleFunc func(rule *Rule, out *Values)

func (f ruleFunc) ScoreRule(rule *Rule, out *Values) { f(rule, out) }

// ruleCount is a feature with one value for each rule.
func ruleCount(count func(rule *Rule) int) loader {
	return func(*arguments) (*Feature, error) {
		return &Feature{Size: 1, attach: func(f *Feature, to *Scorers) {
			to.Ranking = append(to.Ranking, ruleFunc(func(rule *Rule, out *Values) {
				out.Add(f.Offset, float32(count(rule)))
			}))
		}}, nil
	}
}

func wordPenalty(rule *Rule) (count int) {
	for _, symbol := range rule.Target {
		if symbol.IsWord() {
			count--
		}
	}
	if (rule.Kind == Begin || rule.Kind == End) && !rule.Implicit {
		count--
	}
	return count
}

func phrasePenalty(rule *Rule) int {
	if rule.Implicit {
		return 0
	}
	return 1
}

func unknownWordPenalty(rule *Rule) int {
	if rule.Kind == Unknown {
		return -100
	}
	return 0
}

// stepFunc is a StepScorer without a cache.
type stepFunc func(step *Step, out *Values)

func (f stepFunc) ScoreStep(step *Step, out *Values) { f(step, out) }

// stepFeature is a feature of the given size that looks only at the step.
func stepFeature(size int, newScorer func(offset int) stepFunc) loader {
	return func(*arguments) (*Feature, error) {
		return &Feature{Size: size, Contextual: true, attach: func(f *Feature, to *Scorers) {
			to.Steps = append(to.Steps, newScorer(f.Offset))
		}}, nil
	}
}

func distortion(offset int) stepFunc {
	return func(step *Step, out *Values) { out.Add(offset, -float32(step.Jump)) }
}

// backtrack is equations 12 and 13 of NTT 2006, negated like the other penalties.
func backtrack(offset int) stepFunc {
	return func(step *Step, out *Values) {
		out.Add(offset, -float32(step.Height))
		out.Add(offset+1, -float32(step.Width))
	}
}

func gluePenalty(offset int) stepFunc {
	return func(step *Step, out *Values) {
		if step.Glue != NoGlue {
			out.Add(offset+int(step.Glue-GlueRight), -1)
		}
	}
}

package scoring

import (
	"errors"
	"fmt"

	"phrasepipe/common/format/rule"
)

// orientationCounts are for the previous phrase, then the next, each by outcome.
type orientationCounts [2][rule.MaxOutcomes]count

func (o *orientationCounts) add(other *orientationCounts) {
	for direction := range o {
		for i := range o[direction] {
			o[direction][i] += other[direction][i]
		}
	}
}

// UsualReordering is msd-bidirectional-fe.
func UsualReordering() *rule.Reordering {
	usual, _ := rule.ParseReordering(rule.UsualReordering)
	return &usual
}

// chooseOutcomes says what the records count: the outcomes of the reordering
// model. The monotone score needs Monotone on its own, which leftright lacks, so
// that is counted as mslr and folded at the end.
func (j *job) chooseOutcomes() {
	counted := UsualReordering().Outcomes
	if j.Reordering != nil && j.Reordering.Outcomes.Sided() {
		counted = rule.Outcomes{0, 1, -1, 2, 3}
	}
	j.counted, j.outcomes = counted, counted.Len()
}

// checkOrientations refuses a line that was extracted for another type of model.
func (j *job) checkOrientations(line *tail) error {
	switch model := j.Reordering; {
	case !line.oriented:
		return errors.New("the rule has no orientations, which reordering scores need; use extract-rules --grammar phrase")
	case model != nil && model.Basis != line.basis:
		return fmt.Errorf("the orientations are %s, but the reordering type is %s; give extract-rules and score-rules the same --reordering", line.basis, model.Basis)
	case j.counted[line.previous] < 0 || j.counted[line.next] < 0:
		return errors.New("the orientations do not tell left from right; give extract-rules and score-rules the same --reordering")
	}
	return nil
}

func (j *job) appendOrientationScores(scores []float64, counts *orientationCounts, total count) []float64 {
	model := j.Reordering
	for direction, wanted := range [...]bool{model.Backward, model.Forward} {
		var seen [rule.MaxOutcomes]count
		for outcome, orientation := range [...]rule.Orientation{rule.Monotone, rule.Swap, rule.Left, rule.Right} {
			seen[model.Outcomes[orientation]] += counts[direction][outcome]
		}
		for outcome := 0; wanted && outcome < model.Outcomes.Len(); outcome++ {
			scores = append(scores, orientationProbability(seen[outcome], total, model.Outcomes.Len()))
		}
	}
	return scores
}

// orientationProbability adds a half to the count of each outcome.
func orientationProbability(seen, total count, outcomes int) float64 {
	return (seen.float() + 0.5) / (total.float() + 0.5*float64(outcomes))
}

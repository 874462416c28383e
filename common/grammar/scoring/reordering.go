package scoring

import (
	"fmt"
	"strings"

	"phrasepipe/common/format/rule"
)

// Reordering is a kind of lexicalized reordering model.
type Reordering struct {
	// monotonicity merges Swap and Discontinuous.
	monotonicity bool
	// directions says whether to score the previous phrase, and the next.
	directions [2]bool
	// bySource conditions on the source alone.
	bySource bool
}

// UsualReordering is msd-bidirectional-fe.
func UsualReordering() *Reordering { return &Reordering{directions: [2]bool{true, true}} }

// UnmarshalText reads Moses's name of a model, such as msd-bidirectional-fe.
func (m *Reordering) UnmarshalText(name []byte) error {
	*m = Reordering{directions: [2]bool{true, false}}
	hasOrientations, hasCondition := false, false
	for part := range strings.SplitSeq(string(name), "-") {
		switch part {
		case "msd", "monotonicity":
			m.monotonicity, hasOrientations = part == "monotonicity", true
		case "backward", "unidirectional", "forward", "bidirectional":
			m.directions = [2]bool{part != "forward", part == "forward" || part == "bidirectional"}
		case "f", "fe":
			m.bySource, hasCondition = part == "f", true
		case "wbe", "allff", "collapseff": // the same table serves each
		default:
			return fmt.Errorf("%q is not supported; %s", part, reorderingForm)
		}
	}
	if !hasOrientations || !hasCondition {
		return fmt.Errorf("%q is incomplete; %s", name, reorderingForm)
	}
	return nil
}

const reorderingForm = "join msd or monotonicity, then backward, forward or bidirectional, then f or fe, as in msd-bidirectional-fe"

func (m *Reordering) appendScores(scores []float64, counts *orientationCounts, total count) []float64 {
	for direction, seen := range counts {
		switch {
		case !m.directions[direction]:
		case m.monotonicity:
			scores = append(scores, orientationProbability(seen[rule.Monotone], total, 2), orientationProbability(total-seen[rule.Monotone], total, 2))
		default:
			for _, c := range seen {
				scores = append(scores, orientationProbability(c, total, len(seen)))
			}
		}
	}
	return scores
}

// orientationProbability adds a half to the count of each outcome.
func orientationProbability(seen, total count, outcomes int) float64 {
	return (seen.float() + 0.5) / (total.float() + 0.5*float64(outcomes))
}

func (o *orientationCounts) add(other *orientationCounts) {
	for direction := range o {
		for i := range o[direction] {
			o[direction][i] += other[direction][i]
		}
	}
}

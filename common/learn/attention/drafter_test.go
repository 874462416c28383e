package attention

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestDraftsAreTheTranslationFromEachEnd(t *testing.T) {
	draft := fixture(t).model.NewDrafter()
	for sentence, want := range map[string]string{"f0 f3 f4": "e0 e4 e3", "f1 f5 f6": "e1 e5 e6"} {
		drafts := draft(strings.Fields(sentence))
		right := slices.DeleteFunc(slices.Clone(drafts), func(words []string) bool { return strings.Join(words, " ") != want })
		if len(right) != 2 {
			t.Errorf("%q has the drafts %q, want %q twice", sentence, drafts, want)
		}
	}
	for _, words := range []int{0, MaxPieces + 1} {
		if drafts := draft(slices.Repeat([]string{"f1"}, words)); drafts != nil {
			t.Errorf("a sentence of %d words has the drafts %q", words, drafts)
		}
	}
}

// The scorer reads a whole translation at once, and keeps nothing.
func TestStepsAgreeWithTheScorer(t *testing.T) {
	s := fixture(t)
	d, checked := s.model.newDrafter(), 0
	for _, sentence := range []string{"f2 f5 new", "f3 f0 f0 f1 f2", "f4"} {
		d.read(strings.Fields(sentence))
		for _, task := range tasks[:2] {
			for _, p := range d.search(task) {
				pieces := slices.Clone(p.pieces)
				if task.rightToLeft {
					slices.Reverse(pieces)
				}
				if want := s.Score([]byte(sentence), [][]uint32{pieces})[0][task.number]; math.Abs(p.score-want) > 1e-3 {
					t.Errorf("%q as %v scores %v in steps, and %v whole", sentence, pieces, p.score, want)
				}
				checked++
			}
		}
	}
	if checked < 12 {
		t.Errorf("there were only %d drafts", checked)
	}
}

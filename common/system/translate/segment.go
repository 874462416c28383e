package translate

import (
	"strings"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/featurize"
	"phrasepipe/common/system/prepare"
)

// Segment is one unit of the user's text, a line or a message, on its way through the
// system. Each stage fills in its part, so a later one can look back at any earlier.
type Segment struct {
	Index    int
	Raw      string
	Dialogue string
	Parts    []*Part

	line []byte // with any other columns
	// Context passes from each segment to the next, though they are under way at once.
	before <-chan featurize.Context
	after  chan<- featurize.Context
}

// Part is a sentence of a segment, or something between two that is copied.
type Part struct {
	prepare.Part
	Terms  []constraint.Term // of the glossary
	List   *kbest.List       // best first; nil for a part that was not decoded
	Chosen int               // the first of List that keeps all that the sentence has
	Reused bool              // Output is a correction, or the corpus's own translation
	Output string
}

// Output is the finished translation.
func (s *Segment) Output() string {
	var text strings.Builder
	for _, part := range s.Parts {
		text.WriteString(part.Output)
	}
	return text.String()
}

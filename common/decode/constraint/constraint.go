// Package constraint is what a user may demand of one sentence's translation:
// given translations for some of its words, and limits on reordering. xml.go reads
// them from Moses's markup, and plan.go settles their conflicts for a search.
package constraint

// Set is the constraints on one sentence. Positions count its words from 0.
type Set struct {
	Terms []Term
	// Zones are translated in one stretch each: no word that is linked outside a
	// zone comes between two that are linked inside it.
	Zones []Span
	// A wall at i has the words before i translated before the others. Inside a
	// zone, it orders only that zone's words.
	Walls []int
	// Reserved target words are written by no rule of a table, except as the
	// translation of a term. So a placeholder never appears from nowhere.
	Reserved []string
	// Loose lets a phrase lie across zones and walls whatever its links say, as
	// Moses does.
	Loose bool
}

// Span is the words from Start up to, but without, End.
type Span struct{ Start, End int }

// Len is the number of words.
func (s Span) Len() int { return s.End - s.Start }

// Term is a span with the translations that it may take.
type Term struct {
	Span
	Mode         Mode
	Translations []Translation
}

// Translation is some target words. With none, the term is left out.
type Translation struct {
	Words []string
	// LogProbability is a natural logarithm, so the zero value is certainty. The
	// scores of the first table share it equally.
	LogProbability float64
}

// Mode says how a term's translations compete with the tables' rules.
type Mode uint8

// The modes, by Moses's names.
const (
	// Exclusive lets no rule translate a word of the term.
	Exclusive Mode = iota
	// Constraint also admits a rule that has all of the term's words, and one of
	// its translations exactly once.
	Constraint
	// Inclusive only adds the translations to those of the tables.
	Inclusive
)

// Binding reports whether one of the term's translations must appear.
func (t *Term) Binding() bool { return t.Mode != Inclusive }

// Force is a term with one certain translation.
func Force(start, end int, mode Mode, words ...string) Term {
	return Term{Span{start, end}, mode, []Translation{{Words: words}}}
}

// PunctuationWalls is the walls of Moses's -monotone-at-punctuation: one on each
// side of a mark, except around the sentence's first word.
func PunctuationWalls(words []string) (walls []int) {
	for i, word := range words {
		switch word {
		case ",", ".", "!", "?", ":", ";", `"`:
			if i > 1 {
				walls = append(walls, i)
			}
			if i > 0 {
				walls = append(walls, i+1)
			}
		}
	}
	return walls
}

package rule

import (
	"fmt"
	"slices"
	"strings"
)

// Orientation is where, in the source, a phrase lies from its neighbour in the
// target.
type Orientation uint8

// The orientations. Left and Right tell which way a discontinuous one jumps.
const (
	Monotone Orientation = iota
	Swap
	Discontinuous
	Left
	Right
)

var orientationNames = []string{"mono", "swap", "other", "dleft", "dright"}

func (o Orientation) String() string { return orientationNames[o] }

// ParseOrientation reads an orientation's name.
func ParseOrientation(name string) (Orientation, bool) {
	i := slices.Index(orientationNames, name)
	return Orientation(max(i, 0)), i >= 0
}

// Basis is what counts as a phrase's neighbour.
type Basis uint8

// The bases.
const (
	WordBased    Basis = iota // a link (Koehn et al. 2005)
	PhraseBased               // a phrase pair (Tillmann 2004)
	Hierarchical              // a phrase pair of any length (Galley and Manning 2008)
)

var basisNames = []string{"wbe", "phrase", "hier"}

func (b Basis) String() string { return basisNames[b] }

// ParseBasis reads a basis's name.
func ParseBasis(name string) (Basis, bool) {
	i := slices.Index(basisNames, name)
	return Basis(max(i, 0)), i >= 0
}

// Outcomes gives each orientation its column among a direction's scores. That of
// Discontinuous is -1 if the model must know which way it jumps.
type Outcomes [Right + 1]int

// MaxOutcomes is the most columns of a direction.
const MaxOutcomes = 4

var outcomesByName = map[string]Outcomes{
	"monotonicity": {0, 1, 1, 1, 1},
	"msd":          {0, 1, 2, 2, 2},
	"mslr":         {0, 1, -1, 2, 3},
	"leftright":    {0, 1, -1, 1, 0},
}

// Len is the number of columns.
func (o Outcomes) Len() int { return 1 + slices.Max(o[:]) }

// Sided reports whether the model tells Left from Right.
func (o Outcomes) Sided() bool { return o[Discontinuous] < 0 }

// Reordering is a type of lexicalized reordering model.
type Reordering struct {
	Basis    Basis
	Outcomes Outcomes
	// Backward scores a phrase by the one before it, and Forward by the one after.
	Backward, Forward bool
	// BySource conditions on the source phrase alone.
	BySource bool
	// Collapsed gives the decoder one value for each direction.
	Collapsed bool
}

// UsualReordering is the name of the usual type.
const UsualReordering = "msd-bidirectional-fe"

// ParseReordering reads Moses's name of a type, such as hier-mslr-bidirectional-fe.
func ParseReordering(name string) (m Reordering, err error) {
	const form = "join wbe, phrase or hier; msd, mslr, monotonicity or leftright; backward, forward or bidirectional; and f or fe, as in hier-mslr-bidirectional-fe"
	for part := range strings.SplitSeq(name, "-") {
		switch part {
		case "wbe", "phrase", "hier":
			m.Basis, _ = ParseBasis(part)
		case "msd", "mslr", "monotonicity", "leftright":
			m.Outcomes = outcomesByName[part]
		case "backward", "unidirectional":
			m.Backward = true
		case "forward":
			m.Forward = true
		case "bidirectional":
			m.Backward, m.Forward = true, true
		case "f", "fe":
			m.BySource = part == "f"
		case "allff", "collapseff":
			m.Collapsed = part == "collapseff"
		case "":
		default:
			return m, fmt.Errorf("%q in the reordering type %s is not supported; %s", part, name, form)
		}
	}
	if m.Outcomes == (Outcomes{}) {
		return m, fmt.Errorf("the reordering type %q is incomplete; %s", name, form)
	}
	m.Backward = m.Backward || !m.Forward
	return m, nil
}

// UnmarshalText reads a flag's value.
func (m *Reordering) UnmarshalText(name []byte) (err error) {
	*m, err = ParseReordering(string(name))
	return err
}

// Directions is 1 or 2.
func (m *Reordering) Directions() int {
	if m.Backward && m.Forward {
		return 2
	}
	return 1
}

// Columns is the number of scores on a line of the model's table.
func (m *Reordering) Columns() int { return m.Directions() * m.Outcomes.Len() }

// Values is the number of the model's weights.
func (m *Reordering) Values() int {
	if m.Collapsed {
		return m.Directions()
	}
	return m.Columns()
}

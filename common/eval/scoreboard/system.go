package scoreboard

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/stream"
)

// System is one translation of a test set.
type System struct {
	Name string
	// Lines has a translation for each sentence of the test set.
	Lines []string
	// Warnings say what was assumed in reading it.
	Warnings []string
	// has marks the sentences that k-best lists came for. It is nil for plain text.
	has []bool
}

// ListFunc looks at the k-best list of one sentence. Calls may overlap.
type ListFunc func(sentence int, list *kbest.List) error

// ReadSystem reads plain translations, or the first hypotheses of k-best lists. It
// shows each list to visit, unless that is nil.
func (t *TestSet) ReadSystem(in *stream.Reader, visit ListFunc) (System, error) {
	reader := kbest.NewReader(in)
	if t.holdsLists(reader) {
		return t.readLists(reader, visit)
	}
	system := System{Name: in.Name()}
	line, _, ok, err := reader.NextLine()
	for ; ok; line, _, ok, err = reader.NextLine() {
		system.Lines = append(system.Lines, string(line))
	}
	if err != nil {
		return system, err
	}
	if !t.referencesLookLikeLists && mostlyLists(system.Lines) {
		return system, stream.At(system.Name, 0, errors.New("most lines are k-best lists, but the first ones are not; remove any log lines, or run best to see the fault"))
	}
	return system, t.CheckCount(system.Name, len(system.Lines))
}

func mostlyLists(lines []string) bool {
	lists := 0
	for _, line := range lines {
		if kbest.IsListLine(line) {
			lists++
		}
	}
	return 2*lists > len(lines)
}

// holdsLists lets text that is about k-best lists be scored: then the references are too.
func (t *TestSet) holdsLists(reader *kbest.Reader) bool {
	return !t.referencesLookLikeLists && reader.HoldsLists()
}

func lookLikeLists(references [][]string) bool {
	const sample = 20
	var text strings.Builder
	for _, alternatives := range references[:min(sample, len(references))] {
		text.WriteString(alternatives[0] + "\n")
	}
	return kbest.NewReader(stream.FromString("", text.String())).HoldsLists()
}

func (t *TestSet) newMatcher(reader *kbest.Reader) *kbest.Matcher {
	return kbest.NewMatcher(reader, len(t.references), t.paths[0])
}

func (t *TestSet) readLists(reader *kbest.Reader, visit ListFunc) (System, error) {
	system := System{Name: reader.Name(), Lines: make([]string, len(t.references)), has: make([]bool, len(t.references))}
	matcher := t.newMatcher(reader)
	err := matcher.Map(io.Discard, t.Threads, func() kbest.ListFunc {
		return func(dst []byte, list *kbest.List, sentence int) ([]byte, error) {
			system.Lines[sentence], system.has[sentence] = strings.Clone(list.Best()), true
			if visit == nil {
				return dst, nil
			}
			return dst, visit(sentence, list)
		}
	})
	if err != nil {
		return System{}, err
	}
	system.Warnings = nonEmpty(matcher.Warning())
	return system, nil
}

func nonEmpty(warning string) []string {
	if warning == "" {
		return nil
	}
	return []string{warning}
}

// Narrow cuts the test set and the systems down to the sentences that every system has,
// where lists were chosen from a whole set. Scores are then those of files cut alike.
func (t *TestSet) Narrow(systems ...*System) error {
	var kept []int
	for sentence := range t.references {
		if !slices.ContainsFunc(systems, func(s *System) bool { return s.has != nil && !s.has[sentence] }) {
			kept = append(kept, sentence)
		}
	}
	switch len(kept) {
	case len(t.references):
		return nil
	case 0:
		return errors.New("the systems have no sentence in common; choose the same lists from each")
	}
	if len(systems) > 1 {
		first := systems[0]
		first.Warnings = append(first.Warnings, fmt.Sprintf("the systems are compared on the %d sentences that all of them have", len(kept)))
	}
	t.kept = kept
	for _, system := range systems {
		system.Lines, system.has = Kept(t, system.Lines), nil
	}
	t.setReferences(Kept(t, t.references))
	return nil
}

// Kept cuts something that has an item for each sentence, or is nil, as Narrow did.
func Kept[T any](t *TestSet, items []T) (kept []T) {
	if t.kept == nil || items == nil {
		return items
	}
	for _, sentence := range t.kept {
		kept = append(kept, items[sentence])
	}
	return kept
}

// LineNumber is where a sentence stands in the reference files, from 1.
func (t *TestSet) LineNumber(sentence int) int {
	if t.kept != nil {
		sentence = t.kept[sentence]
	}
	return sentence + 1
}

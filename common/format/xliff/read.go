// Package xliff reads the files in which translation tools exchange their work,
// XLIFF 1.2 and 2, and fills in their missing translations.
package xliff

import (
	"cmp"
	"errors"
	"io"
	"strings"

	"phrasepipe/common/format/xmltext"
)

// Segment is a text to translate: a trans-unit of version 1, or a segment of version 2.
type Segment struct {
	Scope
	// Source is the seg-source if there is one, since the target then has its marks.
	Source *xmltext.Node
	Target *xmltext.Node // nil if there is none
	// Data is the original codes of a unit of version 2, by their id.
	Data map[string]string

	element *xmltext.Node
}

// Scope is what a segment takes over from the elements around it.
type Scope struct {
	SourceLang, TargetLang string
	// Locked text is not to be translated.
	Locked bool
	// KeepsSpace tells that line breaks are part of the text, and not of the XML's layout.
	KeepsSpace bool

	root *xmltext.Node
}

func (s Scope) enter(n *xmltext.Node) Scope {
	switch n.Name {
	case "xliff":
		s.root, s.SourceLang, s.TargetLang = n, n.Attribute("srcLang"), n.Attribute("trgLang")
	case "file":
		s.SourceLang = cmp.Or(n.Attribute("source-language"), s.SourceLang)
		s.TargetLang = cmp.Or(n.Attribute("target-language"), s.TargetLang)
	}
	if translate := n.Attribute("translate"); translate != "" {
		s.Locked = translate == "no"
	}
	if space := n.Attribute("space"); space != "" {
		s.KeepsSpace = space == "preserve"
	}
	// Converters from PO keep its header as a unit.
	s.Locked = s.Locked || n.Attribute("restype") == "x-gettext-domain-header"
	return s
}

// Read visits the segments of a document in order.
func Read(d *xmltext.Decoder, visit func(*Segment) error) error {
	scopes := []Scope{{}}
	for seenRoot := false; ; seenRoot = true {
		n, err := d.Next()
		switch scope := scopes[len(scopes)-1]; {
		case !seenRoot && (errors.Is(err, io.EOF) || n != nil && n.Name != "xliff"):
			return d.Wrap(errors.New("not an XLIFF file: it does not start with <xliff>"))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case n == nil:
			scopes = scopes[:len(scopes)-1]
		case n.Name == "trans-unit" || n.Name == "unit":
			if err := d.Complete(n); err != nil {
				return err
			}
			if err := visitUnit(n, scope.enter(n), visit); err != nil {
				return d.Wrap(err)
			}
		default:
			scopes = append(scopes, scope.enter(n))
		}
	}
}

func visitUnit(unit *xmltext.Node, scope Scope, visit func(*Segment) error) error {
	data := map[string]string{}
	if original := unit.Child("originalData"); original != nil {
		for _, d := range original.Children {
			data[d.Attribute("id")] = d.AllText()
		}
		delete(data, "")
	}
	for _, n := range append([]*xmltext.Node{unit}, unit.Children...) {
		source := cmp.Or(n.Child("seg-source"), n.Child("source"))
		if source == nil || n.Name != "trans-unit" && n.Name != "segment" {
			continue
		}
		if err := visit(&Segment{scope.enter(n).enter(source), source, n.Child("target"), data, n}); err != nil {
			return err
		}
	}
	return nil
}

// reviewSubState marks our own translations in version 2, which has no word for them.
const reviewSubState = "phrasepipe:needs-review"

func (s *Segment) isVersion2() bool { return s.element.Name == "segment" }

func (s *Segment) state() string {
	if s.isVersion2() || s.Target == nil {
		return s.element.Attribute("state")
	}
	return s.Target.Attribute("state")
}

func (s *Segment) isNew() bool {
	state := s.state()
	return state == "new" || state == "needs-translation" || state == "initial"
}

// NeedsReview reports whether the target is marked as unfinished, like a fuzzy message of gettext.
func (s *Segment) NeedsReview() bool {
	unfinished := s.isNew() || strings.HasPrefix(s.state(), "needs-") || s.element.Attribute("subState") == reviewSubState
	return unfinished && s.element.Attribute("approved") != "yes"
}

// Untranslated reports whether the target is missing, or blank, or a copy of the
// source that is marked as new, as some tools write it.
func (s *Segment) Untranslated() bool {
	return s.Target == nil || isBlank(s.Target) || s.isNew() && s.Target.AllText() == s.Source.AllText()
}

func isBlank(n *xmltext.Node) bool {
	hasCode := false
	n.Walk(func(child *xmltext.Node) bool {
		hasCode = hasCode || child.IsCode()
		return true
	})
	return !hasCode && strings.TrimSpace(n.AllText()) == ""
}

// Parts gives the source and target of each sentence that a tool has marked in a
// unit of version 1, or else those of the whole.
func (s *Segment) Parts() (parts [][2]*xmltext.Node) {
	sources, targets := sentenceMarks(s.Source), sentenceMarks(s.Target)
	for i, source := range sources {
		if len(sources) == len(targets) && source.Attribute("mid") == targets[i].Attribute("mid") {
			parts = append(parts, [2]*xmltext.Node{source, targets[i]})
		}
	}
	if len(parts) == 0 || len(parts) < len(sources) {
		return [][2]*xmltext.Node{{s.Source, s.Target}}
	}
	return parts
}

func sentenceMarks(parent *xmltext.Node) (marks []*xmltext.Node) {
	parent.Walk(func(n *xmltext.Node) bool {
		isMark := n.Name == "mrk" && n.Attribute("mtype") == "seg"
		if isMark {
			marks = append(marks, n)
		}
		return !isMark
	})
	return marks
}

package xmltext

import (
	"cmp"
	"html"
	"regexp"
	"strconv"
	"strings"
)

// Inline turns the segments of TMX and XLIFF into text. A segment holds inline
// codes, which stand for the formatting and placeholders of the original document.
type Inline struct {
	// KeepCodes writes a code as the original document had it, or as a tag where the
	// file does not say. A code for a break is a space in any case.
	KeepCodes bool
	// Data is the original codes of an XLIFF 2 unit, by their id.
	Data map[string]string
	// Dropped counts the codes that were left out.
	Dropped int
}

// IsCode reports whether an element is a code, whose content is not text to translate.
func (n *Node) IsCode() bool {
	switch n.Name {
	case "ph", "bpt", "ept", "it", "ut", "x", "bx", "ex", "sc", "ec":
		return true
	}
	return false
}

// Text is the text of a segment.
func (in *Inline) Text(segment *Node) string { return string(in.appendChildren(nil, segment)) }

func (in *Inline) appendChildren(text []byte, parent *Node) []byte {
	for _, n := range parent.Children {
		switch {
		case n.Name == "":
			text = append(text, n.Text...)
		case n.Name == "cp": // a character that XML cannot hold
			if r, err := strconv.ParseInt(n.Attribute("hex"), 16, 32); err == nil && (r == '\v' || r == '\f') {
				text = append(text, ' ')
			} else {
				in.Dropped++
			}
		case n.IsCode():
			text = in.appendCode(text, n)
		case (n.Name == "g" || n.Name == "pc") && in.KeepCodes:
			before, after := in.Data[n.Attribute("dataRefStart")], in.Data[n.Attribute("dataRefEnd")]
			if before == "" || after == "" {
				before, after = tag(n, ">"), "</"+n.Name+">"
			}
			text = append(in.appendChildren(append(text, before...), n), after...)
		case n.Name == "g" || n.Name == "pc":
			in.Dropped++
			fallthrough
		default: // hi, mrk and the like only annotate
			text = in.appendChildren(text, n)
		}
	}
	return text
}

var (
	breakType = regexp.MustCompile(`(?i)\A(?:x-|xlf:)?(?:html-)?(?:lb|pb|cb|br|tab|newline|(?:line|page|column)?[-_]?break)\z`)
	breakCode = regexp.MustCompile(`(?i)\A\s*(?:<(?:\w+:)?(?:br|cr|tab|line-?break)\b[^>]*>|\\[nrt]|\{?\\(?:line|par|page|tab)\s*\}?|&#(?:x0*[9ad]|9|1[03]);|\s)+\z`)
)

func (in *Inline) appendCode(text []byte, n *Node) []byte {
	original := cmp.Or(n.AllText(), in.Data[n.Attribute("dataRef")])
	kind := cmp.Or(n.Attribute("subType"), n.Attribute("ctype"), n.Attribute("type"))
	switch {
	case breakType.MatchString(kind) || breakCode.MatchString(cmp.Or(original, n.Attribute("equiv-text"), n.Attribute("equiv"))):
		return append(text, ' ')
	case in.KeepCodes:
		return append(text, cmp.Or(original, tag(n, "/>"))...)
	}
	in.Dropped++
	return text
}

// tag keeps of the attributes only the one that tells codes apart.
func tag(n *Node, end string) string {
	if id := cmp.Or(n.Attribute("id"), n.Attribute("startRef"), n.Attribute("x"), n.Attribute("i")); id != "" {
		return "<" + n.Name + ` id="` + html.EscapeString(strings.TrimSpace(id)) + `"` + end
	}
	return "<" + n.Name + end
}

package xliff

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"phrasepipe/common/format/xmltext"
)

// markup is a source as a translator should see it, with what is needed to make
// XML of the translation.
type markup struct {
	text     string
	hasWords bool
	cdata    bool // text is plain, and goes back into a CDATA section
	crlf     bool
	tags     []inlineTag
	entities []string // the references that the source uses, and so may its target
}

// inlineTag is a tag of the source.
type inlineTag struct {
	shown, written string
	// element is the same for a start tag and its end tag, and nil for a tag that stands alone.
	element *xmltext.Node
	closes  bool
	// pair names the two codes, such as bpt and ept, that must stay in their order.
	pair string
}

const cdataStart, cdataEnd = "<![CDATA[", "]]>"

var reference = regexp.MustCompile(`&[^\s&;<>]+;`)

func newMarkup(document string, source *xmltext.Node) (m markup) {
	inner := document[source.InnerStart:source.InnerEnd]
	m.crlf, m.entities = strings.Contains(inner, "\r\n"), []string{"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"}
	if bare := strings.TrimSpace(inner); strings.HasPrefix(bare, cdataStart) && strings.Index(bare, cdataEnd) == len(bare)-len(cdataEnd) {
		m.text, m.hasWords, m.cdata = source.AllText(), true, true
		return m
	}
	m.text = strings.ReplaceAll(string(m.appendChildren(nil, document, source)), "\r\n", "\n")
	return m
}

func (m *markup) appendChildren(text []byte, document string, parent *xmltext.Node) []byte {
	add := func(tag inlineTag) {
		tag.shown = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ", "\t", " ").Replace(tag.shown)
		m.tags, text = append(m.tags, tag), append(text, tag.shown...)
	}
	for _, n := range parent.Children {
		whole := document[n.Start:n.End]
		m.hasWords = m.hasWords || strings.TrimSpace(n.Text) != ""
		switch {
		case n.Name == "" && strings.HasPrefix(whole, cdataStart):
			text = append(text, strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(n.Text)...)
		case n.Name == "":
			m.entities, text = append(m.entities, reference.FindAllString(whole, -1)...), append(text, whole...)
		case n.InnerEnd == n.End || n.IsCode() || n.Attribute("translate") == "no" || n.Attribute("mtype") == "protected":
			tag := inlineTag{shown: strings.TrimRight(document[n.Start:n.InnerStart], "/>") + "/>", written: whole}
			tag.pair, tag.closes = pairOf(n)
			add(tag)
		default:
			start, end := document[n.Start:n.InnerStart], document[n.InnerEnd:n.End]
			add(inlineTag{shown: start, written: start, element: n})
			text = m.appendChildren(text, document, n)
			add(inlineTag{shown: end, written: end, element: n, closes: true})
		}
	}
	return text
}

func pairOf(n *xmltext.Node) (pair string, closes bool) {
	switch n.Name {
	case "bpt", "bx", "ept", "ex":
		return n.Name[1:] + cmp.Or(n.Attribute("rid"), n.Attribute("id")), n.Name[0] == 'e'
	case "sc", "sm", "ec", "em":
		return n.Name[1:] + cmp.Or(n.Attribute("startRef"), n.Attribute("id")), n.Name[0] == 'e'
	}
	return "", false
}

// restore makes XML of a translation. It fails unless the translation has each tag
// of the source once, well nested. Anything else that looks like markup is escaped.
func (m *markup) restore(translation string, canWrite func(string) bool) (content string, ok bool) {
	translation = strings.Map(func(r rune) rune {
		if !xmltext.Allowed(r) {
			return -1
		}
		return r
	}, translation)
	if m.crlf {
		translation = strings.ReplaceAll(translation, "\n", "\r\n")
	}
	if m.cdata && canWrite(translation) && !strings.Contains(translation, cdataEnd) {
		return cdataStart + translation + cdataEnd, true
	}
	var pieces []string
	var open []*xmltext.Node
	unused, closedAt := slices.Clone(m.tags), map[string]int{}
	for rest := translation; rest != ""; {
		i := slices.IndexFunc(unused, func(t inlineTag) bool {
			return strings.HasPrefix(rest, t.shown) && (t.element == nil || !t.closes || len(open) > 0 && open[len(open)-1] == t.element)
		})
		if i < 0 {
			if slices.ContainsFunc(m.tags, func(t inlineTag) bool { return strings.HasPrefix(rest, t.shown) }) {
				return "", false // repeated, or closed out of turn
			}
			piece, size := m.escapeNext(rest, canWrite)
			pieces, rest = append(pieces, piece), rest[size:]
			continue
		}
		tag := unused[i]
		pieces, rest, unused = append(pieces, tag.written), rest[len(tag.shown):], slices.Delete(unused, i, i+1)
		switch early, wasClosed := closedAt[tag.pair]; {
		case tag.element != nil && tag.closes:
			open = open[:len(open)-1]
		case tag.element != nil:
			open = append(open, tag.element)
		case tag.closes:
			closedAt[tag.pair] = len(pieces) - 1
		case wasClosed:
			pieces[early], pieces[len(pieces)-1] = tag.written, pieces[early]
			delete(closedAt, tag.pair)
		}
	}
	return strings.Join(pieces, ""), len(unused) == 0
}

// escapeNext gives the next character or reference of a translation as XML.
func (m *markup) escapeNext(text string, canWrite func(string) bool) (piece string, size int) {
	for _, entity := range m.entities {
		if !m.cdata && strings.HasPrefix(text, entity) {
			return entity, len(entity)
		}
	}
	r, size := utf8.DecodeRuneInString(text)
	switch {
	case r == '&':
		return "&amp;", size
	case r == '<':
		return "&lt;", size
	case r == '>':
		return "&gt;", size
	case !canWrite(text[:size]):
		return fmt.Sprintf("&#x%X;", r), size
	}
	return text[:size], size
}

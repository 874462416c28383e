package testset

import (
	"cmp"
	"errors"
	"html"
	"regexp"
	"strconv"
	"strings"

	"phrasepipe/common/sys/stream"
)

// The campaigns' SGML is not well-formed XML: it has bare & and <, and attributes
// without quotes. So only the tags that matter are sought, and the rest is text.
const opaque = `<!--(?s:.*?)-->|<!\[CDATA\[(?s:.*?)\]\]>`

var (
	markupStart     = regexp.MustCompile(`(?i)^\s*<(\?xml\s|!doctype\s+mteval|(mteval|dataset|refset|srcset|tstset)[\s>])`)
	markupTag       = regexp.MustCompile(`(?i)` + opaque + `|<(/?)(seg|doc|refset|srcset|tstset|ref|src|hyp|supplemental)(\s(?:[^<>"]|"[^"<]*")*?)?(/?)>`)
	markupAttribute = regexp.MustCompile(`([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))`)
	markupEscape    = regexp.MustCompile(opaque + `|&#?\w+;`)
)

// role is what a segment is to a test set.
type role int

const (
	reference role = iota
	source
	other // a system's output, or supplementary material
)

// part is the element that says whose text its segments are.
type part struct {
	role                 role
	language, translator string
	// wmt marks the parts of WMT's XML, which lie within a document. NIST's hold documents.
	wmt bool
}

// place names a sentence. Segments in one place are translations of each other.
type place struct {
	document, id string
	repeat       int // of the id, within one part of the document
}

type segment struct {
	part
	place
	text      string
	testSuite bool // of a document that probes a phenomenon, and is not scored
}

type markupReader struct {
	segments []segment
	// next holds what the open elements say of the segments to come.
	next         segment
	set          part // NIST's open refset, srcset or tstset
	documents    int  // in this set
	seen         map[string]int
	supplemental bool
}

// parseMarkup collects the <seg> elements of NIST's SGML or XML, or of WMT's XML.
func parseMarkup(name, text string) ([]segment, error) {
	r := markupReader{seen: map[string]int{}}
	open, openID := -1, ""
	unclosed := func() error {
		return stream.At(name, 1+strings.Count(text[:open], "\n"), errors.New("this <seg> has no </seg>; check that the file was not cut short"))
	}
	for _, match := range markupTag.FindAllStringSubmatchIndex(text, -1) {
		group := func(n int) string { return text[max(0, match[2*n]):max(0, match[2*n+1])] }
		closing, element, attributes, empty := group(1) != "", strings.ToLower(group(2)), parseAttributes(group(3)), group(4) != ""
		switch {
		case element != "seg" && (open >= 0 || empty): // a word of the text, or nothing
		case element != "seg" && closing:
			r.leave(element)
		case element != "seg":
			r.enter(element, attributes)
		case closing && open >= 0:
			r.add(openID, text[open:match[0]])
			open = -1
		case open >= 0:
			return nil, unclosed()
		case empty:
			r.add(attributes["id"], "")
		case !closing:
			open, openID = match[1], attributes["id"]
		}
	}
	if open >= 0 {
		return nil, unclosed()
	}
	return r.segments, nil
}

func parseAttributes(text string) map[string]string {
	attributes := map[string]string{}
	for _, match := range markupAttribute.FindAllStringSubmatch(text, -1) {
		attributes[strings.ToLower(match[1])] = cmp.Or(match[2:]...)
	}
	return attributes
}

var roles = map[string]role{"refset": reference, "ref": reference, "srcset": source, "src": source, "tstset": other, "hyp": other}

func (r *markupReader) enter(element string, attributes map[string]string) {
	switch element {
	case "": // a comment
		return
	case "supplemental":
		r.supplemental = true
	case "refset", "srcset", "tstset":
		r.set = part{role: roles[element], language: attributes["trglang"], translator: attributes["refid"]}
		r.next.part, r.documents = r.set, 0
	case "doc":
		r.documents++
		r.next.document = cmp.Or(attributes["docid"], attributes["id"], r.ordinal())
		r.next.part = r.set
		r.next.translator = cmp.Or(r.set.translator, attributes["sysid"])
		_, r.next.testSuite = attributes["testsuite"]
	default:
		r.next.part = part{roles[element], attributes["lang"], attributes["translator"], true}
		r.next.document = r.ordinal() // WMT's documents need not have ids of their own
	}
	r.seen = map[string]int{}
}

func (r *markupReader) ordinal() string { return "#" + strconv.Itoa(r.documents) }

func (r *markupReader) leave(element string) {
	switch element {
	case "supplemental":
		r.supplemental = false
	case "ref", "src", "hyp":
		r.next.role = other
	}
}

func (r *markupReader) add(id, text string) {
	if r.supplemental || r.next.role == other {
		return
	}
	r.seen[id]++
	s := r.next
	s.id, s.repeat = id, r.seen[id]
	s.text = strings.Join(strings.Fields(markupEscape.ReplaceAllStringFunc(text, unescape)), " ")
	r.segments = append(r.segments, s)
}

// unescape gives the text that a comment, a CDATA section or an entity stands for.
func unescape(markup string) string {
	if data, ok := strings.CutPrefix(markup, "<![CDATA["); ok {
		return strings.TrimSuffix(data, "]]>")
	}
	if strings.HasPrefix(markup, "<!--") {
		return ""
	}
	return html.UnescapeString(markup)
}

package metric

import (
	"cmp"
	"errors"
	"html"
	"regexp"
	"strconv"
	"strings"

	"phrasepipe/common/sys/stream"
)

var (
	markupStart  = regexp.MustCompile(`(?i)^\s*<(\?xml\s|!doctype\s+mteval|(mteval|dataset|refset|srcset|tstset)[\s>])`)
	markupTag    = regexp.MustCompile(`(?i)<!--(?s:.*?)-->|<(/?)(seg|doc|refset|srcset|tstset|ref|src|hyp)(\s(?:[^<>"]|"[^"<]*")*?)?(/?)>`)
	markupID     = regexp.MustCompile(`(?i)\s(?:doc)?id\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))`)
	markupEntity = regexp.MustCompile(`&#?\w+;`)
)

// markupReader collects the <seg> elements of a test set in NIST's SGML or XML,
// or in WMT's XML. Segments with the same document and id are alternatives.
type markupReader struct {
	references [][]string
	sentenceOf map[segmentKey]int
	document   string
	documents  int            // seen in this set
	seen       map[string]int // how often each id has come in this translation
	skipping   bool           // inside a source text or a system's output
}

type segmentKey struct {
	document, id string
	repeat       int
}

func parseMarkup(name, text string) ([][]string, error) {
	r := markupReader{sentenceOf: map[segmentKey]int{}, seen: map[string]int{}}
	open, openID := -1, ""
	unclosed := func() error {
		return stream.At(name, 1+strings.Count(text[:open], "\n"), errors.New("this <seg> has no </seg>; check that the file was not cut short"))
	}
	for _, match := range markupTag.FindAllStringSubmatchIndex(text, -1) {
		group := func(n int) string { return text[max(0, match[2*n]):max(0, match[2*n+1])] }
		closing, element, id := group(1) != "", strings.ToLower(group(2)), attributeID(group(3))
		switch {
		case element != "seg":
			if open < 0 && !closing {
				r.enter(element, id)
			}
		case closing && open >= 0:
			r.add(openID, text[open:match[0]])
			open = -1
		case open >= 0:
			return nil, unclosed()
		case group(4) != "":
			r.add(id, "")
		case !closing:
			open, openID = match[1], id
		}
	}
	if open >= 0 {
		return nil, unclosed()
	}
	if len(r.references) == 0 {
		return nil, stream.At(name, 0, errors.New("the markup holds no reference <seg>; give a refset, or a dataset with <ref> elements"))
	}
	return r.references, nil
}

func attributeID(attributes string) string {
	if match := markupID.FindStringSubmatch(attributes); match != nil {
		return cmp.Or(match[1:]...)
	}
	return ""
}

func (r *markupReader) enter(element, id string) {
	switch element {
	case "": // a comment
		return
	case "doc":
		r.documents++
		r.document = cmp.Or(id, "#"+strconv.Itoa(r.documents))
	case "refset", "srcset", "tstset":
		r.documents, r.skipping = 0, element != "refset"
	default:
		r.skipping = element != "ref"
	}
	r.seen = map[string]int{}
}

func (r *markupReader) add(id, segment string) {
	if r.skipping {
		return
	}
	r.seen[id]++
	key := segmentKey{r.document, id, r.seen[id]}
	sentence, ok := r.sentenceOf[key]
	if !ok {
		sentence, r.references = len(r.references), append(r.references, nil)
		r.sentenceOf[key] = sentence
	}
	segment = markupEntity.ReplaceAllStringFunc(segment, html.UnescapeString)
	r.references[sentence] = append(r.references[sentence], strings.TrimSpace(strings.ReplaceAll(segment, "\n", " ")))
}

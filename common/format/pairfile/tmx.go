package pairfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"phrasepipe/common/format/langtag"
	"phrasepipe/common/format/xmltext"
	"phrasepipe/common/sys/stream"
)

// memory is a TMX file that is being read. A unit of it has variants, each a text in one language.
type memory struct {
	*reader
	inline        xmltext.Inline
	guessedTarget bool
	skipped       int
	tags          map[string]langtag.Tag
	languages     []string // those met, for messages
}

type variant struct {
	language langtag.Tag
	*xmltext.Node
}

func (r *reader) readTMX(in *stream.Reader) error {
	d, err := xmltext.Open(in, r.Opener)
	if err != nil {
		return err
	}
	m := memory{reader: r, inline: xmltext.Inline{KeepCodes: r.KeepCodes}, tags: map[string]langtag.Tag{}}
	for err == nil {
		var n *xmltext.Node
		switch n, err = d.Next(); {
		case n == nil:
		case n.Name == "header":
			m.meetSource(n.Attribute("srclang"))
		case n.Name == "tu":
			if err = d.Complete(n); err == nil {
				err = d.Wrap(m.readUnit(n))
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	if r.pairs == 0 && m.skipped > 0 {
		return fmt.Errorf("no unit has both languages; choose --source-lang and --target-lang among: %s", strings.Join(m.languages, " "))
	}
	r.count(fmt.Sprintf("units skipped for lacking %s or %s", r.source, r.target), m.skipped)
	r.countXML(d, &m.inline)
	return nil
}

func (r *reader) countXML(d *xmltext.Decoder, inline *xmltext.Inline) {
	r.count("characters dropped because XML forbids them", d.Dropped())
	r.count("inline codes left out (--keep-codes keeps them)", inline.Dropped)
}

// meetSource takes the first language that is offered as the source. All later
// units follow it, so that a column has one language.
func (m *memory) meetSource(name string) {
	if m.source.IsZero() && !strings.EqualFold(name, "*all*") && m.target.Match(langtag.Parse(name)) < langtag.Narrower {
		m.source = langtag.Parse(name)
	}
}

func (m *memory) parse(name string) langtag.Tag {
	const mostListed = 50
	tag, seen := m.tags[name]
	if !seen {
		if tag = langtag.Parse(name); len(m.tags) < mostListed {
			m.tags[name], m.languages = tag, append(m.languages, name)
		}
	}
	return tag
}

func (m *memory) readUnit(unit *xmltext.Node) error {
	m.meetSource(unit.Attribute("srclang"))
	var variants []variant
	for _, n := range unit.Children {
		if n.Name == "tuv" {
			m.meetSource(n.Attribute("lang"))
			variants = append(variants, variant{m.parse(n.Attribute("lang")), n})
		}
	}
	if err := m.meetTarget(variants); err != nil {
		return err
	}
	sources, others := closest(variants, m.source, m.target)
	if len(sources) > 1 && m.source.Match(m.target) == langtag.Same { // a language paired with itself
		sources, others = sources[:1], sources[1:]
	}
	targets, others := closest(others, m.target, langtag.Tag{})
	if len(sources) == 0 || len(targets) == 0 {
		m.skipped++
		return nil
	}
	for _, v := range others {
		if m.source.Serves(v.language) || m.target.Serves(v.language) {
			m.count("variants left out for a closer match of the language", 1)
		}
	}
	// Each alternative is paired with the first of the other side.
	source, target := m.text(sources[0]), m.text(targets[0])
	err := m.emit(source, target)
	for _, v := range targets[1:] {
		err = cmp.Or(err, m.emit(source, m.text(v)))
	}
	for _, v := range sources[1:] {
		err = cmp.Or(err, m.emit(m.text(v), target))
	}
	return err
}

// meetTarget takes the only other language as the target, if none was asked for.
func (m *memory) meetTarget(variants []variant) error {
	for _, v := range variants {
		switch {
		case v.language.IsZero() || m.source.Match(v.language) >= langtag.Broader || m.target.Serves(v.language):
		case m.target.IsZero():
			m.target, m.guessedTarget = v.language, true
		case m.guessedTarget:
			return errSeveral(m.languages)
		}
	}
	return nil
}

func errSeveral(languages []string) error {
	return fmt.Errorf("the file has several languages (%s); choose two with --source-lang and --target-lang", strings.Join(languages, " "))
}

// closest parts the variants in the language that serves wanted best from the
// others. It takes none that serves the rival better.
func closest(variants []variant, wanted, rival langtag.Tag) (chosen, others []variant) {
	var offered []langtag.Tag
	for _, v := range variants {
		if wanted.Match(v.language) >= rival.Match(v.language) {
			offered = append(offered, v.language)
		}
	}
	best := wanted.Best(offered)
	for _, v := range variants {
		if best >= 0 && offered[best].Match(v.language) == langtag.Same {
			chosen = append(chosen, v)
		} else {
			others = append(others, v)
		}
	}
	return chosen, others
}

// text is that of the variant's seg, or else of the variant itself, since some tools forget the seg.
func (m *memory) text(v variant) string {
	segment := v.Child("seg")
	if segment == nil {
		isRemark := func(n *xmltext.Node) bool { return n.Name == "note" || n.Name == "prop" }
		segment = &xmltext.Node{Children: slices.DeleteFunc(v.Children, isRemark)}
	}
	return collapse(m.inline.Text(segment))
}

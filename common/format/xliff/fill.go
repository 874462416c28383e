package xliff

import (
	"html"
	"io"
	"regexp"
	"strings"

	"phrasepipe/common/format/inplace"
	"phrasepipe/common/format/langtag"
	"phrasepipe/common/format/xmltext"
	"phrasepipe/common/sys/stream"
)

// Fill copies an XLIFF file, translates the segments that have no translation, and
// marks them for review. It changes nothing else, except that a file of version 2
// gets the trgLang that it must have once it holds a target.
//
// translate gets a source's inner XML as the file spells it, and must give back the
// same tags, well nested. What is not to be translated comes as an empty tag:
// <ph id="1">%s</ph> as <ph id="1"/>. A source that is one CDATA section comes as
// its plain text. A segment whose translation has other tags stays untranslated.
func Fill(in *stream.Reader, out io.Writer, options inplace.Options, translate inplace.Translate) (report inplace.Report, err error) {
	data, err := io.ReadAll(in.Raw())
	if err != nil {
		return report, stream.At(in.Name(), 0, err)
	}
	document, err := inplace.Decode(in.Name(), data, xmltext.Declared(data), options.Opener)
	if err != nil {
		return report, err
	}
	f := filler{Document: document, options: options}
	if err := Read(xmltext.Exact(in.Name(), document.Text), f.collect); err != nil {
		return report, err
	}
	if !f.anySuits && f.otherLanguage != "" {
		return report, stream.At(in.Name(), 0, options.WrongLanguage(f.otherLanguage))
	}
	var texts []string
	for _, job := range f.jobs {
		if job.hasWords {
			texts = append(texts, job.text)
		}
	}
	translations, err := translate.Distinct(texts)
	if err != nil {
		return report, err
	}
	for _, job := range f.jobs {
		f.fill(job, translations)
	}
	return f.report, document.Write(out)
}

type filler struct {
	*inplace.Document
	options inplace.Options
	report  inplace.Report
	jobs    []job

	anySuits      bool
	otherLanguage string
	namedRoot     *xmltext.Node
}

type job struct {
	*Segment
	markup
}

func (f *filler) collect(s *Segment) error {
	suits := f.options.Suits(s.TargetLang)
	if f.anySuits = f.anySuits || suits; !suits {
		f.otherLanguage = s.TargetLang
	}
	switch {
	case s.Locked || s.element.Attribute("approved") == "yes" || s.state() == "final" || s.state() == "signed-off" || isBlank(s.Source):
	case !s.Untranslated():
		for _, part := range s.Parts() {
			if isBlank(part[1]) && !isBlank(part[0]) {
				f.report.Leave(f.Document, part[1].Start, "other sentences of its unit are translated")
			}
		}
	case !suits:
		f.report.Leave(f.Document, s.element.Start, "its part of the file is for another language")
	default:
		f.jobs = append(f.jobs, job{s, newMarkup(f.Text, s.Source)})
	}
	return nil
}

func (f *filler) fill(j job, translations map[string]string) {
	translation := j.text
	if j.hasWords {
		translation = translations[j.text]
	}
	content, ok := j.restore(translation, f.CanWrite)
	switch {
	case strings.TrimSpace(translation) == "":
		f.report.Leave(f.Document, j.element.Start, "the translation is empty")
	case !ok:
		f.report.Leave(f.Document, j.element.Start, "the translation does not have the tags of its source")
	case j.isVersion2():
		f.report.Filled++
		f.nameLanguage(j.Segment)
		f.setAttributes(j.element, "state", "translated", "subState", reviewSubState)
		f.writeTarget(j.Segment, content)
	default:
		f.report.Filled++
		f.writeTarget(j.Segment, content, "state", "needs-review-translation", "state-qualifier", "mt-suggestion")
	}
}

func (f *filler) nameLanguage(s *Segment) {
	if s.TargetLang == "" && f.options.TargetLang != "" && f.namedRoot != s.root {
		f.namedRoot = s.root
		f.setAttributes(s.root, "trgLang", html.EscapeString(langtag.Parse(f.options.TargetLang).Canonical()))
	}
}

var (
	tagName   = regexp.MustCompile(`\A<([^\s/>]+)`)
	attribute = regexp.MustCompile(`\s([^\s=]+)\s*=\s*("[^"]*"|'[^']*')`)
)

func (f *filler) startTag(n *xmltext.Node) string { return f.Text[n.Start:n.InnerStart] }

func (f *filler) setAttributes(n *xmltext.Node, namesAndValues ...string) {
	f.Replace(n.Start, n.InnerStart, withAttributes(f.startTag(n), namesAndValues))
}

// withAttributes changes values in their places, and adds new attributes last.
func withAttributes(tag string, namesAndValues []string) string {
	for i := 0; i < len(namesAndValues); i += 2 {
		name, value := namesAndValues[i], namesAndValues[i+1]
		start := len(strings.TrimRight(tag, "/> \t\r\n"))
		end, text := start, " "+name+`="`+value+`"`
		for _, match := range attribute.FindAllStringSubmatchIndex(tag, -1) {
			if tag[match[2]:match[3]] == name {
				start, end, text = match[4]+1, match[5]-1, value
			}
		}
		tag = tag[:start] + text + tag[end:]
	}
	return tag
}

func (f *filler) writeTarget(s *Segment, content string, attributes ...string) {
	if t := s.Target; t != nil {
		start, end := withAttributes(f.startTag(t), attributes), f.Text[t.InnerEnd:t.End]
		if end == "" {
			start, end = strings.TrimSuffix(start, "/>")+">", "</"+tagName.FindStringSubmatch(start)[1]+">"
		}
		f.Replace(t.Start, t.End, start+content+end)
		return
	}
	// A new target is laid out like its source, and shares its prefix and namespaces.
	source := f.startTag(s.Source)
	name := strings.TrimSuffix(tagName.FindStringSubmatch(source)[1], s.Source.Name) + "target"
	start := "<" + name
	for _, match := range attribute.FindAllStringSubmatch(source, -1) {
		if match[1] == "xml:space" || strings.HasPrefix(match[1], "xmlns") {
			start += " " + match[0][1:]
		}
	}
	indent := f.Text[len(strings.TrimRight(f.Text[:s.Source.Start], " \t\r\n")):s.Source.Start]
	f.Replace(s.Source.End, s.Source.End, indent+withAttributes(start+">", attributes)+content+"</"+name+">")
}

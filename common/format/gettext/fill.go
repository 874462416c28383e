package gettext

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"phrasepipe/common/format/inplace"
	"phrasepipe/common/sys/stream"
)

// Fill copies a PO or POT file, translates the messages that have no translation,
// and marks them fuzzy. Besides those, it changes only the fields of the header
// that the translations depend on, and only where they are missing or placeholders.
// translate gets whole messages, which may hold newlines and tabs.
func Fill(in *stream.Reader, out io.Writer, options inplace.Options, translate inplace.Translate) (report inplace.Report, err error) {
	catalog, document, err := readPO(in, options.Opener)
	if err != nil {
		return report, err
	}
	f := filler{Catalog: catalog, document: document, options: options}
	if err := f.chooseRule(); err != nil {
		return report, document.ErrorAt(catalog.header.place.start, err)
	}
	var texts []string
	for _, m := range catalog.Messages {
		texts = append(texts, f.sources(m)...)
	}
	translations, err := translate.Distinct(slices.DeleteFunc(texts, isBlank))
	if err != nil {
		return report, err
	}
	for _, m := range catalog.Messages {
		f.fill(m, translations)
	}
	if f.report.Filled > 0 {
		f.completeHeader()
	}
	return f.report, document.Write(out)
}

type filler struct {
	*Catalog
	document *inplace.Document
	options  inplace.Options
	report   inplace.Report

	plurals        Plurals
	newRule        string // the Plural-Forms to write, if the header needs one
	sharedSingular bool
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }

// sources gives the text to translate for each form of a message, empty for one
// that has a translation. It is nil if all have.
func (f *filler) sources(m Message) []string {
	switch {
	case !slices.Contains(m.Translations, "") || m.ID == "":
		return nil
	case !m.HasPlural:
		return []string{m.ID}
	}
	sources := slices.Repeat([]string{m.PluralID}, f.plurals.Count)
	// "One file" must not stand for 21 too, though "%d file" may.
	placeholders := func(text string) int { return strings.Count(text, "%") + strings.Count(text, "{") }
	if f.plurals.Count > 1 && (!f.sharedSingular || placeholders(m.ID) == placeholders(m.PluralID)) {
		sources[f.plurals.Singular()] = m.ID
	}
	for i, translation := range m.Translations[:min(len(sources), len(m.Translations))] {
		if translation != "" {
			sources[i] = ""
		}
	}
	if strings.Join(sources, "") == "" {
		return nil
	}
	return sources
}

func (f *filler) fill(m Message, translations map[string]string) {
	forms := f.sources(m)
	for i, source := range forms {
		if !isBlank(source) {
			forms[i] = withEdgesOf(source, translations[source])
		}
	}
	switch all := strings.Join(forms, ""); {
	case forms == nil:
	case m.IsCredit():
		f.report.Leave(f.document, m.place.start, "it asks for the translators' names")
	case slices.ContainsFunc(f.sources(m), func(source string) bool { return !isBlank(source) && isBlank(translations[source]) }):
		f.report.Leave(f.document, m.place.start, "the translation is empty")
	case !f.document.CanWrite(all):
		f.report.Leave(f.document, m.place.start, "the file's charset lacks a character of the translation; convert the file with msgconv -t UTF-8")
	default:
		f.report.Filled++
		f.markFuzzy(m)
		f.writeForms(m, forms)
	}
}

// withEdgesOf starts and ends a translation with the newlines of its source, as
// msgfmt demands. It also drops the characters that MO files keep for themselves.
func withEdgesOf(source, translation string) string {
	translation = strings.NewReplacer("\x00", "", "\x04", "").Replace(strings.ToValidUTF8(translation, "\ufffd"))
	before := len(source) - len(strings.TrimLeft(source, "\n"))
	return source[:before] + strings.Trim(translation, "\n") + source[len(strings.TrimRight(source, "\n")):]
}

func (f *filler) markFuzzy(m Message) {
	switch start := m.place.start; {
	case m.Fuzzy:
	case m.place.flags > 0:
		f.document.Replace(m.place.flags, m.place.flags, " fuzzy,")
	default:
		f.document.Replace(start, start, "#, fuzzy"+f.document.LineEnd(start))
	}
}

// writeForms writes the forms that are not empty. A template has two lines for
// plurals, whatever the language, so lines may have to be added or removed.
func (f *filler) writeForms(m Message, forms []string) {
	places, lineEnd := m.place.translations, f.document.LineEnd(m.place.start)
	end := places[len(places)-1].end
	for i, form := range forms {
		keyword := "msgstr"
		if m.HasPlural {
			keyword = fmt.Sprintf("msgstr[%d]", i)
		}
		if i >= len(places) {
			f.document.Replace(end, end, lineEnd+quote(keyword, form, lineEnd))
		} else if form != "" {
			f.document.Replace(places[i].start, places[i].end, quote(keyword, form, lineEnd))
		}
	}
	if len(forms) < len(places) && strings.Join(m.Translations[len(forms):], "") == "" {
		f.document.Replace(places[len(forms)-1].end, end, "")
	}
}

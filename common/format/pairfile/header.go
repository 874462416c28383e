package pairfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"phrasepipe/common/format/langtag"
)

// Header says whether a table's first row names its columns.
type Header string

// A guessed header is a row that names two languages, or a source and a target.
const (
	GuessHeader Header = ""
	HasHeader   Header = "yes"
	NoHeader    Header = "no"
)

// findHeader gives the index of the header among the rows, or -1. Only titles, which
// have one cell, may stand above it.
func (r *reader) findHeader(rows [][]string) int {
	const mostTitles = 10
	for i, cells := range rows[:min(mostTitles, len(rows))] {
		if filled := len(slices.DeleteFunc(slices.Clone(cells), isBlank)); filled < 2 {
			continue
		}
		_, _, hasRoles := roleColumns(cells)
		if columns, _ := r.languageColumns(cells); r.Header == HasHeader || r.Header == GuessHeader && (hasRoles || len(columns) > 1) {
			return i
		}
		break
	}
	return -1
}

var (
	sourceRole = regexp.MustCompile(`(?i)\A\s*(?:source|src|original|msgid)(?:[ _-]?(?:text|term|string|segment|sentence))?\s*(?:\(.*\))?\s*\z`)
	targetRole = regexp.MustCompile(`(?i)\A\s*(?:target|tgt|trg|translation|translated|msgstr)(?:[ _-]?(?:text|term|string|segment|sentence))?\s*(?:\(.*\))?\s*\z`)
)

func roleColumns(names []string) (source, target int, found bool) {
	source, target = slices.IndexFunc(names, sourceRole.MatchString), slices.IndexFunc(names, targetRole.MatchString)
	return source, target, source >= 0 && target >= 0
}

// languageColumns finds the cells that name a language.
func (r *reader) languageColumns(names []string) (columns []int, languages []langtag.Tag) {
	for i, name := range names {
		if tag := r.languageNamed(name); !tag.IsZero() {
			columns, languages = append(columns, i), append(languages, tag)
		}
	}
	// A first column called id or no numbers the rows, unless it is needed as Indonesian or Norwegian.
	if len(columns) > 2 && columns[0] == 0 && !r.isAsked(languages[0]) && slices.Contains([]string{"id", "no", "nr"}, strings.ToLower(strings.TrimSpace(names[0]))) {
		columns, languages = columns[1:], languages[1:]
	}
	if len(columns) == 2 && languages[0].Match(languages[1]) == langtag.Same { // a glossary's "German⇥Deutsch"
		return nil, nil
	}
	return columns, languages
}

func (r *reader) isAsked(tag langtag.Tag) bool { return r.source.Serves(tag) || r.target.Serves(tag) }

var (
	languageCode = regexp.MustCompile(`\A[A-Za-z]{2,3}(?:[-_@](?:[A-Za-z]{2}|\d{3}|[A-Z][a-z]{3}|latin|valencia))*\z`)
	withRemark   = regexp.MustCompile(`\A(.*?)\s*[(\[](.*)[)\]]\z`)
)

// languageNamed reads de, de-DE, German, Deutsch, "German (Austria)" and "Text (de)".
// Most words of three letters are the code of some rare language, so such a code
// counts only if it has a shorter form or was asked for.
func (r *reader) languageNamed(name string) langtag.Tag {
	name = strings.TrimSpace(name)
	spellings := []string{name}
	if match := withRemark.FindStringSubmatch(name); match != nil {
		spellings = []string{match[2], match[1]}
		if named := languageNames()[strings.ToLower(match[1])]; named != "" && !langtag.Parse(named).Serves(langtag.Parse(match[2])) {
			spellings = spellings[1:] // in "English (UK)", UK is not Ukrainian
		}
	}
	for _, spelling := range spellings {
		if code := languageNames()[strings.ToLower(spelling)]; code != "" {
			return langtag.Parse(code)
		}
		tag := langtag.Parse(spelling)
		if languageCode.MatchString(spelling) && (tag.Known() && len(tag.Base()) == 2 || r.isAsked(tag)) {
			return tag
		}
	}
	return langtag.Tag{}
}

// languageNames gives the code for a language's name, in English or in itself.
var languageNames = sync.OnceValue(func() map[string]string {
	codes := map[string]string{}
	for _, base := range display.Values.BaseLanguages() {
		if tag := language.Raw.Make(base.String()); len(base.String()) == 2 {
			codes[strings.ToLower(display.English.Languages().Name(tag))] = base.String()
			codes[strings.ToLower(display.Self.Name(tag))] = base.String()
		}
	}
	delete(codes, "")
	return codes
})

// namedColumns chooses by the header, if that names the sides.
func (r *reader) namedColumns(names []string) (source, target int, found bool, err error) {
	columns, languages := r.languageColumns(names)
	if len(columns) < 2 {
		source, target, found = roleColumns(names)
		return source, target, found, nil
	}
	var listed []string
	for _, tag := range languages {
		listed = append(listed, tag.String())
	}
	source, target = r.source.Best(languages), r.target.Best(languages)
	switch {
	case r.source.Known() && source < 0 || r.target.Known() && target < 0 || source == target && source >= 0:
		return 0, 0, false, fmt.Errorf("the header names other languages; choose --source-lang and --target-lang among: %s (or pass --header no, if the row is a pair)", strings.Join(listed, " "))
	case len(columns) > 2 && (target < 0 || source < 0 && target == 0):
		return 0, 0, false, errSeveral(listed)
	case target < 0 && source != 1:
		source, target = 0, 1
	case target < 0:
		target = 0
	case source < 0 && target == 0:
		source = 1
	case source < 0:
		source = 0
	}
	return columns[source], columns[target], true, nil
}

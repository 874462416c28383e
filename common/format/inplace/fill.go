package inplace

import (
	"fmt"

	"phrasepipe/common/format/langtag"
	"phrasepipe/common/sys/stream"
)

// Options say how to fill the untranslated entries of a file.
type Options struct {
	// TargetLang is the language of the translations. A file that declares another
	// is refused.
	TargetLang string
	// Opener has the --encoding and --invalid flags.
	Opener stream.Opener
}

// Translate gives a translation for each text.
type Translate func(texts []string) ([]string, error)

// Distinct translates texts in one call, which gets each different text once.
func (translate Translate) Distinct(texts []string) (map[string]string, error) {
	result := map[string]string{}
	var distinct []string
	for _, text := range texts {
		if _, seen := result[text]; !seen {
			result[text], distinct = "", append(distinct, text)
		}
	}
	if len(distinct) == 0 {
		return result, nil
	}
	translations, err := translate(append([]string(nil), distinct...))
	if err != nil {
		return nil, err
	}
	if len(translations) != len(distinct) {
		return nil, fmt.Errorf("got %d translations for %d texts", len(translations), len(distinct))
	}
	for i, text := range distinct {
		result[text] = translations[i]
	}
	return result, nil
}

// Report says what filling did.
type Report struct {
	Filled int
	// Left are the untranslated entries that stay so, by their reason.
	Left []Left
}

// Left counts the entries that could not be filled for one reason.
type Left struct {
	Reason string
	Count  int
	First  string // file:line
}

// String is the warning for a user.
func (l Left) String() string {
	return fmt.Sprintf("%s: left untranslated, because %s (such entries: %d)", l.First, l.Reason, l.Count)
}

// Leave records that the entry at an offset stays untranslated.
func (r *Report) Leave(d *Document, offset int, reason string) {
	for i := range r.Left {
		if r.Left[i].Reason == reason {
			r.Left[i].Count++
			return
		}
	}
	r.Left = append(r.Left, Left{reason, 1, fmt.Sprintf("%s:%d", d.Name, d.Line(offset))})
}

// Suits reports whether a file that declares a language may get the translations.
// A name that is no language, as tgt is, suits any.
func (o Options) Suits(declared string) bool {
	ours, theirs := langtag.Parse(o.TargetLang), langtag.Parse(declared)
	return !ours.Known() || !theirs.Known() || ours.Match(theirs) != langtag.Different
}

// WrongLanguage is the error for a file that the translations do not suit.
func (o Options) WrongLanguage(declared string) error {
	return fmt.Errorf("the file is for translations into %s, not %s; use a system for that language, or correct the file", declared, o.TargetLang)
}

package gettext

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"phrasepipe/common/format/langtag"
)

// chooseRule checks the header, and settles which plural forms to write.
func (f *filler) chooseRule() (err error) {
	if !f.options.Suits(f.Language()) {
		return f.options.WrongLanguage(f.Language())
	}
	rule, _ := f.field("Plural-Forms")
	hasPlurals := slices.ContainsFunc(f.Messages, func(m Message) bool { return m.HasPlural })
	if strings.Contains(rule, "INTEGER") || rule == "" && hasPlurals {
		f.newRule = pluralRuleOf(cmp.Or(f.Language(), f.options.TargetLang))
	}
	if hasPlurals {
		if f.plurals, err = ParsePlurals(cmp.Or(f.newRule, rule)); err != nil {
			return err
		}
		f.sharedSingular = f.plurals.singularIsShared()
	}
	return nil
}

// completeHeader states the charset, the language and the plural forms, where the
// file does not. Names and dates are the user's to fill in.
func (f *filler) completeHeader() {
	var added string
	set := func(name, value string) {
		if !f.replaceField(name, value) {
			added += name + ": " + value + "\n"
		}
	}
	contentType, _ := f.field("Content-Type")
	_, charset, _ := strings.Cut(contentType, "charset=")
	if f.document.Encoding() == nil && (charset == "" || isOpenCharset(charset)) {
		set("Content-Type", "text/plain; charset=UTF-8")
	}
	if tag := langtag.Parse(f.options.TargetLang); f.Language() == "" && tag.Known() {
		set("Language", strings.ReplaceAll(tag.Canonical(), "-", "_"))
	}
	if f.newRule != "" {
		set("Plural-Forms", f.newRule)
	}
	f.addFields(added)
}

// replaceField gives a field of the header a new value, if the field is there.
func (f *filler) replaceField(name, value string) bool {
	if _, found := f.field(name); !found {
		return false
	}
	// A value may be wrapped over several strings, and the last may lack its \n.
	field := regexp.MustCompile(`(?i)(?:"|\\n)` + name + `:((?:[^"\\]|"\s*")*)`)
	place := f.header.place.translations[0]
	match := field.FindStringSubmatchIndex(f.document.Text[place.start:place.end])
	if match != nil {
		f.document.Replace(place.start+match[2], place.start+match[3], " "+value)
	}
	return match != nil
}

func (f *filler) addFields(fields string) {
	lineEnd := f.document.LineEnd(0)
	quoted := func() (text string) {
		for line := range strings.Lines(fields) {
			text += lineEnd + strings.TrimPrefix(quote("", line, lineEnd), " ")
		}
		return text
	}
	switch {
	case fields == "":
	case f.header == nil:
		f.document.Prepend(`msgid ""` + lineEnd + `msgstr ""` + quoted() + lineEnd + lineEnd)
	default:
		if old := f.header.Translations[0]; old != "" && !strings.HasSuffix(old, "\n") {
			fields = "\n" + fields
		}
		at := f.header.place.translations[0].end
		f.document.Replace(at, at, quoted())
	}
}

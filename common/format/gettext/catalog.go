// Package gettext reads the message catalogs of GNU gettext, as text (PO, and its
// templates, POT) or compiled (MO), and fills in a PO file's missing translations.
//
// It has parsers of its own because filling needs the place of every string, and
// because Go's gettext libraries ignore a catalog's charset and an MO file's
// system-dependent strings.
package gettext

import (
	"regexp"
	"strings"
)

// Catalog is the messages of one file.
type Catalog struct {
	Messages []Message // without the header and the obsolete ones
	Obsolete int
	header   *Message
}

// Message is a text with its translations.
type Message struct {
	Context      string
	ID, PluralID string
	HasPlural    bool
	// Translations has one for each plural form. A missing one is empty.
	Translations []string
	// Fuzzy marks translations that wait for review.
	Fuzzy bool

	place place
}

func (c *Catalog) add(m Message, hasContext bool) {
	if m.ID == "" && !hasContext && c.header == nil {
		c.header = &m
	} else {
		c.Messages = append(c.Messages, m)
	}
}

// field is the value of a line of the header.
func (c *Catalog) field(name string) (value string, found bool) {
	if c.header == nil {
		return "", false
	}
	for line := range strings.Lines(c.header.Translations[0]) {
		if key, value, ok := strings.Cut(line, ":"); ok && strings.EqualFold(strings.TrimSpace(key), name) {
			return strings.TrimSpace(value), true
		}
	}
	return "", false
}

// Language is that of the translations, or empty if the header does not say.
func (c *Catalog) Language() string {
	language, _ := c.field("Language")
	return language
}

// Plurals is the header's rule, or else that of the catalog's language.
func (c *Catalog) Plurals() Plurals {
	rule, _ := c.field("Plural-Forms")
	plurals, err := ParsePlurals(rule)
	if err != nil {
		plurals, _ = ParsePlurals(pluralRuleOf(c.Language()))
	}
	return plurals
}

// IsCredit reports whether the message is one that programs use to ask for the
// translators' names, so that its translation is none.
func (m *Message) IsCredit() bool {
	switch m.ID {
	case "translator-credits", "translator_credits":
		return true
	}
	return strings.HasSuffix(m.Context, " OF TRANSLATORS")
}

var charsetField = regexp.MustCompile(`(?i)Content-Type:[^\\\n]*?(?:"\s*")?charset=([\w.:-]+)`)

// declaredCharset reads a header before it is decoded. A template's placeholder
// counts as UTF-8. So does ASCII, which then has room for any translation.
func declaredCharset(header []byte) string {
	match := charsetField.FindSubmatch(header)
	if match == nil || isOpenCharset(string(match[1])) {
		return ""
	}
	return string(match[1])
}

func isOpenCharset(name string) bool {
	switch strings.ToUpper(name) {
	case "CHARSET", "ASCII", "US-ASCII", "ANSI_X3.4-1968":
		return true
	}
	return false
}

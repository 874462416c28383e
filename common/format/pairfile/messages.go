package pairfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/gettext"
	"phrasepipe/common/format/langtag"
	"phrasepipe/common/format/xliff"
	"phrasepipe/common/format/xmltext"
	"phrasepipe/common/sys/stream"
)

const (
	untranslated = "untranslated entries left out"
	fuzzy        = "fuzzy entries, which wait for review, left out (--keep-fuzzy keeps them)"
)

func (r *reader) readPO(in *stream.Reader) error { return r.readCatalog(gettext.ReadPO(in, r.Opener)) }
func (r *reader) readMO(in *stream.Reader) error { return r.readCatalog(gettext.ReadMO(in, r.Opener)) }

func (r *reader) readCatalog(catalog *gettext.Catalog, err error) error {
	if err != nil {
		return err
	}
	// A catalog does not name the language of its originals, which is English as a rule.
	language := langtag.Parse(catalog.Language())
	reversed, ok := r.orient(langtag.Tag{}, language)
	if reversed && language.Base() == "en" && language.Match(r.source) != langtag.Same { // en is the originals', not en_GB
		reversed, ok = false, !r.target.Known()
	}
	if !ok {
		return fmt.Errorf("the file has translations into %s, which is not the language asked for; correct the option, or the file's Language", language)
	}
	if language.IsZero() && r.target.Base() == "en" {
		r.remarks = append(r.remarks, "the header names no Language, so each msgid is taken as the source and its msgstr as English")
	}
	singular := catalog.Plurals().Singular()
	for _, m := range catalog.Messages {
		switch {
		case isBlank(m.ID) || isBlank(strings.Join(m.Translations, "")):
			r.count(untranslated, 1)
		case m.Fuzzy && !r.KeepFuzzy:
			r.count(fuzzy, 1)
		case m.IsCredit():
			r.count("entries for the translators' names left out", 1)
		default:
			err = cmp.Or(err, r.emitForms(m, singular, reversed))
		}
	}
	r.count("obsolete entries left out", catalog.Obsolete)
	return err
}

// emitForms pairs the singular with the form for 1, and the plural with each other form.
func (r *reader) emitForms(m gettext.Message, singular int, reversed bool) (err error) {
	var done [][2]string
	emit := func(original, translation string) {
		if pair := [2]string{original, translation}; isBlank(translation) {
			r.count("untranslated plural forms left out", 1)
		} else if !slices.Contains(done, pair) {
			done, err = append(done, pair), cmp.Or(err, r.emitMessage(original, translation, reversed))
		}
	}
	for form, translation := range m.Translations {
		if form == singular || !m.HasPlural {
			emit(m.ID, translation)
		}
		if m.HasPlural && (form != singular || len(m.Translations) == 1) {
			emit(m.PluralID, translation)
		}
	}
	return err
}

// orient compares the languages that were asked for with those that a file declares.
// Whatever is not the name of a language fits anything.
func (r *reader) orient(source, target langtag.Tag) (reversed, ok bool) {
	fit := func(asked, declared langtag.Tag) int {
		const misfit = -100
		switch {
		case !asked.Known() || !declared.Known():
			return 0
		case !asked.Serves(declared):
			return misfit
		}
		return int(asked.Match(declared))
	}
	straight, turned := fit(r.source, source)+fit(r.target, target), fit(r.source, target)+fit(r.target, source)
	return turned > straight, max(straight, turned) >= 0
}

func (r *reader) readXLIFF(in *stream.Reader) error {
	d, err := xmltext.Open(in, r.Opener)
	if err != nil {
		return err
	}
	x := exchange{reader: r, inline: xmltext.Inline{KeepCodes: r.KeepCodes}}
	if err := xliff.Read(d, x.readSegment); err != nil {
		return err
	}
	if r.pairs == 0 && r.counts[otherLanguages] > 0 {
		return fmt.Errorf("no unit has both languages; choose --source-lang and --target-lang among: %s", strings.Join(x.languages, " "))
	}
	r.countXML(d, &x.inline)
	return nil
}

const otherLanguages = "units in other languages left out"

// exchange is an XLIFF file that is being read. Each part of it may declare its own languages.
type exchange struct {
	*reader
	inline          xmltext.Inline
	declared        [2]string
	languages       []string
	reversed, unfit bool
}

func (x *exchange) meetLanguages(s *xliff.Segment) error {
	if x.declared == [2]string{s.SourceLang, s.TargetLang} {
		return nil
	}
	x.declared = [2]string{s.SourceLang, s.TargetLang}
	for _, name := range x.declared {
		if name != "" && !slices.Contains(x.languages, name) {
			x.languages = append(x.languages, name)
		}
	}
	source, target := langtag.Parse(s.SourceLang), langtag.Parse(s.TargetLang)
	reversed, ok := x.orient(source, target)
	if x.reversed, x.unfit = reversed, !ok; reversed {
		source, target = target, source
	}
	if ok { // later parts must agree with this one
		x.source, x.target = cmp.Or(x.source, source), cmp.Or(x.target, target)
	} else if x.pairs > 0 && x.TargetLang == "" {
		return errSeveral(x.languages)
	}
	return nil
}

func (x *exchange) readSegment(s *xliff.Segment) error {
	switch {
	case s.Locked:
		x.count(`units marked translate="no" left out`, 1)
		return nil
	case s.Untranslated():
		x.count(untranslated, 1)
		return nil
	case s.NeedsReview() && !x.KeepFuzzy:
		x.count(fuzzy, 1)
		return nil
	}
	err := x.meetLanguages(s)
	if x.unfit {
		x.count(otherLanguages, 1)
		return err
	}
	x.inline.Data = s.Data
	for _, part := range s.Parts() {
		source, target := x.inline.Text(part[0]), x.inline.Text(part[1])
		if !s.KeepsSpace {
			source, target = collapse(source), collapse(target)
		}
		if isBlank(source) || isBlank(target) {
			x.count("entries with no text on a side left out", 1)
		} else {
			err = cmp.Or(err, x.emitMessage(source, target, x.reversed))
		}
	}
	return err
}

var paragraphBreak = regexp.MustCompile(`\n\s*\n`)

// emitMessage cuts a message of several lines into pairs that are short enough to
// train on: paragraphs, and then lines, wherever both sides have as many.
func (r *reader) emitMessage(source, target string, reversed bool) (err error) {
	if reversed {
		source, target = target, source
	}
	if !strings.Contains(source, "\n") {
		return r.emit(source, target)
	}
	paragraphs := func(text string) []string { return paragraphBreak.Split(strings.TrimSpace(text), -1) }
	for _, paragraph := range zip(source, target, paragraphs) {
		for _, line := range joinWrapped(zip(paragraph[0], paragraph[1], lines)) {
			err = cmp.Or(err, r.emit(line[0], line[1]))
		}
	}
	return err
}

func lines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		if !isBlank(line) {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

// zip pairs the parts of two texts, or the wholes if they have different numbers of parts.
func zip(source, target string, split func(string) []string) (pairs [][2]string) {
	sources, targets := split(source), split(target)
	if len(sources) != len(targets) {
		return [][2]string{{source, target}}
	}
	for i := range sources {
		pairs = append(pairs, [2]string{sources[i], targets[i]})
	}
	return pairs
}

// joinWrapped puts a sentence together that was broken to fit the screen, since
// its translation will have been broken at another word.
func joinWrapped(lines [][2]string) (joined [][2]string) {
	const shortestFullLine = 40
	isWrapped := func(line, next string) bool {
		last, _ := utf8.DecodeLastRuneInString(line)
		first, _ := utf8.DecodeRuneInString(next)
		return len(line) >= shortestFullLine && (unicode.IsLetter(last) || last == ',') && unicode.IsLower(first)
	}
	for start, end := 0, 1; end <= len(lines); end++ {
		if end < len(lines) && (isWrapped(lines[end-1][0], lines[end][0]) || isWrapped(lines[end-1][1], lines[end][1])) {
			continue
		}
		var sources, targets []string
		for _, line := range lines[start:end] {
			sources, targets = append(sources, line[0]), append(targets, line[1])
		}
		joined, start = append(joined, [2]string{strings.Join(sources, " "), strings.Join(targets, " ")}), end
	}
	return joined
}

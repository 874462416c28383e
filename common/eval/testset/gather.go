package testset

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/format/langtag"
	"phrasepipe/common/sys/stream"
)

// gather makes references of a file's segments, and returns the place of each sentence.
func (o Options) gather(name string, segments []segment) (r References, places []place, err error) {
	segments = slices.DeleteFunc(slices.Clone(segments), func(s segment) bool { return s.role != reference || s.testSuite })
	if segments, err = o.inOneLanguage(segments); err != nil {
		return r, nil, stream.At(name, 0, err)
	}
	if places = translatedPlaces(segments); len(places) == 0 {
		return r, nil, stream.At(name, 0, errors.New("the markup holds no reference <seg>; give a refset, or a dataset with <ref> elements"))
	}
	translators := distinct(segments, func(s segment) string { return s.translator })
	for _, wanted := range o.Translator {
		if !slices.Contains(translators, wanted) {
			return r, nil, stream.At(name, 0, fmt.Errorf("no reference is by the translator %q; the file names %s", wanted, cmp.Or(strings.Join(translators, ", "), "none")))
		}
	}
	if len(o.Translator) > 0 {
		r.Translators = slices.DeleteFunc(translators, func(t string) bool { return !slices.Contains(o.Translator, t) })
		segments = slices.DeleteFunc(segments, func(s segment) bool { return !slices.Contains(o.Translator, s.translator) })
	} else if len(translators) > 1 && segments[0].wmt {
		r.Translators = translators
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s has references by the translators %s, and all were used; choose with --translator", name, strings.Join(translators, ", ")))
	}
	texts, missing := textsByPlace(segments), 0
	for _, p := range places {
		if len(texts[p]) == 0 {
			texts[p], missing = []string{""}, missing+1
		}
		r.Sentences = append(r.Sentences, texts[p])
	}
	if missing > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s has no reference by %s for %d of %d sentences; theirs count as empty", name, strings.Join(r.Translators, " or "), missing, len(places)))
	}
	return r, places, nil
}

func (o Options) inOneLanguage(segments []segment) ([]segment, error) {
	names := distinct(segments, func(s segment) string { return s.language })
	var tags []langtag.Tag
	for _, name := range names {
		tags = append(tags, langtag.Parse(name))
	}
	if !slices.ContainsFunc(tags, func(tag langtag.Tag) bool { return tags[0].Match(tag) != langtag.Same }) {
		return segments, nil
	}
	best := o.Language.Best(tags)
	if o.Language.IsZero() || best < 0 {
		return nil, fmt.Errorf("the references are in several languages (%s); choose one of them with -l", strings.Join(names, ", "))
	}
	return slices.DeleteFunc(segments, func(s segment) bool { return tags[best].Match(langtag.Parse(s.language)) != langtag.Same }), nil
}

// distinct lists the values of an attribute, in the order in which they first appear.
func distinct(segments []segment, attribute func(segment) string) (values []string) {
	seen := map[string]bool{"": true}
	for _, s := range segments {
		if value := attribute(s); !seen[value] {
			seen[value], values = true, append(values, value)
		}
	}
	return values
}

// translatedPlaces lists the sentences as they first appear. For WMT it follows that
// campaign's own tools: a document's sentences go by their numbers, and one that every
// translator left blank is no part of the test.
func translatedPlaces(segments []segment) (places []place) {
	seen, documents := map[place]bool{}, map[string]int{}
	for _, s := range segments {
		if !seen[s.place] && (s.text != "" || !s.wmt) {
			seen[s.place], places = true, append(places, s.place)
			documents[s.document] = cmp.Or(documents[s.document], len(places))
		}
	}
	if len(places) > 0 && segments[0].wmt {
		number := func(p place) int {
			n, _ := strconv.Atoi(p.id) // other ids keep their order
			return n
		}
		slices.SortStableFunc(places, func(a, b place) int {
			return cmp.Or(documents[a.document]-documents[b.document], a.repeat-b.repeat, cmp.Compare(number(a), number(b)))
		})
	}
	return places
}

func textsByPlace(segments []segment) map[place][]string {
	texts := map[place][]string{}
	for _, s := range segments {
		texts[s.place] = append(texts[s.place], s.text)
	}
	return texts
}

// Sentences gives the text of a file in markup, a sentence a line: its source, or if
// that is not wanted or not there, its first reference. Where the file has references,
// the lines are those that Read gives for it, so that their translation can be scored.
func (o Options) Sentences(in *stream.Reader, wantSource bool) (lines, warnings []string, err error) {
	if lines, err = ReadLines(in); err != nil {
		return nil, nil, err
	}
	segments, err := parseMarkup(in.Name(), strings.Join(lines, "\n"))
	if err != nil {
		return nil, nil, err
	}
	sources := slices.DeleteFunc(slices.Clone(segments), func(s segment) bool { return s.role != source || !wantSource })
	hasReferences := slices.ContainsFunc(segments, func(s segment) bool { return s.role == reference })
	if lines = nil; len(sources) > 0 && !hasReferences {
		for _, s := range sources {
			lines = append(lines, s.text)
		}
		return lines, nil, nil
	}
	if len(segments) == 0 {
		return nil, nil, stream.At(in.Name(), 0, errors.New("there is no <seg> of a source or a reference; give a test set in SGML or XML"))
	}
	references, places, err := o.gather(in.Name(), segments)
	if err != nil {
		return nil, nil, err
	}
	if len(sources) > 0 {
		return sourcesAt(in.Name(), sources, places)
	}
	several := false
	for _, alternatives := range references.Sentences {
		lines, several = append(lines, alternatives[0]), several || len(alternatives) > 1
	}
	if several {
		return lines, []string{in.Name() + " has several references, and the first of each sentence was taken; choose with --translator"}, nil
	}
	return lines, references.Warnings, nil
}

func sourcesAt(name string, sources []segment, places []place) (lines, warnings []string, err error) {
	texts := textsByPlace(sources)
	for _, p := range places {
		if len(texts[p]) == 0 {
			return nil, nil, stream.At(name, 0, fmt.Errorf("segment %q of document %s has a reference but no source; check the ids", p.id, p.document))
		}
		lines = append(lines, texts[p][0])
	}
	if left := len(sources) - len(lines); left > 0 {
		warnings = []string{fmt.Sprintf("left out %d of %d source sentences, which belong to a test suite or have no reference", left, len(sources))}
	}
	return lines, warnings, nil
}

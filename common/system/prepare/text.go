// Package prepare is the road between ordinary text and a system's tokens. Training
// and translating both take it, so that they cannot differ.
package prepare

import (
	"slices"
	"strings"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system"
	"phrasepipe/common/text/casing"
	"phrasepipe/common/text/morph"
	"phrasepipe/common/text/reversible"
	"phrasepipe/common/text/segment"
	"phrasepipe/common/text/segment/japanese"
	"phrasepipe/common/text/sentence"
	"phrasepipe/common/text/tokenize"
	"phrasepipe/common/text/translit"
	"phrasepipe/common/text/wordform"
)

// Side is one of a system's two languages.
type Side int

// The sides.
const (
	Source Side = iota
	Target
)

// Stage is how far along the road text goes. Training stops early to learn the
// model that the next stage needs.
type Stage int

// The stages.
const (
	Tokenized Stage = iota
	Cased
	Formed
)

// Text is a system's treatment of text, with its models. Workers share it.
type Text struct {
	system.Text
	until          Stage
	languages      [2]language
	vocabulary     *vocabulary // nil if unknown words are only copied
	relatives      Relatives
	transliterator *translit.Model // nil if there is none
	patterns       tokenize.Patterns
	// Markup says that all text is XML, even a line without tags.
	Markup    bool
	compounds *morph.CompoundModel
	morphs    *morph.MorphModel
}

type language struct {
	code          tokenize.Language
	segment       segment.Method // nil for a language with spaces
	casing        casing.Options
	lowering      casing.Rules
	casings       *casing.Model // with reversible tokens, also the list of known words
	signs         reversible.Signs
	abbreviations *tokenize.Abbreviations
	splitter      *sentence.Splitter
}

// Open loads the models that the stages up to until need.
func Open(s *system.System, until Stage) (t *Text, err error) {
	t = &Text{Text: s.Text, until: until}
	for side, name := range []string{t.SourceLang, t.TargetLang} {
		l := newLanguage(name, s.Format)
		if t.Tokens == system.Reversible {
			path := s.Path([]string{system.SourceSigns, system.TargetSigns}[side])
			if l.signs, err = stream.ReadFile(path, reversible.ReadSigns); err != nil {
				return nil, err
			}
			l.splitter = sentence.New(l.code, l.abbreviations)
		}
		if (t.Case == system.TrueCase || t.Tokens == system.Reversible) && until >= Cased {
			path := s.Path([]string{system.SourceCasings, system.TargetCasings}[side])
			if l.casings, err = stream.ReadFile(path, l.casing.ReadModel); err != nil {
				return nil, err
			}
		}
		t.languages[side] = l
	}
	if err := t.openWordModels(s); err != nil {
		return nil, err
	}
	if t.Protected != "" {
		if err := t.Protect(s.Path(t.Protected)); err != nil {
			return nil, err
		}
	}
	switch path := s.Path(system.SplitterName); {
	case until < Formed:
	case t.SourceForm == system.Compounds:
		t.compounds, err = stream.ReadFile(path, morph.ReadCompoundModel)
	case t.SourceForm == system.Morphs:
		t.morphs, err = stream.ReadFile(path, morph.ReadMorphModel)
	}
	return t, err
}

// openWordModels loads what helps with rare and unknown words.
func (t *Text) openWordModels(s *system.System) (err error) {
	if t.Vocabulary != "" {
		t.vocabulary, err = readVocabulary(s.Path(t.Vocabulary), t.languages[Source], t.Case == system.TrueCase)
	}
	if t.Relatives != "" && t.until == Formed && err == nil {
		t.relatives, err = stream.ReadFile(s.Path(t.Relatives), readRelatives)
	}
	if t.Transliterator != "" && err == nil {
		t.transliterator, err = stream.ReadFile(s.Path(t.Transliterator), translit.Read)
	}
	return err
}

// Protect adds the patterns in a file to those that keep text from being translated.
func (t *Text) Protect(path string) error {
	patterns, err := stream.ReadFile(path, tokenize.ReadPatterns)
	t.patterns = append(t.patterns, patterns...)
	return err
}

// listsOfFormat1 are the languages that had abbreviations then. The rest had English's.
var listsOfFormat1 = strings.Fields("bg ca cs da de el en es fi fr hu it nl no pl pt ro ru sk sl sv tr uk")

func newLanguage(name string, format int) language {
	l := language{code: tokenize.LanguageOf(name), lowering: casing.RulesFor(name)}
	l.casing = casing.Options{Rules: l.lowering, Typographic: true}
	l.abbreviations = tokenize.BuiltInAbbreviations(l.code)
	segmented := string(l.code)
	if format == 1 {
		// Such a system must see text as it was trained on it: lowered without regard to
		// the language, segmented only under the two plain codes, and with fewer abbreviations.
		l.lowering = casing.Rules{}
		if !slices.Contains(listsOfFormat1, string(l.code)) {
			l.abbreviations = tokenize.BuiltInAbbreviations("en")
		}
		segmented, _, _ = strings.Cut(strings.ReplaceAll(name, "_", "-"), "-")
	}
	switch segmented {
	case "ja":
		l.segment = japanese.Words
	case "zh":
		l.segment = segment.Characters
	}
	return l
}

// change is one step of the road. It appends to dst.
type change func(dst, text []byte) []byte

func mapWords(view string) change {
	parsed, _ := wordform.Parse(view) // the views here are fixed
	return func(dst, text []byte) []byte { return wordform.AppendFields(dst, parsed, text, []int{1, 2}) }
}

func (t *Text) newCaser(side Side) change {
	l := t.languages[side]
	switch {
	case t.until < Cased:
	case t.Case == system.LowerCase:
		return l.lowering.AppendLower
	case t.Case == system.TrueCase:
		return (&casing.Truecaser{Options: l.casing, Model: l.casings}).Append
	}
	return nil
}

func (t *Text) newFormer() change {
	switch {
	case t.until < Formed:
	case t.compounds != nil:
		// Stored systems were trained with these, whatever split-compounds's defaults become.
		options := morph.CompoundOptions{MinLength: 3, MinCount: 5, MaxCount: 5, Fillers: []string{"s", "es", "-"}}
		return (&morph.Splitter{Model: t.compounds, CompoundOptions: options}).Append
	case t.morphs != nil:
		return (&morph.Segmenter{Model: t.morphs, KeepUnknown: true}).Append
	case t.SourceForm == system.Unpunctuated:
		return mapWords("lowercase+nopunct")
	}
	return nil
}

func (c change) apply(text []byte) []byte {
	if c == nil {
		return text
	}
	return c(nil, text)
}

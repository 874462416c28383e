package system

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/sys/stream"
)

// key is one kind of line of a manifest: its name, a space, and a value.
type key struct {
	name     string
	set      func(value string) error
	values   func() []string // the lines to write
	repeats  bool
	required bool
}

// keys binds each kind of line to its field, in the order that they are written.
// The files come last, so that a manifest that was cut short lacks some.
func (m *Manifest) keys() []key {
	text, models := &m.Text, &m.Featurizers
	return []key{
		required(count("format", &m.Format)),
		required(word("source-lang", &text.SourceLang)),
		required(word("target-lang", &text.TargetLang)),
		required(word("text", &text.Tokens, AsGiven, MosesTokens, Reversible)),
		required(word("case", &text.Case, KeepCase, LowerCase, TrueCase)),
		word("source-form", &text.SourceForm, Words, Compounds, Morphs, Unpunctuated),
		word("protected", &text.Protected),
		word("vocabulary", &text.Vocabulary),
		word("relatives", &text.Relatives),
		word("transliterator", &text.Transliterator),
		yesOrNo("always-capitalize", &text.AlwaysCapitalize),
		word("memory", &m.Memory),
		yesOrNo(correctedKey, &m.Corrected),
		yesOrNo("mbr", &m.Decoder.MBR),
		yesOrNo("rules", &m.Decoder.Rules),
		yesOrNo("repeats", &m.Decoder.Repeats),
		word("guide", &m.Decoder.Guide),
		list("decoder-setting", &m.Decoder.Changes),
		yesOrNo("rerank", &m.Rerank),
		count("k", &m.ListSize),
		word("model1", &models.Model1),
		yesOrNo("no-model1-links", &models.NoModel1Links),
		word("joint", &models.Joint),
		word("attention", &models.Attention),
		list("lm", &models.LMs),
		list("reverse-lm", &models.ReverseLMs),
		list("view-lm", &models.ViewLMs),
		list("add", &models.Add, "length", "posterior"),
		sharpness(&models.Sharpness),
		word("tagger", &models.Tagger),
		word("tag-view", &models.TagView),
		yesOrNo("dialogues", &m.Dialogues),
		files(&m.Files),
	}
}

func required(k key) key {
	k.required = true
	return k
}

func lineIf(wanted bool, value string) []string {
	if !wanted {
		return nil
	}
	return []string{value}
}

func checkChoice[T ~string](value string, choices []T) error {
	switch {
	case value == "":
		return errors.New("needs a value")
	case len(choices) > 0 && !slices.Contains(choices, T(value)):
		return fmt.Errorf("is one of %s, not %s", choices, stream.Quote(value))
	}
	return nil
}

func word[T ~string](name string, field *T, choices ...T) key {
	return key{
		name:   name,
		set:    func(value string) error { *field = T(value); return checkChoice(value, choices) },
		values: func() []string { return lineIf(*field != "", string(*field)) },
	}
}

func list(name string, field *[]string, choices ...string) key {
	return key{
		name: name, repeats: true,
		set:    func(value string) error { *field = append(*field, value); return checkChoice(value, choices) },
		values: func() []string { return *field },
	}
}

func yesOrNo(name string, field *bool) key {
	return key{
		name:   name,
		set:    func(value string) error { *field = value == "yes"; return checkChoice(value, []string{"yes", "no"}) },
		values: func() []string { return lineIf(*field, "yes") },
	}
}

func count(name string, field *int) key {
	return key{
		name: name,
		set: func(value string) (err error) {
			if *field, err = strconv.Atoi(value); err != nil || *field < 1 || *field > math.MaxInt32 {
				return fmt.Errorf("is a whole number from 1, not %s", stream.Quote(value))
			}
			return nil
		},
		values: func() []string { return []string{strconv.Itoa(*field)} },
	}
}

func sharpness(field *float64) key {
	return key{
		name: "sharpness",
		set: func(value string) (err error) {
			if *field, err = strconv.ParseFloat(value, 64); err != nil || !(*field >= 0 && *field <= 1e6) {
				return fmt.Errorf("is a number between 0 and a million, not %s", stream.Quote(value))
			}
			return nil
		},
		values: func() []string { return lineIf(*field != 1, strconv.FormatFloat(*field, 'g', -1, 64)) },
	}
}

func files(field *[]File) key {
	return key{
		name: "file", repeats: true,
		set: func(value string) error {
			file, err := parseFile(value)
			*field = append(*field, file)
			return err
		},
		values: func() (lines []string) {
			for _, file := range *field {
				lines = append(lines, file.String())
			}
			return lines
		},
	}
}

// String is the manifest's text.
func (m *Manifest) String() string {
	var text strings.Builder
	for _, k := range m.keys() {
		for _, value := range k.values() {
			text.WriteString(k.name + " " + value + "\n")
		}
	}
	return text.String()
}

// ReadManifest parses a manifest of any released format.
func ReadManifest(in *stream.Reader) (*Manifest, error) { return readManifest(in, false) }

// ReadDraft parses the manifest that a recipe writes for Publish. As in format 1,
// it may give the decoder's and the featurizers' settings as their flags.
func ReadDraft(in *stream.Reader) (*Manifest, error) { return readManifest(in, true) }

type manifestReader struct {
	*Manifest
	keys []key
	seen map[string]bool
}

func readManifest(in *stream.Reader, isDraft bool) (*Manifest, error) {
	m := &Manifest{Text: Text{SourceForm: Words}, ListSize: 1}
	m.Featurizers.Sharpness = 1
	r := manifestReader{m, m.keys(), map[string]bool{}}
	err := in.Each(func(line []byte) error {
		name, value, _ := strings.Cut(strings.Join(strings.Fields(string(line)), " "), " ")
		switch {
		case name == "":
			return nil
		case m.Format == 0 && name != "format":
			return errors.New("this is not the manifest of a system, which starts with its format")
		case isDraft || m.Format == 1:
			return r.setWithFlags(name, value)
		}
		return r.set(name, value)
	})
	if err != nil {
		return nil, err
	}
	for _, k := range r.keys {
		if k.required && !r.seen[k.name] {
			return nil, stream.At(in.Name(), 0, fmt.Errorf("there is no line for %s; the file is damaged, so copy or train the system again", k.name))
		}
	}
	return m, nil
}

func (r manifestReader) set(name, value string) error {
	i := slices.IndexFunc(r.keys, func(k key) bool { return k.name == name })
	switch {
	case i < 0:
		return fmt.Errorf("%s is not a setting of a system; remove the line, or upgrade phrasepipe", stream.Quote(name))
	case r.seen[name] && !r.keys[i].repeats:
		return fmt.Errorf("%s is given twice; remove one line", name)
	}
	r.seen[name] = true
	if err := r.keys[i].set(value); err != nil {
		return fmt.Errorf("%s %w", name, err)
	}
	if r.Format > Format {
		return fmt.Errorf("format %d is newer than this program's %d; upgrade phrasepipe", r.Format, Format)
	}
	return nil
}

package feature

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/format/lattice"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
)

type loader func(args *arguments) (*Feature, error)

// loaders has every type of feature, by its name in moses.ini.
var loaders = map[string]loader{
	"WordPenalty":            ruleCount(wordPenalty),
	"PhrasePenalty":          ruleCount(phrasePenalty),
	"UnknownWordPenalty":     ruleCount(unknownWordPenalty),
	"Distortion":             stepFeature(1, distortion),
	"InputFeature":           loadInput,
	"Backtrack":              stepFeature(2, backtrack),
	"GluePenalty":            stepFeature(4, gluePenalty),
	"PhraseDictionaryMemory": loadTranslationModel,
	"KENLM":                  loadLanguageModel,
	"LexicalReordering":      loadReordering,
	"WordPair":               sparseFeature(attachWordPair),
	"WordPairBigram":         sparseFeature(attachBigrams(true)),
	"TargetBigram":           sparseFeature(attachBigrams(false)),
	"Insertion":              sparseFeature(attachInsertion),
	"Deletion":               sparseFeature(attachDeletion),
	"Hierarchical":           sparseFeature(attachHierarchical),
}

// sameAs has Moses's types that differ from one of ours only in how the file is
// stored. Ours read any form that they know, whatever the type says.
var sameAs = map[string]string{
	"PhraseDictionaryCompact": "PhraseDictionaryMemory", "PhraseDictionaryOnDisk": "PhraseDictionaryMemory",
	"PhraseDictionaryBinary": "PhraseDictionaryMemory", "ProbingPT": "PhraseDictionaryMemory",
	"SRILM": "KENLM",
}

// Type is the type that does the work of a line of moses.ini.
func Type(line mosesini.Feature) string { return cmp.Or(sameAs[line.Type], line.Type) }

// neutralArguments are accepted from Moses's files with the one value that
// means what we do.
var neutralArguments = map[string]string{
	"factor": "0", "input-factor": "0", "output-factor": "0",
}

// Set is a model's features.
type Set struct {
	Features []*Feature
	Tables   []*TranslationModel
	// Size is the number of dense values.
	Size int
	// Notes tell the user what was put right or left out in reading the files.
	Notes []string
	// Arcs reads lattices as the InputFeature needs them.
	Arcs lattice.Reader
}

// Load opens the features of a configuration, several files at a time.
func Load(config *mosesini.Config, threads int) (*Set, error) {
	lines, err := config.Features()
	if err != nil {
		return nil, err
	}
	set := &Set{Features: make([]*Feature, len(lines))}
	arguments := make([]arguments, len(lines))
	for i, line := range lines {
		if err := arguments[i].start(line, config, threads); err != nil {
			return nil, err
		}
		if Type(line) == "PhraseDictionaryMemory" {
			arguments[i].model = &TranslationModel{Index: int16(len(set.Tables))}
			set.Tables = append(set.Tables, arguments[i].model)
		}
	}
	errs := make([]error, len(lines)) // so that the first in the file is the one reported
	err = parallel.For(threads, len(lines), func(_, i int) error {
		set.Features[i], errs[i] = arguments[i].load()
		return nil
	})
	for _, err := range append(errs, err) {
		if err != nil {
			return nil, err
		}
	}
	for i, f := range set.Features {
		set.Notes = append(set.Notes, arguments[i].notes...)
		set.Arcs = cmp.Or(set.Arcs, arguments[i].arcs)
		f.Offset = set.Size
		set.Size += f.Size
	}
	return set, nil
}

// arguments hands out a feature line's values and notices those never asked for.
type arguments struct {
	line     mosesini.Feature
	config   *mosesini.Config
	threads  int
	unused   map[string]string
	err      error
	model    *TranslationModel
	declared int // num-features, or -1
	arcs     lattice.Reader
	notes    []string
}

func (a *arguments) start(line mosesini.Feature, config *mosesini.Config, threads int) error {
	*a = arguments{line: line, config: config, threads: threads, unused: map[string]string{}}
	if line.Type == "IRSTLM" || line.Type == "RANDLM" {
		return line.Place.Errorf("%s is not supported, since it scores unknown words in its own way; write KENLM and give an ARPA file", line.Type)
	}
	if loaders[Type(line)] == nil {
		return line.Place.Errorf("the feature %s is not supported; the types are %s", line.Type, strings.Join(slices.Sorted(maps.Keys(loaders)), ", "))
	}
	for _, arg := range line.Args {
		neutral, known := neutralArguments[arg.Key]
		if known && arg.Value != neutral {
			return line.Place.Errorf("%s=%s is not supported; only %s=%s is", arg.Key, arg.Value, arg.Key, neutral)
		}
		if !known && arg.Key != "name" && arg.Key != "tuneable" && arg.Key != "verbosity" {
			a.unused[arg.Key] = arg.Value
		}
	}
	return nil
}

func (a *arguments) load() (*Feature, error) {
	declared := a.count("num-features", -1)
	a.declared = declared
	f, err := loaders[Type(a.line)](a)
	if err == nil {
		err = a.check()
	}
	if err == nil && declared >= 0 && declared != f.Size {
		if a.model == nil || f.Size > 0 {
			return nil, a.line.Place.Errorf("num-features=%d, but %s has %d; correct it", declared, a.line.Name, f.Size)
		}
		f.Size = declared // an empty table fits any number
	}
	var unreadable *stream.Error
	if errors.As(err, &unreadable) && unreadable.Line == 0 {
		return nil, a.line.Place.Errorf("%s", err)
	} else if err != nil {
		return nil, stream.At(a.line.Place.File, a.line.Place.Line, err)
	}
	f.Name, f.Tuneable = a.line.Name, a.line.Tuneable
	return f, nil
}

// check reports a bad or unknown argument. Loaders call it before slow work.
func (a *arguments) check() error {
	if a.err == nil && len(a.unused) > 0 {
		a.err = fmt.Errorf("the argument %s= of %s is not supported; remove it", slices.Sorted(maps.Keys(a.unused))[0], a.line.Type)
	}
	return a.err
}

func (a *arguments) text(key, fallback string) string {
	value, ok := a.unused[key]
	if !ok {
		return fallback
	}
	delete(a.unused, key)
	return value
}

func (a *arguments) count(key string, fallback int) int {
	text := a.text(key, "")
	if text == "" {
		return fallback
	}
	value, err := strconv.Atoi(text)
	if err != nil || value < 0 || value > 1<<20 {
		a.err = fmt.Errorf("%s=%s is not a count", key, text)
		return fallback
	}
	return value
}

func (a *arguments) path() string {
	path := a.text("path", "")
	if path == "" {
		a.err = fmt.Errorf("%s needs path=FILE", a.line.Type)
	}
	return a.config.ResolveFor(a.line, path)
}

func (a *arguments) flag(key string) bool {
	text := a.text(key, "false")
	value, ok := mosesini.ParseBool(text)
	if !ok {
		a.err = fmt.Errorf("%s=%s is neither true nor false", key, text)
	}
	return value
}

func (a *arguments) openTable(path string) (*table.Table, error) {
	t, err := table.Open(path, a.threads)
	if err == nil && t.Skipped > 0 {
		a.notes = append(a.notes, path+": "+table.SkippedNote(t.Skipped))
	}
	return t, err
}

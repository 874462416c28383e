// Package corrections teaches a trained system new sentence pairs, without training it
// again. A corrected sentence comes out as it was given. For other sentences the pairs
// are aligned (align.go), and their rules (rules.go) join those of the system's main
// table (known.go).
//
// The rules are made anew from all the pairs each time, and from nothing but the system's
// own files. So they do not depend on how the pairs were spread over calls.
package corrections

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/grammar/table"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system"
	"phrasepipe/common/system/prepare"
	"phrasepipe/common/system/workshop"
)

// Apply gives a loaded system's text and decoder what its corrections teach, and returns
// the corrections.
func Apply(s *system.System, text *prepare.Text, model *decoder.Model) (*Pairs, error) {
	path := s.Path(system.LearntName)
	data, err := os.ReadFile(path) // Windows could not replace a file that we had mapped
	if err != nil {
		return nil, stream.At(path, 0, err)
	}
	rules, err := table.Load(stream.Opener{Model: true}.NewReader(path, bytes.NewReader(data)), 1)
	if err != nil {
		return nil, err
	}
	if err := model.AddRules(rules, path); err != nil {
		return nil, fmt.Errorf("%w; run learn with no input to make them again", err)
	}
	text.Know(rules)
	return stream.ReadFile(s.Path(system.CorrectionsName), readPairs)
}

// Teacher makes a system's files of corrections.
type Teacher struct {
	Threads int
	// Warn is told what was left out.
	Warn func(format string, args ...any)
}

// Learn adds a stream of pairs to the system in dir, all or nothing.
func (t Teacher) Learn(dir string, in *stream.Reader) error {
	if _, err := system.CurrentManifest(dir); err != nil {
		return err
	}
	added, err := t.read(in) // before the lock, since it may be slow to arrive
	if err != nil {
		return err
	}
	lock, err := workshop.TakeInTurn(dir+"/work", dir)
	if err != nil {
		return err
	}
	defer lock.Release()
	publisher := system.Publisher{Dir: dir}
	if err := publisher.Recover(); err != nil {
		return err
	}
	s, err := system.OpenUncorrected(dir)
	if err != nil {
		return err
	}
	old, err := readSaved(dir)
	if err != nil {
		return err
	}
	if t.noteLoss(old); len(added) == 0 && !old.listed {
		t.Warn("there are no pairs to learn, so %s stays as it is", dir)
		return nil
	}
	if publisher.Corrections, err = t.teach(s, old.pairs.with(added), old.files); err != nil {
		return err
	}
	return publisher.Amend()
}

// read guesses nothing about its input, since a wrong guess would be learnt by heart.
func (t Teacher) read(in *stream.Reader) (pairs []Pair, err error) {
	halves := 0
	err = in.Each(func(line []byte) error {
		p, err := corpus.SplitPair(line)
		pair := Pair{string(p.Source), string(p.Target)}
		switch hasSource, hasTarget := sentenceOf(pair.Source) != "", sentenceOf(pair.Target) != ""; {
		case err != nil:
			return err
		case len(bytes.TrimSpace(p.Rest)) > 0:
			return errors.New("there are more than two columns; choose the source and the target with cut -f")
		case hasSource && hasTarget:
			pairs = append(pairs, pair)
		case hasSource || hasTarget:
			halves++
		}
		return nil
	})
	if halves > 0 && err == nil {
		t.Warn("pairs with an empty side left out: %d", halves)
	}
	return pairs, err
}

// CarryOver teaches the corrections of dir to the system that is about to replace the one
// there. It returns nil if there are none for it.
func (t Teacher) CarryOver(dir string, manifest system.Manifest, from string) (*system.Corrections, error) {
	old, err := readSaved(dir)
	if err != nil {
		return nil, err
	}
	const remedy = "to use it, move it out of the directory and give it to learn"
	t.noteLoss(old)
	switch _, err := os.Lstat(old.path); {
	case err != nil:
		return nil, nil
	case !old.listed:
		t.Warn("%s is not part of the system, and is left as it is; %s", old.path, remedy)
		return nil, nil
	case old.source != manifest.Text.SourceLang || old.target != manifest.Text.TargetLang:
		t.Warn("%s is from %s to %s, so the new system does not use it; it is left as it is; %s", old.path, old.source, old.target, remedy)
		return nil, nil
	}
	s, err := system.OpenDraft(manifest, from)
	if err != nil {
		return nil, err
	}
	return t.teach(s, old.pairs, old.files)
}

// Check finds before training what would stop CarryOver after it.
func Check(dir string) error {
	_, err := readSaved(dir)
	return err
}

// saved is the corrections that a directory has.
type saved struct {
	path           string
	listed         bool // in the manifest; otherwise a file of that name is not ours
	source, target string
	pairs          *Pairs
	files          []system.File // the one that was read, unless it is missing
}

func readSaved(dir string) (s saved, err error) {
	s = saved{path: (&system.System{Dir: dir}).Path(system.CorrectionsName), pairs: newPairs(nil)}
	if s.source, s.target, s.listed = system.CorrectedLanguages(dir); !s.listed {
		return s, nil
	}
	file, err := system.Identify(dir, system.CorrectionsName)
	if errors.Is(err, fs.ErrNotExist) {
		return s, nil
	} else if err != nil {
		return s, err
	}
	s.files = []system.File{file}
	s.pairs, err = stream.ReadFile(s.path, readPairs)
	return s, err
}

func (t Teacher) noteLoss(s saved) {
	if s.listed && s.files == nil {
		t.Warn("%s is gone, so the earlier corrections are forgotten", s.path)
	}
}

func (t Teacher) teach(s *system.System, pairs *Pairs, replaces []system.File) (*system.Corrections, error) {
	text, err := prepare.Open(s, prepare.Formed)
	if err != nil {
		return nil, err
	}
	model, err := decoder.Load(s.Config, t.Threads)
	if err != nil {
		return nil, err
	}
	tokenized, err := tokenize(pairs, text, t.Threads)
	if err != nil {
		return nil, err
	}
	main, grammar := model.MainTable()
	known := newKnown(main)
	aligned, err := align(tokenized, known, t.Threads)
	if err != nil {
		return nil, err
	}
	made := &system.Corrections{Replaces: replaces}
	if made.Pairs, err = pairs.text(); err != nil {
		return nil, err
	}
	made.Rules, err = ruleMaker{known, grammar, s.Text.Tokens == system.Reversible, t.Threads}.compile(aligned)
	return made, err
}

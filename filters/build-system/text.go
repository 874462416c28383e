package main

import (
	"bytes"
	"path/filepath"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system"
	"phrasepipe/common/system/holdout"
	"phrasepipe/common/system/prepare"
)

type textCommand struct {
	Settings string `arg:"" help:"The system's file settings. Its models lie beside it."`
	Side     string `enum:"source,target" default:"source" placeholder:"source|target" help:"The language of the text (default source)."`
	Until    string `enum:"tokens,case,form" default:"form" placeholder:"tokens|case|form" help:"Stop after tokenizing, or after casing; by default, split compounds and the like too."`
	Undo     bool   `help:"Turn tokens of the target language into ordinary text."`
}

func openText(settings string, until prepare.Stage) (*prepare.Text, error) {
	manifest, err := stream.ReadFile(settings, system.ReadManifest)
	if err != nil {
		return nil, err
	}
	return prepare.Open(&system.System{Manifest: manifest, Dir: filepath.Dir(settings)}, until)
}

func (c *textCommand) Run(env *cli.Env) error {
	side := map[string]prepare.Side{"source": prepare.Source, "target": prepare.Target}[c.Side]
	until := map[string]prepare.Stage{"tokens": prepare.Tokenized, "case": prepare.Cased, "form": prepare.Formed}[c.Until]
	text, err := openText(c.Settings, until)
	if err != nil {
		return err
	}
	return env.Map(func() stream.LineFunc {
		worker := text.NewWorker()
		return func(dst, line []byte, _ int) ([]byte, error) {
			if c.Undo {
				return append(dst, worker.ToText(string(line))...), nil
			}
			tokens, err := worker.ToTokens(side, string(line))
			return append(dst, tokens...), err
		}
	})
}

type pairsCommand struct {
	Settings   string `arg:"" help:"The system's file settings. Its models lie beside it."`
	Whole      bool   `help:"Keep each line whole. Otherwise, if its sides have the same sentences, each gets a line."`
	TargetOnly bool   `help:"The lines have no source."`
}

func (c *pairsCommand) Run(env *cli.Env) error {
	text, err := openText(c.Settings, prepare.Formed)
	if err != nil {
		return err
	}
	first := prepare.Source
	if c.TargetOnly {
		first = prepare.Target
	}
	return stream.Expand(env.Stdin(), env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc {
		worker := text.NewWorker()
		return func(dst, line []byte, _ int) ([]byte, error) {
			rows, err := worker.ToTokenRows(first, strings.Split(string(line), "\t"), c.Whole)
			for _, row := range rows {
				dst = append(append(dst, strings.Join(row, "\t")...), '\n')
			}
			return dst, err
		}
	})
}

type holdOutCommand struct {
	Count uint32 `arg:"" help:"How many at most. It never takes more than a tenth."`
}

func (c *holdOutCommand) Run(env *cli.Env) error {
	pairs, err := spill.ReadLines(env.Stdin(), "", env.Threads, func(line []byte) error {
		_, err := corpus.SplitPair(line)
		return err
	})
	if err != nil {
		return err
	}
	defer pairs.Close()
	return holdout.Choose(pairs, min(int(c.Count), pairs.Len()/10), env.Out)
}

type withoutCommand struct {
	Held   string `arg:"" help:"Sources or pairs, one a line."`
	Invert bool   `help:"Print the other pairs instead."`
}

func (c *withoutCommand) Run(env *cli.Env) error {
	held, err := cli.Read(env, c.Held, holdout.ReadSources)
	if err != nil {
		return err
	}
	return stream.Expand(env.Stdin(), env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc {
		return func(dst, line []byte, _ int) ([]byte, error) {
			if held.Has(line) != c.Invert {
				return dst, nil
			}
			return append(append(dst, line...), '\n'), nil
		}
	})
}

type linesCommand struct {
	File string `arg:"" help:"Text in one language, which may be compressed."`
}

func (c *linesCommand) Run(env *cli.Env) error {
	in, err := env.Open(c.File)
	if err != nil {
		return err
	}
	defer in.Close()
	return stream.Map(in, env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc {
		return func(dst, line []byte, _ int) ([]byte, error) {
			return append(dst, bytes.ReplaceAll(line, []byte("\t"), []byte(" "))...), nil
		}
	})
}

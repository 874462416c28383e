package main

import (
	"path/filepath"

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

func (c *textCommand) Run(env *cli.Env) error {
	manifest, err := stream.ReadFile(c.Settings, system.ReadManifest)
	if err != nil {
		return err
	}
	side := map[string]prepare.Side{"source": prepare.Source, "target": prepare.Target}[c.Side]
	until := map[string]prepare.Stage{"tokens": prepare.Tokenized, "case": prepare.Cased, "form": prepare.Formed}[c.Until]
	text, err := prepare.Open(&system.System{Manifest: manifest, Dir: filepath.Dir(c.Settings)}, until)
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
	Held string `arg:"" help:"Sources or pairs, one a line."`
}

func (c *withoutCommand) Run(env *cli.Env) error {
	held, err := cli.Read(env, c.Held, holdout.ReadSources)
	if err != nil {
		return err
	}
	return stream.Expand(env.Stdin(), env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc { return held.AppendUnlessHeld })
}

package main

import (
	"slices"

	"phrasepipe/common/align/itg"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type itgCommand struct {
	Phrases    string `placeholder:"FILE" help:"Also write the model's phrase pairs, as rule counts for score-rules."`
	Iterations int    `default:"4" placeholder:"N" help:"Passes of sampling (default 4)."`
	Beam       int    `default:"20" placeholder:"N" help:"Span pairs kept of each size (default 20)."`
	Seed       uint64 `default:"1" placeholder:"N" help:"Seed of the sampling."`
}

func (c itgCommand) Run(env *cli.Env) error {
	if c.Iterations < 1 || c.Iterations > 1000 || c.Beam < 1 || c.Beam > 100_000 || c.Phrases == "-" {
		return cli.Usagef("--iterations is from 1 to 1000, --beam from 1 to 100000, and --phrases is a file")
	}
	model := itg.New()
	var pairs []corpus.Pair
	err := env.Stdin().Each(func(line []byte) error {
		p, err := corpus.SplitPair(slices.Clone(line))
		model.Add(p.Source, p.Target)
		pairs = append(pairs, p)
		return err
	})
	if err != nil {
		return err
	}
	if model.TooLong > 0 {
		env.Warnf("pairs left without links for a side of over %d words: %d", itg.MaxLength, model.TooLong)
	}
	if err := model.Train(itg.Options{Iterations: c.Iterations, Beam: c.Beam, Seed: c.Seed, Threads: env.Threads}); err != nil {
		return err
	}
	var line []byte
	for n, p := range pairs {
		line = corpus.AppendLinks(append(corpus.AppendPair(line[:0], p.Source, p.Target), '\t'), model.Links(n))
		if p.HasRest {
			line = append(append(line, '\t'), p.Rest...)
		}
		_, _ = env.Out.Write(append(line, '\n')) // the error sticks until Commit
	}
	if c.Phrases == "" {
		return nil
	}
	return stream.WriteFile(c.Phrases, func(out *stream.Writer) error { return model.WritePhrases(out) })
}

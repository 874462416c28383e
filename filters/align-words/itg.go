package main

import (
	"bytes"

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
	cli.ColumnFlag
}

func (c itgCommand) Run(env *cli.Env) error {
	if c.Iterations < 1 || c.Iterations > 1000 || c.Beam < 1 || c.Beam > 100_000 || c.Phrases == "-" {
		return cli.Usagef("--iterations is from 1 to 1000, --beam from 1 to 100000, and --phrases is a file")
	}
	if err := c.Need(2); err != nil {
		return err
	}
	in, model := env.Stdin(), itg.New()
	c.Column.Spare(in)
	var text bytes.Buffer
	err := in.Each(func(line []byte) error {
		text.Write(line)
		text.WriteByte('\n')
		columns, err := c.Column.Pick(nil, line)
		if err != nil {
			return err
		}
		p, err := corpus.SplitPair(columns)
		model.Add(p.Source, p.Target)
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
	err = c.MapTogether(env, stream.Replay(in.Name(), &text), 2, func() stream.LineFunc {
		return func(dst, line []byte, n int) ([]byte, error) {
			p, err := corpus.SplitPair(line)
			dst = corpus.AppendLinks(append(corpus.AppendPair(dst, p.Source, p.Target), '\t'), model.Links(n))
			if p.HasRest {
				dst = append(append(dst, '\t'), p.Rest...)
			}
			return dst, err
		}
	})
	if err != nil || c.Phrases == "" {
		return err
	}
	return stream.WriteFile(c.Phrases, func(out *stream.Writer) error { return model.WritePhrases(out) })
}

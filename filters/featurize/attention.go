package main

import (
	"phrasepipe/common/learn/attention"
	"phrasepipe/common/sys/cli"
)

type attentionCommand struct {
	cli.ColumnFlag
	Minutes  float64 `default:"10" placeholder:"X" help:"Do at most the work that takes two cores X minutes (default 10)."`
	HeldOut  string  `placeholder:"FILE" help:"Stop when these pairs' loss no longer falls (default: up to 300 pairs of the input)."`
	Width    int     `default:"128" placeholder:"N" help:"Width of the network, a multiple of 32 (default 128)."`
	Layers   int     `default:"3" placeholder:"N" help:"Layers of the encoder; the decoder has one fewer (default 3)."`
	Subwords int     `default:"4000" placeholder:"N" help:"Most subwords to learn, for both languages together (default 4000)."`
	Seed     uint64  `default:"1" placeholder:"N" help:"Seed of the starting weights, the order of the pairs and the dropout."`
	Verbose  bool    `short:"v" help:"Print the held-out loss at each check."`
}

func (c *attentionCommand) Run(env *cli.Env) (err error) {
	const maxMinutes, maxSubwords = 100_000, 64_000
	switch {
	case !(c.Minutes > 0 && c.Minutes <= maxMinutes):
		return cli.Usagef("--minutes must be above 0 and at most %d", maxMinutes)
	case c.Width < 1 || c.Width > attention.MaxWidth || c.Width%attention.HeadSize != 0:
		return cli.Usagef("--width must be a multiple of %d, up to %d", attention.HeadSize, attention.MaxWidth)
	case c.Layers < 2 || c.Layers > attention.MaxLayers:
		return cli.Usagef("--layers must be between 2 and %d", attention.MaxLayers)
	case c.Subwords < 0 || c.Subwords > maxSubwords:
		return cli.Usagef("--subwords must be between 0 and %d", maxSubwords)
	}
	if err := c.Need(2, 3); err != nil {
		return err
	}
	options := attention.Options{
		Minutes: c.Minutes, Width: c.Width, Layers: c.Layers, Subwords: c.Subwords, Seed: c.Seed, Threads: env.Threads, Warn: env.Warnf,
	}
	if options.HeldOut, err = openIfNamed(env, c.HeldOut); err != nil {
		return err
	}
	if options.HeldOut != nil {
		c.Column.Only(options.HeldOut)
	}
	if c.Verbose {
		options.Checked = func(check attention.Check) { env.Warnf("%s", check) }
	}
	in := env.Stdin()
	c.Column.Only(in)
	model, err := attention.Train(in, options)
	if err != nil {
		return err
	}
	return model.Write(env.Out)
}

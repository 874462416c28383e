package main

import (
	"fmt"

	"phrasepipe/common/align/hmm"
	"phrasepipe/common/sys/cli"
)

type splitCommand struct {
	Dir    hmm.Exchange `arg:"" help:"A new directory, which every machine sees."`
	Shards int          `required:"" placeholder:"N" help:"How many."`
	Train  trainCommand `embed:""`
}

func (c splitCommand) Run(env *cli.Env) error {
	if c.Shards < 1 || c.Shards > hmm.MaxShards {
		return cli.Usagef("--shards must be between 1 and %d", hmm.MaxShards)
	}
	in := env.Stdin()
	if err := c.Train.Only(in, 2); err != nil {
		return err
	}
	options, err := c.Train.Training.options(env, c.Train.Space)
	if err != nil {
		return err
	}
	if err := c.Dir.Prepare(); err != nil {
		return err
	}
	trainer, err := collect(env, options, in, wholeLine)
	if err != nil {
		return err
	}
	rounds, err := trainer.Split(c.Dir, c.Shards)
	if err != nil {
		return err
	}
	warnIfForgot(env, trainer.Forgot)
	_, err = fmt.Fprintln(env.Out, rounds)
	return err
}

type roundFlags struct {
	Dir   hmm.Exchange `arg:"" help:"The directory from split."`
	Round int          `required:"" placeholder:"R" help:"The round, from 1."`
}

type countCommand struct {
	roundFlags
	Shard int `required:"" placeholder:"I" help:"The shard, from 1."`
}

func (c countCommand) Run(env *cli.Env) error { return c.Dir.Count(c.Round, c.Shard, env.Threads) }

type mergeCommand struct{ roundFlags }

func (c mergeCommand) Run(env *cli.Env) error {
	forgot, err := c.Dir.Merge(c.Round, env.Threads)
	warnIfForgot(env, forgot)
	return err
}

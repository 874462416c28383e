package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/system/corrections"
)

type learnCommand struct {
	Dir string `arg:"" name:"dir" help:"The directory that train made."`
}

func (c *learnCommand) Run(env *cli.Env) error {
	return corrections.Teacher{Threads: env.Threads, Warn: env.Warnf}.Learn(c.Dir, env.Stdin())
}

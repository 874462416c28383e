package main

import (
	"phrasepipe/common/align/diagonal"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type diagonalCommand struct {
	Table       string  `required:"" placeholder:"FILE" help:"Word translations, from fast_align -p or score-lexicon --format fast_align."`
	Input       string  `placeholder:"FILE" default:"-" help:"Read the pairs from FILE instead of standard input."`
	Reverse     bool    `help:"The table gives the translations of target words."`
	Tension     float64 `default:"4" placeholder:"X" help:"How strongly links keep to the diagonal, from 0 to 100 (default 4)."`
	Null        float64 `default:"0.08" placeholder:"P" help:"The chance that a word has no link (default 0.08). With --null=-1, no link is as likely as any one link."`
	LengthRatio float64 `default:"1" placeholder:"X" help:"Words of translation expected for each word; it changes the score alone (default 1)."`
	cli.ColumnFlag
}

func (c diagonalCommand) Run(env *cli.Env) error {
	inRange := c.Tension >= 0 && c.Tension <= 100 && (c.Null == -1 || c.Null >= 0 && c.Null < 1) && c.LengthRatio >= 0 && c.LengthRatio <= 1e6
	if !inRange {
		return cli.Usagef("--tension is from 0 to 100, --null is -1 or from 0 to below 1, and --length-ratio is from 0 to a million")
	}
	if err := cli.CheckStdinOnce([]string{c.Table, c.Input}); err != nil {
		return err
	}
	table, err := stream.ReadFile(c.Table, diagonal.ReadTable)
	if err != nil {
		return err
	}
	in, err := env.Open(c.Input)
	if err != nil {
		return err
	}
	model := diagonal.Model{Table: table, Reverse: c.Reverse, Tension: c.Tension, Null: c.Null, LengthRatio: c.LengthRatio}
	return c.MapTogether(env, in, 2, model.Lines)
}

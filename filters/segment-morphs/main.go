// Command segment-morphs cuts words into morphs, and joins them again.
package main

import (
	"slices"

	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/morph"
	"phrasepipe/common/text/percolumn"
)

type command struct {
	Apply apply `cmd:"" default:"withargs" help:"Cut the words of tokenized text with --model FILE (the default)."`
	Train train `cmd:"" help:"Learn morphs from tokenized text."`
	Undo  undo  `cmd:"" aliases:"join" help:"Join morphs into words again."`
}

type apply struct {
	Model       string `required:"" placeholder:"FILE" help:"A model from segment-morphs train, or one for each column."`
	KeepUnknown bool   `help:"Leave whole the words not seen in training, as the 2012 paper does."`
	cli.ColumnFlag
}

func (c *apply) Run(env *cli.Env) error {
	models, err := percolumn.Models(c.ColumnFlag, c.Model, morph.ReadMorphModel)
	if err != nil {
		return err
	}
	c.Column.Spare(env.Stdin())
	return env.Map(func() stream.LineFunc {
		var cutters []morph.Cutter
		for _, model := range models {
			cutters = append(cutters, &morph.Segmenter{Model: model, KeepUnknown: c.KeepUnknown})
		}
		return morph.Recut(c.Column, cutters)
	})
}

type train struct {
	Weighting    morph.Weighting `enum:"tokens,log,types" default:"tokens" placeholder:"tokens|log|types" help:"Count a word as often as it occurs (default), by the log of that, or once. Each cuts more than the one before."`
	CorpusWeight float64         `default:"1" placeholder:"W" help:"Weight of the corpus against the lexicon (default 1); more gives longer morphs."`
	Seed         uint64          `default:"1" placeholder:"N" help:"Seed for the order in which words are visited (default 1)."`
	cli.ColumnFlag
}

func (c *train) Run(env *cli.Env) error {
	if !(c.CorpusWeight > 0 && c.CorpusWeight <= 1e6) {
		return cli.Usagef("--corpus-weight must be above 0 and at most a million")
	}
	if err := c.Only(env.Stdin(), 1); err != nil {
		return err
	}
	counts, err := morph.CountWords(env.Stdin())
	if err != nil {
		return err
	}
	return morph.TrainMorphs(counts, morph.MorphOptions{Weighting: c.Weighting, CorpusWeight: c.CorpusWeight, Seed: c.Seed}).Write(env.Out)
}

type undo struct{ cli.ColumnFlag }

func (c *undo) Run(env *cli.Env) error {
	joiners := slices.Repeat([]morph.Cutter{morph.Joiner{}}, max(len(c.Column), 1))
	c.Column.Spare(env.Stdin())
	return env.Map(func() stream.LineFunc { return morph.Recut(c.Column, joiners) })
}

func main() {
	cli.Main(cli.Program{
		Name:    "segment-morphs",
		Summary: "Cut words into morphs learned without labels: unbreakable → un@@ break@@ able.",
		Details: "This is Morfessor Baseline. undo gives the text back byte for byte, so it suits either side of a corpus. " +
			"In aligned pairs, the links follow the words.",
		Examples: []string{
			"segment-morphs train < train.tok.de > morphs.de",
			"segment-morphs --model morphs.de < test.tok.de > test.morphs.de",
			"segment-morphs undo < test.morphs.de | cmp - test.tok.de",
		},
	}, &command{})
}

// Command split-compounds splits compound words into their commoner parts.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/morph"
	"phrasepipe/common/text/percolumn"
)

type command struct {
	Apply apply `cmd:"" default:"withargs" help:"Split the compounds of tokenized text with --model FILE (the default)."`
	Train train `cmd:"" help:"Count the words of tokenized text."`
}

type options struct {
	MinLength int      `default:"3" placeholder:"N" help:"Fewest characters in a part (default 3)."`
	MinCount  int64    `default:"5" placeholder:"N" help:"Fewest occurrences of a part (default 5)."`
	MaxCount  int64    `default:"5" placeholder:"N" help:"Leave whole a word that occurs N times or more (default 5; 0 for no limit)."`
	Fillers   []string `default:"s,es,-" placeholder:"LETTERS" help:"What may stand between parts, and is dropped (default s,es,-)."`
}

type apply struct {
	Model   string  `required:"" placeholder:"FILE" help:"A model from split-compounds train, or one for each column."`
	Options options `embed:""`
	cli.ColumnFlag
}

func (c *apply) Run(env *cli.Env) error {
	if o := c.Options; o.MinLength < 1 || o.MinLength > 100 || o.MinCount < 0 || o.MaxCount < 0 {
		return cli.Usagef("--min-length must be between 1 and 100, and counts cannot be negative")
	}
	models, err := percolumn.Models(c.ColumnFlag, c.Model, morph.ReadCompoundModel)
	if err != nil {
		return err
	}
	c.Column.Spare(env.Stdin())
	return env.Map(func() stream.LineFunc {
		var cutters []morph.Cutter
		for _, model := range models {
			cutters = append(cutters, &morph.Splitter{Model: model, CompoundOptions: morph.CompoundOptions(c.Options)})
		}
		return morph.Recut(c.Column, cutters)
	})
}

type train struct{ cli.ColumnFlag }

func (c *train) Run(env *cli.Env) error {
	if err := c.Only(env.Stdin(), 1); err != nil {
		return err
	}
	counts, err := morph.CountWords(env.Stdin())
	if err != nil {
		return err
	}
	return morph.NewCompoundModel(counts).Write(env.Out)
}

func main() {
	cli.Main(cli.Program{
		Name:    "split-compounds",
		Summary: "Split rare compounds into commoner words: aktionsplan → aktion plan.",
		Details: "This is Koehn and Knight's frequency method. It cannot be undone, so use it on the source side, " +
			"with one model for training and test text. In aligned pairs, the links follow the words. See also segment-morphs.",
		Examples: []string{
			"split-compounds train < train.tok.de > compounds.de",
			"split-compounds --model compounds.de < test.tok.de",
		},
	}, &command{})
}

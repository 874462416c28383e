// Command truecase gives words their natural case, and undoes that.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/casing"
	"phrasepipe/common/text/percolumn"
)

type command struct {
	Apply apply `cmd:"" default:"withargs" help:"Truecase tokenized text with --model FILE (the default)."`
	Train train `cmd:"" help:"Learn a model from tokenized text."`
	Undo  undo  `cmd:"" help:"Give each sentence its capital back."`
}

type textFlags struct {
	File        string   `arg:"" optional:"" default:"-" help:"The text (default: standard input)."`
	Language    cli.List `short:"l" placeholder:"LANG" help:"Language of the text, or of each column; tr and az pair I with ı, and nl has IJ."`
	Typographic bool     `short:"t" help:"Find sentence starts better than Moses: after „ « ¿ and dashes, but not after a bare colon."`
	Markup      bool     `help:"Pass over <tags> and the factors after word|, as Moses does."`
	cli.ColumnFlag
}

// options has the choices for each column.
func (f textFlags) options() (options []casing.Options, err error) {
	languages, err := percolumn.Languages(f.ColumnFlag, f.Language)
	for _, language := range languages {
		options = append(options, casing.Options{Rules: casing.RulesFor(string(language)), Typographic: f.Typographic, Markup: f.Markup})
	}
	return options, err
}

type apply struct {
	Model    string    `required:"" placeholder:"FILE" help:"A model from truecase train or train-truecaser.perl, or one for each column."`
	Caseless bool      `help:"Ignore the case of the input: every word takes its commonest form."`
	Text     textFlags `embed:""`
}

func (c *apply) Run(env *cli.Env) error {
	options, err := c.Text.options()
	if err != nil {
		return err
	}
	nth := -1
	models, err := percolumn.Models(c.Text.ColumnFlag, c.Model, func(in *stream.Reader) (*casing.Model, error) {
		nth = min(nth+1, len(options)-1)
		return options[nth].ReadModel(in)
	})
	if err != nil {
		return err
	}
	in, err := env.Open(c.Text.File)
	if err != nil {
		return err
	}
	defer in.Close()
	return c.Text.MapEach(env, in, func(nth int) stream.LineFunc {
		truecaser := &casing.Truecaser{Options: options[nth], Model: models[nth], Caseless: c.Caseless}
		return func(dst, line []byte, _ int) ([]byte, error) { return truecaser.Append(dst, line), nil }
	})
}

type train struct {
	Format     string    `enum:"binary,moses" default:"binary" placeholder:"binary|moses" help:"The model's format (default binary)."`
	FirstWords bool      `help:"Also count a sentence's first word where it has no capital or stands alone."`
	Text       textFlags `embed:""`
}

func (c *train) Run(env *cli.Env) error {
	options, err := c.Text.options()
	if err != nil {
		return err
	}
	in, err := env.Open(c.Text.File)
	if err != nil {
		return err
	}
	defer in.Close()
	if err := c.Text.Only(in, 1); err != nil {
		return err
	}
	trainer := &casing.Trainer{Options: options[0], FirstWords: c.FirstWords}
	if err := in.Each(func(line []byte) error { trainer.Add(line); return nil }); err != nil {
		return err
	}
	if c.Format == "moses" {
		return trainer.WriteMoses(env.Out)
	}
	return trainer.Model().Write(env.Out)
}

type undo struct {
	KeepInvalid bool      `help:"Pass on bytes that are not UTF-8, as detruecase.perl does."`
	Text        textFlags `embed:""`
}

func (c *undo) Run(env *cli.Env) error {
	options, err := c.Text.options()
	if err != nil {
		return err
	}
	in, err := env.Open(c.Text.File)
	if err != nil {
		return err
	}
	defer in.Close()
	if c.KeepInvalid && env.Replaced == nil {
		in.Keep = stream.KeepOddBytes
	}
	return c.Text.MapEach(env, in, func(nth int) stream.LineFunc {
		return func(dst, line []byte, _ int) ([]byte, error) { return options[nth].AppendUndone(dst, line), nil }
	})
}

func main() {
	cli.Main(cli.Program{
		Name:    "truecase",
		Summary: "Give words the case that they have in mid-sentence: The Smiths → the Smiths.",
		Details: "It works on tokenized text, and reads and writes Moses's models too.",
		Examples: []string{
			"tokenize -l en < train.en | truecase train > truecaser.en",
			"tokenize -l en < test.en | truecase --model truecaser.en > test.true.en",
			"truecase undo < test.true.en | detokenize -l en",
		},
	}, &command{})
}

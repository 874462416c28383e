// Command truecase gives words their natural case, and undoes that.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/casing"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Apply apply `cmd:"" default:"withargs" help:"Truecase tokenized text with --model FILE (the default)."`
	Train train `cmd:"" help:"Learn a model from tokenized text."`
	Undo  undo  `cmd:"" help:"Give each sentence its capital back."`
}

type textFlags struct {
	File        string            `arg:"" optional:"" default:"-" help:"The text (default: standard input)."`
	Language    tokenize.Language `short:"l" placeholder:"LANG" help:"Language of the text; tr and az pair I with ı."`
	Typographic bool              `short:"t" help:"Find sentence starts better than Moses: after „ « ¿ and dashes, but not after a bare colon."`
	Markup      bool              `help:"Pass over <tags> and the factors after word|, as Moses does."`
}

func (f textFlags) options() casing.Options {
	return casing.Options{Rules: casing.RulesFor(string(f.Language)), Typographic: f.Typographic, Markup: f.Markup}
}

func (f textFlags) mapLines(env *cli.Env, newFunc func() stream.LineFunc) error {
	in, err := env.Open(f.File)
	if err != nil {
		return err
	}
	defer in.Close()
	return stream.Map(in, env.Out, stream.Workers{Threads: env.Threads}, newFunc)
}

type apply struct {
	Model    string    `required:"" placeholder:"FILE" help:"A model from truecase train or train-truecaser.perl."`
	Caseless bool      `help:"Ignore the case of the input: every word takes its commonest form."`
	Text     textFlags `embed:""`
}

func (c *apply) Run(env *cli.Env) error {
	options := c.Text.options()
	model, err := stream.ReadFile(c.Model, options.ReadModel)
	if err != nil {
		return err
	}
	return c.Text.mapLines(env, func() stream.LineFunc {
		truecaser := &casing.Truecaser{Options: options, Model: model, Caseless: c.Caseless}
		return func(dst, line []byte, _ int) ([]byte, error) { return truecaser.Append(dst, line), nil }
	})
}

type train struct {
	Format     string    `enum:"binary,moses" default:"binary" placeholder:"binary|moses" help:"The model's format (default binary)."`
	FirstWords bool      `help:"Also count a sentence's first word where it has no capital or stands alone."`
	Text       textFlags `embed:""`
}

func (c *train) Run(env *cli.Env) error {
	in, err := env.Open(c.Text.File)
	if err != nil {
		return err
	}
	defer in.Close()
	trainer := &casing.Trainer{Options: c.Text.options(), FirstWords: c.FirstWords}
	if err := in.Each(func(line []byte) error { trainer.Add(line); return nil }); err != nil {
		return err
	}
	if c.Format == "moses" {
		return trainer.WriteMoses(env.Out)
	}
	return trainer.Model().Write(env.Out)
}

type undo struct {
	Text textFlags `embed:""`
}

func (c *undo) Run(env *cli.Env) error {
	options := c.Text.options()
	return c.Text.mapLines(env, func() stream.LineFunc {
		return func(dst, line []byte, _ int) ([]byte, error) { return options.AppendUndone(dst, line), nil }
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

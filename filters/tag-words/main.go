// Command tag-words trains and applies a part-of-speech or named-entity tagger.
package main

import (
	"fmt"

	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/tagger"
)

type command struct {
	Tag        tagCommand        `cmd:"" default:"withargs" help:"Tag tokenized text (the default)."`
	Train      trainCommand      `cmd:"" help:"Learn from CoNLL-U and write a model."`
	Dictionary dictionaryCommand `cmd:"" help:"Tag tokenized text and list each word with all its tags."`
	Evaluate   evaluateCommand   `cmd:"" help:"Print the accuracy on CoNLL-U, over all words and over unknown ones."`
}

type modelFlag struct {
	Model string `required:"" placeholder:"FILE" help:"What tag-words train wrote."`
}

type tagCommand struct {
	modelFlag
	Format string `enum:"tags,moses" default:"tags" placeholder:"tags|moses" help:"Write the tags alone (default), or word|TAG factors."`
	cli.ColumnFlag
}

func (c *tagCommand) Run(env *cli.Env) error {
	model, err := tagger.Open(c.Model)
	if err != nil {
		return err
	}
	return c.MapEach(env, env.Stdin(), func(int) stream.LineFunc {
		t := model.NewTagger()
		write := t.AppendTags
		if c.Format == "moses" {
			write = t.AppendFactored
		}
		return func(dst, line []byte, _ int) ([]byte, error) { return write(dst, line), nil }
	})
}

type trainCommand struct {
	Column tagger.Column `default:"upos" placeholder:"COLUMN" help:"Where the tags are: upos (default), xpos, a name from global.columns, a number, or an attribute such as misc:NER."`
	Epochs int           `default:"8" placeholder:"N" help:"Passes over the data (default 8)."`
	Seed   uint64        `default:"1" placeholder:"N" help:"Seed of the random choices (default 1)."`
}

func (c *trainCommand) Run(env *cli.Env) error {
	if c.Epochs < 1 {
		return cli.Usagef("--epochs must be at least 1")
	}
	model, err := tagger.Train(env.Stdin(), tagger.Options{Column: c.Column, Epochs: c.Epochs, Seed: c.Seed})
	if err != nil {
		return err
	}
	return model.Write(env.Out)
}

type dictionaryCommand struct {
	modelFlag
	MinShare float64 `placeholder:"FRACTION" help:"Leave out a word's rarer tags if they have less than this share of its tokens (default 0)."`
	cli.ColumnFlag
}

func (c *dictionaryCommand) Run(env *cli.Env) error {
	if !(c.MinShare >= 0 && c.MinShare <= 1) {
		return cli.Usagef("--min-share must be between 0 and 1")
	}
	model, err := tagger.Open(c.Model)
	if err != nil {
		return err
	}
	if err := c.Only(env.Stdin(), 1); err != nil {
		return err
	}
	dictionary, err := model.BuildDictionary(env.Stdin(), c.MinShare, env.Threads)
	if err != nil {
		return err
	}
	return dictionary.Write(env.Out)
}

type evaluateCommand struct{ modelFlag }

func (c *evaluateCommand) Run(env *cli.Env) error {
	model, err := tagger.Open(c.Model)
	if err != nil {
		return err
	}
	sentences, err := tagger.ReadCoNLLU(env.Stdin(), model.Column)
	if err != nil {
		return err
	}
	a := model.Evaluate(sentences)
	percent := func(part, whole int) float64 { return 100 * float64(part) / float64(max(whole, 1)) }
	_, err = fmt.Fprintf(env.Out, "all\t%.2f\t%d/%d\nunknown\t%.2f\t%d/%d\n",
		percent(a.Correct, a.Words), a.Correct, a.Words, percent(a.UnknownCorrect, a.Unknown), a.UnknownCorrect, a.Unknown)
	return err
}

func main() {
	cli.Main(cli.Program{
		Name:    "tag-words",
		Summary: "Tag words with parts of speech, named entities or any other column of a treebank.",
		Details: "The tagger is an averaged perceptron. One model serves cased and lowercased text, with or without the tokenizer's escapes. " +
			"Treebanks for many languages are published by Universal Dependencies.",
		Examples: []string{
			`printf '1\tThe\t_\tDET\n2\ttrain\t_\tNOUN\n3\tleaves\t_\tVERB\n' > tiny.conllu`,
			"tag-words train < tiny.conllu > tagger.bin",
			"tag-words --model tagger.bin < test.tok.en",
			"tag-words dictionary --model tagger.bin < train.tok.en > tags.tsv",
			"tag-words evaluate --model tagger.bin < tiny.conllu",
		},
	}, &command{})
}

// Command split-sentences writes each sentence of a text on a line of its own.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/sentence"
	"phrasepipe/common/text/tokenize"
)

type command struct {
	Split split `cmd:"" default:"withargs" help:"Split each line into sentences (the default)."`
	Moses moses `cmd:"" help:"Join the lines of each paragraph and split them, as Moses's split-sentences.perl does."`
}

type languageFlags struct {
	Language tokenize.Language `short:"l" default:"en" placeholder:"LANG" help:"Language of the text (default en)."`
	Prefixes string            `placeholder:"FILE" help:"Abbreviations in Moses's nonbreaking_prefix format, in place of the built-in list."`
}

func (f languageFlags) abbreviations() (*tokenize.Abbreviations, error) {
	if f.Prefixes == "" {
		return nil, nil
	}
	return stream.ReadFile(f.Prefixes, tokenize.ReadAbbreviations)
}

type split struct {
	languageFlags
	cli.ColumnFlag
}

func (c *split) Run(env *cli.Env) error {
	if err := c.Need(1); err != nil {
		return err
	}
	abbreviations, err := c.abbreviations()
	if err != nil {
		return err
	}
	splitter := sentence.New(c.Language, abbreviations)
	c.Column.Spare(env.Stdin())
	return stream.Expand(env.Stdin(), env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc {
		return c.Column.Together(func(dst, line []byte, _ int) ([]byte, error) { return splitter.AppendLines(dst, line), nil })
	})
}

type moses struct {
	languageFlags
	KeepLines bool `short:"k" help:"Take each line for a paragraph."`
	NoMarks   bool `short:"n" help:"Do not write <P> between paragraphs."`
	ListItems bool `short:"i" help:"Do not split after the 1. or a. that starts an item."`
}

func (c *moses) Run(env *cli.Env) error {
	abbreviations, err := c.abbreviations()
	if err != nil {
		return err
	}
	if env.Replaced == nil {
		env.Stdin().Keep = stream.KeepAll
	}
	env.Out.Verbatim()
	return sentence.SplitAsMoses(env.Stdin(), env.Out, sentence.MosesOptions{
		Language: c.Language, Abbreviations: abbreviations, KeepLines: c.KeepLines, NoMarks: c.NoMarks, ListItems: c.ListItems,
	})
}

func main() {
	cli.Main(cli.Program{
		Name:    "split-sentences",
		Summary: "Write each sentence of a paragraph on a line of its own.",
		Details: "The input is ordinary text with a paragraph on each line. A blank line stays. " +
			"With --column, the other columns are repeated beside each sentence.",
		Examples: []string{
			`echo 'Dr. Lee paid 3.50 for it. "Why?" Nobody knows.' | split-sentences -l en`,
			"cat -n test.de | split-sentences -l de --column 2",
			`printf 'A line is\nbroken. It ends.\n\nMore.\n' | split-sentences moses`,
		},
	}, &command{})
}

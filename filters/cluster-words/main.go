// Command cluster-words groups words into classes.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/text/wordclass"
)

type command struct {
	Classes    int    `short:"c" default:"50" placeholder:"N" help:"Number of classes (default 50)."`
	Iterations int    `default:"30" placeholder:"N" help:"Passes over the vocabulary (default 30). More give slightly better classes."`
	Seed       uint64 `default:"1" placeholder:"N" help:"Seed of the search's noise (default 1)."`
	cli.ColumnFlag
}

func (c *command) Run(env *cli.Env) error {
	if c.Classes < 1 || c.Classes > wordclass.MaxClasses {
		return cli.Usagef("--classes must be from 1 to %d", wordclass.MaxClasses)
	}
	if c.Iterations < 1 {
		return cli.Usagef("--iterations must be at least 1")
	}
	if err := c.Only(env.Stdin(), 1); err != nil {
		return err
	}
	bigrams, err := wordclass.Count(env.Stdin(), env.Threads)
	if err != nil {
		return err
	}
	classes, err := bigrams.Cluster(wordclass.Options{Classes: c.Classes, Iterations: c.Iterations, Threads: env.Threads, Seed: c.Seed})
	if err != nil {
		return err
	}
	return bigrams.Write(env.Out, classes)
}

func main() {
	cli.Main(cli.Program{
		Name:    "cluster-words",
		Summary: "Group the words of tokenized text into classes of words that are used alike.",
		Details: "Each output line is a word, a tab and its class, from 1: the format of mkcls. " +
			"map-words puts the classes in place of the words, for a class language model.",
		Examples: []string{
			"cluster-words --classes 50 < train.tok.en > classes.tsv",
			"map-words class:classes.tsv < train.tok.en | train-lm --order 9 > classes.arpa",
		},
	}, &command{})
}

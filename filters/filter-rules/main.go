// Command filter-rules keeps the useful lines of a table.
package main

import (
	"math"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/grammar/scoring"
	"phrasepipe/common/sys/cli"
)

type command struct {
	Texts       []string `arg:"" optional:"" name:"text" help:"Tokenized source text. A rule is kept if its source matches in some sentence."`
	MinCount    float64  `placeholder:"C" help:"Drop rules with a count below C."`
	MinGapCount float64  `placeholder:"C" help:"Drop rules that have gaps and a count below C."`
	Top         int      `placeholder:"N" help:"Keep the N best rules of each source; 0 for all. They must be on consecutive lines."`
	By          int      `placeholder:"N" default:"3" help:"The score that --top ranks by, counted from 1 (default 3, which is p(e|f))."`
	cli.ColumnFlag
}

func (c command) Run(env *cli.Env) error {
	switch {
	case !(c.MinCount >= 0 && c.MinGapCount >= 0) || math.IsInf(c.MinCount+c.MinGapCount, 0) || c.Top < 0:
		return cli.Usagef("--min-count, --min-gap-count and --top must be numbers from 0 up")
	case len(c.Column) > 0 && len(c.Texts) == 0:
		return cli.Usagef("--column chooses a column of the text, so it needs one")
	case c.By < 1:
		return cli.Usagef("--by counts the scores from 1")
	case len(c.Texts) == 0 && c.MinCount == 0 && c.MinGapCount == 0 && c.Top == 0:
		return cli.Usagef("nothing to filter by: give a text, --min-count, --min-gap-count or --top")
	}
	filter := scoring.Filter{MinCount: c.MinCount, MinGapCount: c.MinGapCount, Top: c.Top, By: c.By}
	if len(c.Texts) > 0 {
		filter.Text = bitext.NewSide()
	}
	for _, path := range c.Texts {
		if err := c.addText(env, filter.Text, path); err != nil {
			return err
		}
	}
	cli.CollectRarely()
	// --encoding is for the text. A table is a model, and so UTF-8.
	env.Encoding, env.Model = nil, true
	return filter.Run(env.Stdin(), env.Out, env.Threads)
}

func (c command) addText(env *cli.Env, text *bitext.Side, path string) error {
	if path == "-" {
		return cli.Usagef("the table comes on standard input, so the text must be a file")
	}
	in, err := env.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	if err := c.Only(in, 1); err != nil {
		return err
	}
	return in.Each(func(line []byte) error {
		text.Add(line)
		return nil
	})
}

func main() {
	cli.Main(cli.Program{
		Name:    "filter-rules",
		Summary: "Keep the rules that a text can use, that are frequent, or that are the best of their source.",
		Details: "Reads a rule, phrase or reordering table in our form or Moses's, and copies the lines that pass every test given. Filtering to a text does not change its translation.",
		Examples: []string{
			"filter-rules dev.tok.de test.tok.de < rules.tsv > filtered.tsv",
			"filter-rules --min-gap-count 0.5 --top 20 < rules.tsv > pruned.tsv",
		},
	}, &command{})
}

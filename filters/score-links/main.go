// Command score-links compares word links with a gold standard.
package main

import (
	"fmt"

	"phrasepipe/common/align/links"
	"phrasepipe/common/sys/cli"
)

type command struct {
	Gold      string `arg:"" help:"The gold links: 1-2 is sure, 1?2 or 1p2 is possible."`
	Input     string `placeholder:"FILE" default:"-" help:"Read the links to score from FILE instead of standard input."`
	GoldBase  int    `placeholder:"0|1" enum:"0,1" default:"0" help:"The number of the first word in the gold links (default 0)."`
	Base      int    `placeholder:"0|1" enum:"0,1" default:"0" help:"The number of the first word in the input (default 0)."`
	Partial   bool   `help:"The gold links cover only the first lines of the input."`
	Sentences bool   `help:"Score each pair on a line of its own."`
	ScoreOnly bool   `help:"Write the AER alone."`
	Format    string `placeholder:"text|tsv|atools" enum:"text,tsv,atools" default:"text" help:"tsv is AER, precision, recall and F1; atools is what its fmeasure prints."`
	cli.ColumnFlag
}

func (c command) Run(env *cli.Env) error {
	if c.Gold == "-" && c.Input == "-" {
		return cli.Usagef("only one file can be standard input")
	}
	in, err := env.Open(c.Input)
	if err != nil {
		return err
	}
	defer in.Close()
	if err := c.Need(1, 3); err != nil {
		return err
	}
	c.Column.Only(in)
	gold, err := env.Open(c.Gold)
	if err != nil {
		return err
	}
	defer gold.Close()
	var total links.Stats
	scorer := links.Scorer{Base: c.Base, GoldBase: c.GoldBase, Partial: c.Partial, LastField: c.Format == "atools"}
	err = scorer.Score(in, gold, func(stats links.Stats) error {
		total.Add(stats)
		if !c.Sentences {
			return nil
		}
		if err := c.print(env, stats); err != nil || in.Buffered() {
			return err
		}
		return env.Out.Flush()
	})
	if err != nil || c.Sentences {
		return err
	}
	if total.Sure == 0 {
		env.Warnf("%s has no sure links, so recall says nothing", gold.Name())
	}
	return c.print(env, total)
}

func (c command) print(env *cli.Env, s links.Stats) (err error) {
	aer, precision, recall, f1 := 100*s.AER(), 100*s.Precision(), 100*s.Recall(), 100*s.F1()
	switch {
	case c.ScoreOnly:
		_, err = fmt.Fprintf(env.Out, "%.2f\n", aer)
	case c.Format == "tsv":
		_, err = fmt.Fprintf(env.Out, "%.2f\t%.2f\t%.2f\t%.2f\n", aer, precision, recall, f1)
	case c.Format == "atools":
		_, err = fmt.Fprintf(env.Out, "P: %.6g\nR: %.6g\nF: %.6g\n", s.Precision(), s.Recall(), s.F1())
	default:
		_, err = fmt.Fprintf(env.Out, "AER = %.2f  precision = %.2f  recall = %.2f  F1 = %.2f  (%d links, %d sure in gold)\n",
			aer, precision, recall, f1, s.Proposed, s.Sure)
	}
	return err
}

func main() {
	cli.Main(cli.Program{
		Name:    "score-links",
		Summary: "Compare word links with a gold standard: alignment error rate, precision and recall.",
		Details: "The input and the gold file each hold aligned pairs or links alone. Scores are in percent.",
		Examples: []string{
			"head -n 100 aligned.tsv | cut -f 3 > gold.links",
			"align-words --fast < pairs.tsv | score-links --partial gold.links",
		},
	}, &command{})
}

// Command score-lm scores text with a language model.
package main

import (
	"slices"

	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/lm/perplexity"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Model   string             `arg:"" help:"An ARPA file, what compile-model made of one, or a KenLM binary model."`
	Fields  []perplexity.Field `placeholder:"NAME" enum:"total,mean,perplexity,tokens,oov,oov-rate,words,text" help:"Columns to write for each line (default total,oov)."`
	Column  int                `placeholder:"N" help:"Score the Nth tab-separated column, and write the whole line after the scores."`
	Summary bool               `help:"Write the perplexity and OOV rate of the whole text instead; with --fields, after the lines."`
	Markers perplexity.Markers `placeholder:"add|none|given" enum:"add,none,given" default:"add" help:"Put <s> and </s> around each line (default), use none, or read those given in the text as markers."`
	Format  string             `placeholder:"tsv|kenlm" enum:"tsv,kenlm" default:"tsv" help:"kenlm is the layout of KenLM's query, for the fields words and total."`
	Bytes   bool               `help:"Take words as bytes, as KenLM does: the text need not be UTF-8, and only ASCII's white space parts words."`
	ngram.Repairs
}

func (c *command) Run(env *cli.Env) error {
	report := perplexity.Report{Markers: c.Markers, Fields: c.fields(), Summary: c.Summary, KenLM: c.Format == "kenlm"}
	switch {
	case c.Model == "-":
		return cli.Usagef("standard input is the text, so the model must be a file")
	case c.Column < 0:
		return cli.Usagef("--column counts from 1")
	case report.KenLM && slices.ContainsFunc(c.Fields, func(f perplexity.Field) bool { return f != perplexity.Words && f != perplexity.Total }):
		return cli.Usagef("--format kenlm has only the fields words and total")
	}
	if c.Column > 0 {
		report.Column = stream.Columns{c.Column}
	}
	var err error
	c.AllowNoMarkers = c.AllowNoMarkers || c.Markers == perplexity.NoMarkers
	if report.Model, err = c.Open(c.Model, env.Threads); err != nil {
		return err
	}
	for _, note := range report.Model.Notes() {
		env.Warnf("%s: %s", c.Model, note)
	}
	in := env.Stdin()
	if c.Bytes {
		in = arpa.ByteText(in)
	}
	return report.Write(in, env.Out, env.Threads)
}

func (c *command) fields() []perplexity.Field {
	fields := c.Fields
	if len(fields) == 0 && !c.Summary {
		fields = []perplexity.Field{perplexity.Total, perplexity.OOV}
	}
	if len(fields) > 0 && c.Column > 0 && !slices.Contains(fields, perplexity.Text) {
		fields = append(fields, perplexity.Text)
	}
	return fields
}

func main() {
	cli.Main(cli.Program{
		Name:    "score-lm",
		Summary: "Score each line of tokenized text with an n-gram language model.",
		Details: `The fields are:

    total       log10 probability, with </s>
    mean        total / tokens, which compares lines of different lengths
    perplexity  10^-mean
    tokens      words, and </s>
    oov         words that the model lacks
    oov-rate    oov / tokens
    words       for each token: itself, its n-gram's length (0 if unknown), log10 p
    text        the line as it came

See also train-lm and compile-model.`,
		Examples: []string{
			"score-lm lm.arpa < test.tok.en",
			"score-lm lm.arpa --summary < test.tok.en",
			"score-lm lm.arpa --fields total,words < test.tok.en",
			"score-lm lm.arpa --column 2 --fields mean < pairs.tsv | awk '$1 > -2' | cut -f 2- > fluent.tsv",
		},
	}, &command{})
}

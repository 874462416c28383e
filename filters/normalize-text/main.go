// Command normalize-text makes punctuation plain and removes invisible characters.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/normalize"
	"phrasepipe/common/text/percolumn"
)

type command struct {
	Steps    []string `arg:"" name:"step" help:"Steps to take, in turn."`
	Language cli.List `short:"l" default:"en" placeholder:"LANG" help:"Language of the text, or of each column, for the step punctuation (default en)."`
	Exact    bool     `help:"Take the bytes as they are, as Perl does: carriage returns, byte-order marks and bytes that are not UTF-8 too."`
	cli.ColumnFlag
}

func (c *command) Run(env *cli.Env) error {
	languages, err := percolumn.Languages(c.ColumnFlag, c.Language)
	if err != nil {
		return err
	}
	if _, err := normalize.New(c.Steps, languages[0]); err != nil {
		return cli.AsUsage(err)
	}
	if c.Exact {
		if env.Replaced != nil {
			return cli.Usagef("--exact replaces nothing, so it cannot go with --invalid replace")
		}
		env.Stdin().Keep = stream.KeepAll
		env.Out.Verbatim()
	}
	in := env.Stdin()
	keepsEnd := c.Exact && len(c.Column) == 0 && !normalize.AddsLineEnd(c.Steps)
	c.Column.Spare(in)
	return stream.Expand(in, env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc {
		var step normalize.Step
		repair := c.Column.Each(func(nth int) stream.LineFunc {
			own, _ := normalize.New(c.Steps, languages[nth])
			step = own
			return func(dst, line []byte, _ int) ([]byte, error) { return own(dst, line) }
		})
		return func(dst, line []byte, index int) ([]byte, error) {
			if keepsEnd && in.Unended(index) {
				return step.AppendUnended(dst, line)
			}
			dst, err := repair(dst, line, index)
			return append(dst, '\n'), err
		}
	})
}

func main() {
	cli.Main(cli.Program{
		Name:    "normalize-text",
		Summary: "Make punctuation plain, remove invisible characters, or escape, as Moses's small scripts do.",
		Details: `Steps:

	punctuation       curved quotes, dashes and … become ASCII; spaces are tidied
	penn-punctuation  the same, but backquotes stay
	wide-punctuation  Chinese and Japanese punctuation and digits become ASCII
	non-printing      control and invisible characters, tabs too, become spaces
	escape            & | < > ' " [ ] become entities such as &amp;
	unescape          and back`,
		Examples: []string{
			"echo '„Gut“ – sagte er…' | normalize-text -l de punctuation",
			"normalize-text punctuation non-printing < test.en | tokenize -l en",
		},
	}, &command{})
}

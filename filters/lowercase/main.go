// Command lowercase lowercases text.
package main

import (
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/casing"
	"phrasepipe/common/text/percolumn"
)

type command struct {
	Language     cli.List `short:"l" placeholder:"LANG" help:"Language of the text, or of each column; tr and az lower I to ı."`
	NoFinalSigma bool     `help:"Lower Σ to σ even at the end of a word, as Perl does."`
	cli.ColumnFlag
}

func (c *command) Run(env *cli.Env) error {
	languages, err := percolumn.Languages(c.ColumnFlag, c.Language)
	if err != nil {
		return err
	}
	return c.MapEach(env, env.Stdin(), func(nth int) stream.LineFunc {
		rules := casing.RulesFor(string(languages[nth]))
		rules.NoFinalSigma = c.NoFinalSigma
		return func(dst, line []byte, _ int) ([]byte, error) { return rules.AppendLower(dst, line), nil }
	})
}

func main() {
	cli.Main(cli.Program{
		Name:     "lowercase",
		Summary:  "Lowercase text, in any script.",
		Details:  "Spaces and tabs stay as they are, so it works on pairs too. To keep the case of names, see truecase.",
		Examples: []string{"lowercase < test.de"},
	}, &command{})
}
